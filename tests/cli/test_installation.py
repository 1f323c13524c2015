"""The built wheel, unpacked outside the checkout into a folder that cannot be written."""

import os
import subprocess
import sys
import zipfile

import pytest

from models import ROOT

pytestmark = pytest.mark.slow


def test_wheel_runs_the_example_and_compiles_only_once(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    # Permissions do not bind root, so files also stand where Numba would make its folders.
    for package in [path.parent for path in site.rglob("__init__.py")]:
        (package / "__pycache__").touch()
    installed = sorted(site.rglob("*"))
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= dict.fromkeys(("XDG_CACHE_HOME", "HOME"), str(tmp_path / "home")) | {
        "PYTHONPATH": str(site)
    }
    script = "import sys, ringmain.cli; assert sys.argv[1] in ringmain.__file__; sys.exit(ringmain.cli.main(sys.argv[2:]))"

    def assess(*arguments):
        command = [sys.executable, "-c", script, site, "assess", "--example", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    try:
        for path in installed:
            path.chmod(0o555)
        assert assess().stderr.count("Compiling") == 1
        assert (tmp_path / "town-assess" / "report.html").exists()
        assert assess("--json").stderr == ""
        assert sorted(site.rglob("*")) == installed
    finally:
        for path in installed:
            path.chmod(0o755)
