"""The reader's entry point."""

import itertools
import os
import re
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reprostat._core.checks import BadValueError, Floats
from reprostat._core.spacing import first_uneven
from reprostat._reading.layout import Column, Layout, extent, find_layout, kind_of, listed
from reprostat._reading.numbers import is_missing, parse_numbers
from reprostat._reading.options import ReadOptions
from reprostat._reading.rows import MAX_BYTES, Row, read_rows
from reprostat._reading.times import is_row_label, parse_times, time_columns

MAX_ROWS = 5_000_000
_HEAD_ROWS = 500
_FOOTER_ROWS = 20
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Series:
    values: Floats  # in time order; NaN where missing
    rows: NDArray[np.int_]  # the file's row for each value
    column: Column
    time_name: str | None
    times: NDArray | None
    notices: list[str]

    def uneven_gap(self) -> str | None:
        """Where the times are first unevenly spaced, if they are."""
        position = None if self.times is None else first_uneven(self.times)
        if self.times is None or position is None:
            return None
        before, after = (spelled(time) for time in self.times[position - 1 : position + 1])
        return f"row {self.rows[position]}: the times are uneven ({before} is followed by {after})"


def spelled(time: np.generic) -> str:
    if isinstance(time, np.datetime64):
        return str(np.datetime_as_string(time, unit="auto"))
    return f"{time:.12g}"


@contextmanager
def naming_rows(rows: NDArray[np.int_] | list[int]) -> Iterator[None]:
    """Reword an error about one value, so that it names the file's row."""
    try:
        yield
    except BadValueError as error:
        raise ValueError(f"row {rows[error.position]}: {error.problem}") from None


def read_series(path: str, options: ReadOptions) -> Series:
    """Read the file at `path`, or standard input for "-"."""
    source = read_rows(_content(path), options)
    head = list(itertools.islice((row for row in source.rows if row[1]), _HEAD_ROWS))
    layout = find_layout(head, options.column)
    chosen = None if options.column is None else layout.find(options.column)
    clock = time_columns(layout, options, chosen)
    column = chosen or _only_numeric(layout, clock)
    if column in clock:
        raise ValueError(f"column {column.label} cannot be both the data and the time")

    body = (row for row in itertools.chain(head, source.rows) if row[0] >= layout.first_row)
    numbers, cells, stamps, notices = _collect(body, layout, column, clock)
    others = [c for c in layout.columns if c.kind == "number" and c != column and c not in clock]
    with naming_rows(numbers):
        values, about_values = parse_numbers(
            cells,
            decimal=options.decimal,
            delimiter=source.delimiter,
            neighbours=[cell for other in others for cell in other.sample],
        )
        times, about_times = parse_times(clock, stamps, options.date_order) if clock else (None, [])
    notices = [*source.notices, *layout.notices, *notices, *about_values, *about_times]
    rows = np.array(numbers)
    time_name = listed(clock) if clock else None
    if times is not None:
        order = np.argsort(times, kind="stable")
        if np.any(np.diff(order) < 0):
            notices.append(f"The rows were put in time order, by column {time_name}.")
        values, rows, times = values[order], rows[order], times[order]
        if (repeats := np.flatnonzero(times[1:] == times[:-1])).size:
            at = repeats[0]
            raise ValueError(
                f"row {rows[at + 1]}: the date {spelled(times[at])} is repeated from row "
                f"{rows[at]} (--time none keeps the file's order and ignores dates)"
            )
    return Series(values, rows, column, time_name, times, notices)


def _content(path: str) -> bytes:
    too_large = ValueError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    try:
        if path == "-":
            content = sys.stdin.buffer.read(MAX_BYTES + 1)
        elif os.path.getsize(path) > MAX_BYTES:
            raise too_large
        else:
            with open(path, "rb") as file:
                content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path!r}: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise too_large
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS + _HEAD_ROWS:
        raise ValueError(f"the file has more than the limit of {MAX_ROWS:,} rows")
    return content


def _only_numeric(layout: Layout, clock: list[Column]) -> Column:
    left = [column for column in layout.columns if column not in clock]
    # A column with some numbers among its text is a candidate too: it must not be passed over.
    numeric = [c for c in left if c.kind == "number"] or [
        c for c in left if any(kind_of(cell) == "number" for cell in c.sample)
    ]
    if len(numeric) > 1:
        numeric = [column for column in numeric if not is_row_label(column)]
    if not numeric:
        raise ValueError(f"no column holds numbers; the columns are {listed(layout.columns)}")
    if len(numeric) > 1:
        raise ValueError(
            f"several columns hold numbers: choose one of {listed(numeric)} with --column"
        )
    return numeric[0]


def _collect(
    body: Iterator[Row], layout: Layout, column: Column, clock: list[Column]
) -> tuple[list[int], list[str], list[str], list[str]]:
    """Each row's number, value and time, and notices. Only these are kept, to save memory."""
    width, places = len(layout.columns), [part.position for part in clock]
    numbers, cells, stamps = [], [], []
    overfull = []
    tail: deque[Row] = deque(maxlen=_FOOTER_ROWS)
    for row in body:
        number, fields = row
        if not fields or (places and not fields[0][:1].isdigit() and all(map(is_missing, fields))):
            continue
        if len(fields) < width:
            fields += [""] * (width - len(fields))
        elif len(fields) > width and extent(fields) > width:
            overfull.append(number)
        tail.append(row)
        numbers.append(number)
        cells.append(fields[column.position])
        if len(places) == 1:
            stamps.append(fields[places[0]])
        elif places:
            stamps.append("-".join([fields[place] for place in places]))

    notices = []
    footer = _footer(list(tail), width)
    if footer:
        notices.append(f"Skipped the notes or totals from row {numbers[-footer]} on.")
        del numbers[-footer:], cells[-footer:], stamps[-footer:]
    if overfull and overfull[0] <= numbers[-1]:
        raise ValueError(
            f"row {overfull[0]} has more fields than the table's {width}: "
            "a number with a comma in it needs quotation marks"
        )
    empty = numbers[-1] - numbers[0] + 1 - len(numbers)
    if empty and not clock:
        notices.append(f"Skipped {empty} empty row{'s' * (empty > 1)} among the data.")
    return numbers, cells, stamps, notices


def _footer(tail: list[Row], width: int) -> int:
    """How many of the last rows are totals or notes. Anything doubtful is left to be an error."""
    count = 0
    for (previous, _), (number, fields) in reversed(list(itertools.pairwise(tail))):
        filled = [field for field in fields if field]
        prose = bool(filled) and all(kind_of(field) == "text" for field in filled)
        apart = number > previous + 1 or (width > 1 and len(filled) == 1)
        note = prose and " " in filled[0] and (apart or ":" in filled[0])
        if not note and not (filled and _SUMMARY.fullmatch(filled[0])):
            break
        count += 1
    return count
