"""The example town, Ashcombe: an invented network with its asset workbook."""

from pathlib import Path

FILES = ("town.inp", "town.xlsx", "works.txt", "works.csv", "works-outlet.txt")


def example() -> Path:
    """The path of the example model. Its workbook lies beside it, and is found automatically."""
    return Path(__file__).with_name("town.inp")
