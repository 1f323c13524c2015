"""The examples in the docs run, and the generated page is current."""

import doctest
import pkgutil
import re
import runpy
import shlex

import pytest

import ringmain
from models import ROOT, run
from ringmain.analyses.catalog import ANALYSES


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(
            f"docs/{name}.md"
            for name in (
                "manual",
                "risk",
                "outages",
                "indices",
                "reliability",
                "supply",
                "blocks",
                "rank",
                "compare",
                "quake",
                "repair",
                "resilience",
                "cities",
                "gis",
                "tutorial",
            )
        ),
    ],
)
def test_commands_and_python_run(page, tmp_path):
    lines = [
        line
        for block in blocks(page, "sh")
        for line in block.splitlines()
        if line.startswith("ringmain ")
    ]
    assert run("example").code == 0
    exec("\n".join(blocks(page, "python")), {})
    for line in (line for line in lines if line != "ringmain example"):
        outcome = run(*shlex.split(line, comments=True)[1:])
        assert outcome.code == 0, outcome.err
    assert (tmp_path / "results" / "report.html").exists()


def test_config_and_table_are_read(write):
    config, table = (
        write(blocks("docs/manual.md", "toml")[0], "c.toml"),
        write(blocks("docs/inputs.md", "csv")[0], "c.csv"),
    )
    data = ["--data", table, "--data", write("Link ID,Material\nP1,PVC", "materials.csv")]
    result = run("assess", "--example", "--config", config, *data, "--json").json
    assert result["options"]["tolerance"] == 1e-12
    first = result["tables"]["links"][0]
    assert first["failure_probability"] == pytest.approx(0.04 * first["length"] / 1000 * 6 / 8760)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [*ANALYSES, "read_network", "read_assets", "compare", "load_result", None]
)
def test_docstring_example(name):
    subject = getattr(ringmain, name) if name else ringmain
    example = doctest.DocTestParser().get_doctest(subject.__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.slow
def test_reference_page_is_current():
    tool = runpy.run_path(str(ROOT / "tools" / "make_reference.py"))
    assert tool["PAGE"].read_text("utf-8") == tool["reference"](), (
        "run python tools/make_reference.py"
    )


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        headings = (
            re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else [""]
        )
        assert anchor in [
            re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
        ], file


def test_the_architecture_names_only_what_exists():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    source = ROOT / "src" / "ringmain"
    packages = {path.parent.name for path in source.glob("*/__init__.py")}
    assert packages <= set(re.findall(r"\w+", blocks("docs/architecture.md", "text")[0]))
    for name in re.findall(r"`(\w+(?:\.\w+)+)`", page):
        if name.split(".")[0] in packages:
            assert pkgutil.resolve_name(f"ringmain.{name}"), name
    for path in re.findall(r"`(\w+/[\w/.]+)`", page):
        assert (source / path).exists() or (source.parent / path).exists(), path
