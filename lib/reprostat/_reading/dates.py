"""Dates as people spell them. Pandas parses them, and loads only for those that are not ISO."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from reprostat._core.checks import BadValueError
from reprostat._core.spacing import first_uneven

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MONTH += r"(?:uary|ruary|ch|il|ust|tember|ober|ember|e|y|t)?"
_SHAPES = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}\b.*|\d{4}-\d\d-\d\dt.*|\d{4}([-/.])\d\d?\2\d\b.*"
    r"|\d{4}[-/–m]\d{1,4}|\d\d?[-/]\d{4}|\d{4}[- ]?[qw]\d\d?|q\d[- /]?\d{4}"
    rf"|(?=.*\d\d)[\w, ./-]{{0,18}}(?<![a-z]){_MONTH}(?![a-z])[\w, .:/-]*",
    re.IGNORECASE,
)
_SEASON = re.compile(r"(\d{4})[-/–](\d\d|\d{4})")
_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?)?")

_DAYS = ["%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y"]
_PERIODS = ["%Y %m", "%m %Y", "%b %Y", "%Y %b", "%b %y", "%G w%V %u"]
_ORDERS = {"dmy": ["%d %m %Y", "%d %m %y"], "mdy": ["%m %d %Y", "%m %d %y"], "ymd": ["%y %m %d"]}
_CLOCKS = ["", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"]


def is_date(cell: str) -> bool:
    return len(cell) < 50 and bool(_SHAPES.fullmatch(cell))


def parse_dates(cells: Sequence[str], order: str | None) -> tuple[NDArray, list[str]]:
    """The dates (or the first years of seasons such as 1877-78), and notices."""
    if all(_is_season(cell) for cell in cells):
        return np.array([int(cell[:4]) for cell in cells]), []
    if _ISO.fullmatch(cells[0]) and len(set(map(len, cells))) == 1:
        with suppress(ValueError):  # an impossible date: the slower route names its row
            return np.array(cells, dtype="datetime64[us]"), []

    import pandas as pd

    if _ISO.match(cells[0]):
        stamps = pd.to_datetime(list(cells), format="ISO8601", utc=True, errors="coerce")
        if not stamps.hasnans:
            return stamps.tz_localize(None).to_numpy("datetime64[us]"), []
    texts = np.array(
        _normalise("\n".join(cell.replace("\n", " ") for cell in cells)).split("\n"), object
    )
    orders = [order] if order else ["dmy", "mdy"]
    dotted = re.match(r"\d\d?\. ?\d\d?\. ?\d", cells[0])  # the mark of day-first countries
    readings: dict[str, tuple[NDArray, list[str]]] = {}
    faults = []
    for name in orders:
        try:
            _read(texts[:1000], _ORDERS[name])  # a wrong order usually fails early
            readings[name] = _read(texts, _ORDERS[name])
        except BadValueError as error:
            faults.append(error.position)
        if readings and dotted:
            break
    if not readings:
        raise BadValueError(max(faults), f"{cells[max(faults)][:40]!r} is not a date like the rest")
    (dates, notices), *others = readings.values()
    if others and (differing := np.flatnonzero(dates != others[0][0])).size:
        if _consequences(dates) != _consequences(others[0][0]):
            raise BadValueError(
                int(differing[0]),
                f"the date {cells[differing[0]]!r} is ambiguous, since the day or the month may "
                "come first: give --date-order dmy or --date-order mdy",
            )
        notices.append("The dates may be day-first or month-first; both give the same order.")
    return dates, notices


def _is_season(cell: str) -> bool:
    found = _SEASON.fullmatch(cell)
    return found is not None and f"{int(found[1]) + 1}".endswith(found[2])


def _consequences(dates: NDArray) -> tuple[list[int], bool]:
    order = np.argsort(dates, kind="stable")
    return order.tolist(), first_uneven(dates[order]) is None


def _normalise(text: str) -> str:
    """Reduce each line to fields separated by single spaces."""
    text = text.lower()
    if re.search("[a-z]", text):
        text = re.sub(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b", "", text)
        text = re.sub(_MONTH, r" \1 ", text)
        text = re.sub(r"q(\d)[- /]?(\d{4})", r"\2q\1", text)
        text = re.sub(r"q([1-4])", lambda quarter: f" {3 * int(quarter[1]) - 2}", text)
        text = re.sub(r"w(\d\d?)", r" w\1 1", text)
        text = re.sub(r"(?<=\d)[tm](?=\d)|(?<=\d)(?=[ap]m)", " ", text)
    for separator in "./,-\xa0\u202f":
        text = text.replace(separator, " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace(" \n", "\n").replace("\n ", "\n").strip(" ")


def _read(texts: NDArray, numeric_formats: list[str]) -> tuple[NDArray, list[str]]:
    import pandas as pd

    formats = [day + clock for day in numeric_formats + _DAYS for clock in _CLOCKS] + _PERIODS
    dates = np.full(len(texts), np.datetime64("NaT"), "datetime64[us]")
    notices = []
    while (left := np.flatnonzero(np.isnat(dates))).size:
        form = next((form for form in formats if _fits(texts[left[0]], form)), None)
        if form is None:
            raise BadValueError(int(left[0]), "")
        formats.remove(form)
        parsed = pd.to_datetime(texts[left], format=form, errors="coerce")
        if "%y" in form:
            future = parsed.year > datetime.date.today().year + 1
            parsed = parsed.where(~future, parsed - pd.DateOffset(years=100))
            notices = ["Two-digit years are read as the latest that are not in the future."]
        dates[left] = parsed.to_numpy("datetime64[us]")
    return dates, notices


def _fits(text: str, form: str) -> bool:
    try:
        datetime.datetime.strptime(text, form)
    except ValueError:
        return False
    return True
