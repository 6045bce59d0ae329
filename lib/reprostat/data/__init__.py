"""The data sets that the book uses. Each file begins with its credit."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["credit", "load", "names", "path"]

_SETS = Path(__file__).parent / "sets"
_PRINTED = Path(__file__).parent / "printed"


def names() -> list[str]:
    """The names of the data sets."""
    return sorted(file.stem for file in _SETS.glob("*.csv"))


def path(name: str) -> Path:
    """Where a data set's CSV file is."""
    if name not in names():
        raise ValueError(f"there is no data set {name!r}; there are {', '.join(names())}")
    return _SETS / f"{name}.csv"


def load(name: str) -> "pd.DataFrame":
    """Read a data set.

    Examples
    --------
    >>> load("los-angeles-rainfall").shape
    (132, 2)
    """
    import pandas as pd

    return pd.read_csv(path(name), comment="#")


def credit(name: str) -> str:
    """Who published a data set, and how our copy relates to the original."""
    lines = path(name).read_text(encoding="utf-8").splitlines()
    return " ".join(line[1:].strip() for line in lines if line.startswith("#"))
