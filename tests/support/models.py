"""Models for tests, and ways to run the product on them."""

import contextlib
import importlib.util
import io
import json
from pathlib import Path
from typing import NamedTuple

import pytest

import ringmain
from ringmain.cli import main
from ringmain.epanet.physics import read_physics
from ringmain.epanet.snapshot import solve_snapshot

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
CLEAN_PATH = DATA / "quirks" / "clean.inp"
CLEAN = CLEAN_PATH.read_text()


def shared(name):
    if not (SHARED / name).exists():
        pytest.skip(f"needs the third-party file ../shared/{name}")
    return SHARED / name


def package_folder(package):
    return Path(importlib.util.find_spec(package).origin).parent


def packaged(name):
    """A benchmark model that ships in EPyT or WNTR."""
    folders = (package_folder("wntr") / "library", package_folder("epyt") / "networks")
    return next(path for folder in folders for path in sorted(folder.rglob(f"{name}.inp")))


def edited(*changes, add="", text=CLEAN):
    """The clean model with pairs of old and new text replaced, and sections added."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text.replace("[END]", f"{add}\n[END]")


def written(content, name="model.inp", encoding="utf-8"):
    """Write text or bytes to a file of the test's folder, and return its path."""
    path = Path.cwd() / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return Run(code, out.getvalue(), err.getvalue())


def column(result, table, name):
    return dict(zip(result.tables[table]["id"], result.tables[table][name], strict=True))


def epanet_after_reading(model, at=0):
    """Heads and flows by ID, from EPANET on the text that our reader makes of a model."""
    network = ringmain.read_network(model)
    state = solve_snapshot(network, read_physics(network), at)
    return {
        "head": dict(zip(network.nodes.ids, state.head, strict=True)),
        "flow": dict(zip(network.links.ids, state.flow, strict=True)),
    }


def refusal(function, *arguments, **options):
    with pytest.raises(ringmain.InputError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def assert_same_state(found, expected, *, rel=1e-6):
    """Two results of `check` agree, row by row, in all that hydraulics decide."""
    for table, names in (
        ("nodes", ("demand", "head", "elevation")),
        ("links", ("flow", "length", "diameter")),
    ):
        for name in names:
            scale = expected.tables[table][name].abs().max()
            wanted = pytest.approx(
                expected.tables[table][name].tolist(), abs=rel * scale, nan_ok=True
            )
            assert found.tables[table][name].tolist() == wanted, name


def register(result):
    """The assets that `rank` lists, by ID."""
    return result.tables["assets"].set_index("id")
