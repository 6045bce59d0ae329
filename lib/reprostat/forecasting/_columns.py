"""Input checks for tables, whose errors name the column at fault."""

from typing import Any

import numpy as np
import pandas as pd

from reprostat._core.checks import Floats, as_series, require_each


def checked_column(
    data: Any, name: object, *, signed: bool = True, positive: bool = False
) -> Floats:
    """One complete column of numbers; `signed` allows negative ones."""
    try:
        values = as_series(data, minimum=1, positive=positive)
        if not signed:
            require_each(values, values >= 0, "is negative")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return values


def named_columns(table: pd.DataFrame, names: list[str], *, signed: bool = True) -> Floats:
    """The named columns, side by side."""
    for name in names:
        if (count := list(table.columns).count(name)) != 1:
            raise ValueError(f"the table needs one column named {name!r}, but has {count}")
    return np.column_stack([checked_column(table[name], name, signed=signed) for name in names])


def all_columns(data: Any, name: str) -> Floats:
    """Every column of a two-dimensional array or table."""
    if np.ndim(data) != 2 or 0 in np.shape(data):
        raise ValueError(
            f"{name} must be a table with rows and columns, not of shape {np.shape(data)}"
        )
    columns = pd.DataFrame(data).items()
    return np.column_stack([checked_column(x, f"{name}, column {key}") for key, x in columns])


def require_same_length(**columns: Floats) -> None:
    lengths = [len(values) for values in columns.values()]
    if len(set(lengths)) > 1:
        raise ValueError(f"{' and '.join(columns)} must have the same length, but have {lengths}")
