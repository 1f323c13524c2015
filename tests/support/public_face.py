"""Lists what a user's program can rely on, one fact to a line.

Run this file to add the present facts to `tests/data/released/public-face.txt`. It never removes a line.
"""

import inspect
import re
import tempfile
from pathlib import Path

import ringmain
from models import CLEAN_PATH, DATA, run
from ringmain.analyses.catalog import ANALYSES
from ringmain.web.server import application

STORED = DATA / "released" / "public-face.txt"
TOOLS = ("compare", "template", "serve", "example")
# The members that the manual calls public
MEMBERS = {
    "Result": (
        "analysis",
        "options",
        "summary",
        "tables",
        "notices",
        "save",
        "plot",
        "to_dict",
        "_repr_html_",
    ),
    "Network": ("title", "notices", "nodes.ids", "links.ids"),
    "AssetData": ("notices",),
    "InputError": ("problems",),
}
# Options that between them bring out every summary name, table and column
RUNS = {
    "outages": [{}, {"fail": "BridgeMain", "facilities": True, "segments": True, "duration": "1h"}],
    "supply": [
        {"gradient": 1e-4, "samples": 9, "budget": 1},
        {"hydraulics": True, "samples": 9, "budget": 1},
        {"assets": [], "pipe_failure": 0},
    ],
    "rank": [{}, {"importance": "frequency"}],
    "quake": [
        {"pgv": "23cm/s", "scenarios": 9},
        {"magnitude": 6, "epicentre": "Hospital", "damage": "leaks", "scenarios": 9},
    ],
    "repair": [{"damaged": "P1"}, {"pgv": "90cm/s", "crews": 2}],
    "resilience": [{"hazard": "flood", "scenarios": 50}],
    "blocks": [{}, {"storage": "9h"}],
}


def parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"python {name} takes {parameter.name} at position {position}"
        elif parameter.kind is parameter.KEYWORD_ONLY:
            yield f"python {name} takes {parameter.name} by keyword"
        else:
            yield f"python {name} takes further options"
        if parameter.default is not parameter.empty:
            yield f"python {name} does not need {parameter.name}"


def python():
    for name in ringmain.__all__:
        yield f"python {name}"
        value = getattr(ringmain, name)
        if inspect.isfunction(value):
            yield from parameters(name, value)
        elif inspect.isclass(value) and issubclass(value, Exception):
            for base in (ringmain.RingmainError, ValueError):
                if issubclass(value, base):
                    yield f"python {name} is a {base.__name__}"
    network = ringmain.read_network(CLEAN_PATH)
    for instance in (
        ringmain.check(network),
        network,
        ringmain.read_assets(network),
        ringmain.InputError(),
    ):
        kind = next(name for name in MEMBERS if isinstance(instance, getattr(ringmain, name)))
        for path in MEMBERS[kind]:
            member = instance
            for part in path.split("."):
                member = getattr(member, part)
            yield f"python {kind}.{path}"
            if inspect.ismethod(member):
                yield from parameters(f"{kind}.{path}", member)


def flags():
    for command in (*ANALYSES, *TOOLS):
        outcome = run(command, "--help")
        assert outcome.code == 0, outcome.err
        yield f"flags {command}"
        # A flag stands in the first column of the help. Further right, it is part of a description.
        for flag in re.findall(r"^│[ *]{1,4}(?:[A-Z]+ )?(--[a-z-]+)", outcome.out, re.MULTILINE):
            yield f"flags {command} {flag}"


def config():
    for command, analysis in ANALYSES.items():
        schema = {
            name: str(field.annotation) for name, field in analysis.options.model_fields.items()
        }
        for name, annotation in schema.items():
            yield f"config [{command}] {name}"
            for choice in re.findall(r"'([a-z-]+)'", annotation) if "Literal" in annotation else ():
                yield f"config [{command}] {name} = {choice}"


def routes():
    with tempfile.TemporaryDirectory() as folder, application(Path(folder)) as app:
        description = app.openapi()
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            route = f"routes {method.upper()} {re.sub(r'{[a-z_]+}', '*', path)}"
            yield route
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "query":
                    yield f"{route} ?{parameter['name']}"
    for name, schema in description["components"]["schemas"].items():
        if "ValidationError" not in name:
            yield from (f"routes {name} has {field}" for field in schema.get("properties", ()))


def names_in(result):
    document = result.to_dict()
    for key in document:
        yield f"results {result.analysis} has {key}"
    for part in ("summary", "options"):
        yield from (f"results {result.analysis} {part} {name}" for name in document[part])
    for table, frame in result.tables.items():
        yield from (f"results {result.analysis} table {table} {column}" for column in frame.columns)
    view = result.presentation
    for figure in (
        *view.maps,
        *view.charts,
        *view.solids,
        *(diagram.colours for diagram in view.diagrams),
    ):
        yield f"results {result.analysis} figure {figure.name}"


def results():
    for name, analysis in ANALYSES.items():
        subject = ringmain.example().with_name(
            "works.txt" if analysis.takes_diagram else "town.inp"
        )
        for options in RUNS.get(name, [{}]):
            yield from names_in(analysis.function(subject, **options))
    yield from names_in(ringmain.compare(ringmain.example(), ringmain.example(), "check"))


PARTS = (python, flags, config, routes, results)


def stored():
    return set(STORED.read_text("utf-8").splitlines())


if __name__ == "__main__":
    facts = stored().union(*(part() for part in PARTS))
    STORED.write_text("".join(f"{fact}\n" for fact in sorted(facts)), "utf-8", newline="\n")
