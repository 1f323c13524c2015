"""Runs every benchmark, or the named parts, and writes their rows into docs/performance.md.

Run nothing else meanwhile. `city` takes an hour, and the rest twenty minutes together.
"""

import re
import subprocess
import sys
from pathlib import Path

PARTS = (
    "risk",
    "outages",
    "workers",
    "reachability",
    "reliability",
    "rank",
    "earthquakes",
    "resilience",
    "what_if",
    "reading",
)
PARTS += ("growth", "city")
PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
HEADER = (
    "| Part | What | Ringmain | Beside | Its time | Ratio | Remarks |\n"
    "|---|---|---|---|---|---|---|\n"
)
TABLE = re.compile(re.escape(HEADER) + r"((?:\|.*\n)*)")


def write(part, rows):
    page = PAGE.read_text("utf-8")
    kept = [
        line
        for line in TABLE.search(page)[1].splitlines(keepends=True)
        if not line.startswith(f"| {part} |")
    ]
    lines = sorted(kept + rows, key=lambda line: PARTS.index(line.split()[1]))
    PAGE.write_text(TABLE.sub(lambda _: HEADER + "".join(lines), page), "utf-8", newline="\n")


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        raise SystemExit(f"There is no part {min(unknown)}. Choose from {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        rows, script = [], Path(__file__).with_name(f"{part}.py")
        with subprocess.Popen(
            [sys.executable, script], stdout=subprocess.PIPE, text=True
        ) as process:
            for line in process.stdout:
                print(line, end="", flush=True)
                rows += [f"| {part} {line}"] * line.startswith("|")
        if process.returncode:
            raise SystemExit(f"{part} failed, and its rows were left as they were.")
        write(part, rows)
