"""Whole commands on BWSN 2, from start-up to the last file, with two workers and with one."""

from harness import command, measured, public_model

if __name__ == "__main__":
    for name in ("outages", "assess"):
        runs = [
            [command(name, public_model("BWSN_Network_2"), "--workers", count) for count in (1, 2)]
            for _ in range(4)
        ]
        one, two = map(min, zip(*runs, strict=True))
        measured(
            f"Whole `{name}` on BWSN 2, two workers", two[0], "One worker", one[0], megabytes=two[1]
        )
