"""Reads the file, calls the method, and words the answer as text or JSON."""

import argparse
import dataclasses
import functools
import json
import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from reprostat import data, prediction
from reprostat._cli.methods import METHODS
from reprostat._core.checks import as_ahead, as_level
from reprostat._core.result import Interval, Prediction, aligned, interval_table
from reprostat._reading.options import ReadOptions
from reprostat._reading.series import Series, naming_rows, read_series, spelled

if TYPE_CHECKING:
    from reprostat._cli.hit_rate import HitRate

_PROMISES = {
    "exact": "exact, if the model holds",
    "conservative": "conservative: at least the level, for independent values",
    "bayesian": "Bayesian: the level is a probability under the prior",
    "approximate": "approximate",
}


def answer(options: argparse.Namespace, keywords: dict[str, Any]) -> str:
    level, method = as_level(options.level, "--level"), METHODS[options.name]
    as_ahead(options.ahead)
    if options.plot is not None:
        from reprostat._cli import picture

        picture.check_destination(options.plot)
    series = _read(options)
    warnings = list(series.notices)
    if (method.even or method.records) and (gap := series.uneven_gap()):
        if method.even:
            raise ValueError(f"{gap}, and {options.name} needs even steps")
        warnings.append(f"At {gap}. Only their order is used, but a gap may hide a record.")

    function = getattr(prediction, f"predict_{options.name.replace('-', '_')}")
    with naming_rows(series.rows):
        fitted = function(series.values, **keywords)
    interval = fitted.interval(level, side=options.side)
    warnings += fitted.warnings
    asked = {"two": interval, "upper": [interval.high], "lower": [interval.low]}[options.side]
    if np.isinf(asked).any():
        warnings.append("A limit is infinite: these data cannot bound it at this level.")
    volatility = getattr(fitted, "volatility", None)
    if volatility is not None:
        warnings += [warning for warning in volatility.warnings if warning not in warnings]

    hits = None
    if options.backtest:
        from reprostat._cli.hit_rate import hit_rate

        one_step = {name: value for name, value in keywords.items() if name != "ahead"}
        hits = hit_rate(functools.partial(function, **one_step), fitted, series.values, options)
    if options.plot is not None:
        picture.draw(options, series, fitted, interval)
    form = _as_json if options.json else _as_text
    return form(options, series, fitted, interval, warnings, hits)


def _read(options: argparse.Namespace) -> Series:
    path = options.file
    if path.startswith("example:"):
        path = str(data.path(path.removeprefix("example:")))
    fields = (field.name for field in dataclasses.fields(ReadOptions))
    return read_series(path, ReadOptions(**{name: getattr(options, name) for name in fields}))


def _steps(point: Any, interval: Interval) -> list[dict[str, Any]]:
    return [
        {"ahead": ahead}
        | {
            name: float(value) if math.isfinite(value) else None
            for name, value in zip(("point", "lower", "upper"), step, strict=True)
        }
        for ahead, step in enumerate(np.column_stack([point, *interval]), start=1)
    ]


def _as_json(
    options: argparse.Namespace,
    series: Series,
    fitted: Prediction,
    interval: Interval,
    warnings: list[str],
    hits: "HitRate | None",
) -> str:
    result = {
        "method": fitted.method,
        "n": fitted.n,
        "level": options.level,
        "side": options.side,
        "coverage": fitted.coverage,
        "target": fitted.target,
        "column": series.column.name or None,
        "warnings": warnings,
        "predictions": _steps(fitted.point, interval),
    }
    if volatility := getattr(fitted, "volatility", None):
        limits = volatility.interval(options.level, side=options.side)
        result["volatility"] = _steps(volatility.point, limits)
    if hits:
        result["backtest"] = dataclasses.asdict(hits)
    return json.dumps(result, allow_nan=False)


def _as_text(
    options: argparse.Namespace,
    series: Series,
    fitted: Prediction,
    interval: Interval,
    warnings: list[str],
    hits: "HitRate | None",
) -> str:
    order = "in the file's order"
    if series.times is not None:
        span = f"{spelled(series.times[0])} to {spelled(series.times[-1])}"
        order = f"in time order by {series.time_name} ({span})"
    used = f"{fitted.n:,} {'record' if METHODS[options.name].records else 'value'}"
    sides = "interval" if options.side == "two" else f"{options.side} limit"
    lines = [
        _field("Read", f"column {series.column.label}, {len(series.values):,} rows, {order}"),
        _field("Method", f"{fitted.method}, from {used}{'s' * (fitted.n > 1)}"),
        _field("Predicts", f"{fitted.target}, with a {100 * options.level:.12g}% {sides}"),
        _field("Coverage", _PROMISES[fitted.coverage]),
        "",
        _table(fitted.point, interval, options),
    ]
    if volatility := getattr(fitted, "volatility", None):
        limits = volatility.interval(options.level, side=options.side)
        lines += [
            "",
            _field("Predicts", volatility.target),
            "",
            _table(volatility.point, limits, options),
        ]
    notes = [_field("Backtest", str(hits))] if hits else []
    notes += [_field("Notice" if w in series.notices else "Warning", w) for w in warnings]
    return "\n".join([*lines, *([""] if notes else []), *notes])


def _table(point: Any, interval: Interval, options: argparse.Namespace) -> str:
    kept = {"two": [0, 1, 2, 3], "lower": [0, 1, 2], "upper": [0, 1, 3]}[options.side]
    return aligned(
        [[row[i] for i in kept] for row in interval_table(point, interval, options.level)]
    )


def _field(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        88,
        initial_indent=f"{label + ':':<10}",
        subsequent_indent=" " * 10,
        break_on_hyphens=False,
    )
