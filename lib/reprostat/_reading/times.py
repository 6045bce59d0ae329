"""Which columns tell the time, and what times they tell."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reprostat._core.checks import BadValueError
from reprostat._reading.dates import is_date, parse_dates
from reprostat._reading.layout import Column, Layout, listed
from reprostat._reading.numbers import is_missing, parse_numbers
from reprostat._reading.options import ReadOptions
from reprostat._reading.rows import folded

_YEAR = {
    "year",
    "yr",
    "jahr",
    "année",
    "annee",
    "año",
    "ano",
    "anno",
    "jaar",
    "år",
    "rok",
    "season",
}
_DATE = {"date", "datum", "fecha", "timestamp", "datetime"}
_COUNTER = {"t", "day", "week", "month", "quarter", "hour", "period", "step"}
_EXCEL_DAY_ZERO = np.datetime64("1899-12-30", "s")


def _words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", column.name))))


def _whole_numbers(column: Column) -> list[int]:
    """The sample's whole numbers, or nothing if the column is not made of them."""
    found = [
        re.fullmatch(r"(\d+)(?:[.,]0{1,2})?", re.sub(r"^(\d)[,. '\xa0\u202f](?=\d{3}$)", r"\1", c))
        for c in column.sample
    ]
    numbers = [int(match[1]) for match in found if match]
    return numbers if len(numbers) >= 0.7 * len(found) else []


def _is_year(column: Column) -> bool:
    numbers = _whole_numbers(column)
    if not numbers:
        return False
    if _words(column) & _YEAR and not _words(column) & {"per", "of"}:
        return folded(column.name) in _YEAR or 1000 <= min(numbers) <= max(numbers) <= 2200
    # With no telling name, years give themselves away by being distinct and mostly consecutive.
    steps = np.diff(sorted(numbers))
    in_range = 1500 <= min(numbers) <= max(numbers) <= 2200
    regular = len(steps) > 1 and (np.mean(steps == 1) > 0.7 or np.ptp(steps) == 0 < steps[0])
    return bool(in_range and regular)


def _is_time(column: Column) -> bool:
    if column.kind != "number":
        return column.kind == "date"
    numbers = _whole_numbers(column)
    if _is_year(column) or (_words(column) & _DATE and (numbers or folded(column.name) in _DATE)):
        return True
    if folded(column.name) in _COUNTER:
        return bool(numbers)
    # "time" is as often a measured lifetime, so it must tick evenly.
    return folded(column.name) == "time" and len(numbers) > 2 and np.ptp(np.diff(numbers)) == 0


def time_columns(layout: Layout, options: ReadOptions, chosen: Column | None) -> list[Column]:
    """No column, one, or a year with its month and perhaps its day."""
    if options.time is not None:
        return [] if folded(options.time) == "none" else [layout.find(options.time)]
    others = [column for column in layout.columns if column != chosen and column.sample]
    found = [column for column in others if _is_time(column)]
    if chosen is None and not any(c.kind == "number" and c not in found for c in others):
        # Something must be the data: a column that merely looks like years is.
        found = [c for c in found if c.kind == "date" or _words(c) & (_YEAR | _DATE)]
    by_name = {folded(column.name): column for column in others}
    dates = [column for column in found if column.kind == "date"]
    years = [column for column in found if column.kind == "number" and _is_year(column)]
    if not dates and len(years) == 1 and "month" in by_name:
        return years + [by_name[name] for name in ("month", "day") if name in by_name]
    found = dates or years or found
    if len(found) > 1:
        raise ValueError(f"several columns hold times: choose one of {listed(found)} with --time")
    return found


def is_row_label(column: Column) -> bool:
    """The unnamed count that pandas and R write as a first column."""
    numbers = _whole_numbers(column)
    counts = bool(numbers) and min(numbers) <= 1 and np.all(np.abs(np.diff(numbers)) == 1)
    return column.position == 0 and not column.name and bool(counts)


def parse_times(
    columns: list[Column], cells: Sequence[str], order: str | None
) -> tuple[NDArray, list[str]]:
    """`cells` holds each row's time; the parts of several columns are joined by hyphens."""
    missing = next((position for position, cell in enumerate(cells) if is_missing(cell)), None)
    if missing is not None:
        raise BadValueError(missing, "the date is missing")
    column = columns[0]
    if len(columns) > 1 or column.kind != "number" or is_date(cells[0]):
        return parse_dates(cells, order)
    decimal = None
    if _whole_numbers(column):
        decimal = (
            "comma" if any(re.fullmatch(r"\d\.\d{3}|\d+,0", c) for c in column.sample) else "point"
        )
    numbers, _ = parse_numbers(cells, decimal=decimal, delimiter=",", neighbours=[])
    if _words(column) & (_DATE | {"month", "day"}):
        if all(re.fullmatch(r"(1[5-9]|20)\d\d[01]\d([0-3]\d)?", cell) for cell in cells):
            return parse_dates([f"{c[:4]}-{c[4:6]}-{c[6:] or '01'}" for c in cells], order)
        if numbers.min() > 3000 and numbers.max() < 80_000 and _words(column) & _DATE:
            seconds = np.round(numbers * 86_400).astype("timedelta64[s]")
            return _EXCEL_DAY_ZERO + seconds, ["The dates are read as Excel's day numbers."]
    return numbers, []
