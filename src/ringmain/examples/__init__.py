"""The example files that come with Ringmain.

- `town.inp` and `town.xlsx`: Ashcombe, an invented network, and its asset workbook.
  `tools/make_example.py` writes both.
- `works.txt` and `works.csv`: a reliability block diagram, and the data of its components.
- `works-outlet.txt`: a diagram of what lies downstream of the works' storage.
"""

from pathlib import Path

FILES = ("town.inp", "town.xlsx", "works.txt", "works.csv", "works-outlet.txt")


def example() -> Path:
    """Return the path of the example model.

    Its workbook lies beside it, and is found automatically.
    """
    return Path(__file__).with_name("town.inp")
