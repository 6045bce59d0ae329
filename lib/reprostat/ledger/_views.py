"""How the ledger looks in a notebook. Every verdict has a mark or a word, never colour alone."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from reprostat.ledger._entries import (
    DIFFERS,
    MARKS,
    NOT_CHECKABLE,
    VERDICTS,
    Entry,
    Finding,
    parse_printed,
)
from reprostat.ledger._printed import PrintedTable

METADATA_KEY = "reprostat_ledger"
OPEN_ROWS = 16
OPEN_CLAIMS = 30
PAGE_WIDTH, _PADDING = 94, 1.7  # in characters of a table's type
LISTED_DISAGREEMENTS = 6
_WORDY = {"where", "claim", "verdict", "cell", "exhibit"}  # columns that are set flush left


@dataclass(frozen=True, repr=False)
class View:
    text: str
    html: str
    metadata: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        # The class names keep MathJax from reading a printed dollar sign as TeX.
        page = f'<div class="ledger tex2jax_ignore mathjax_ignore">{self.html}</div>'
        return {"text/plain": self.text, "text/html": page}, self.metadata


def comparison(table: PrintedTable, grid: dict[tuple[Any, str], Entry], basis: str | None) -> View:
    entries = list(grid.values())
    unchecked = all(entry.verdict == NOT_CHECKABLE for entry in entries)
    long = len(table.frame) > OPEN_ROWS or (unchecked and len(entries) > OPEN_ROWS)
    if table.frame.shape[1] == 1:
        body = _listing(entries)
    else:
        panels = [list(table.frame.columns)] if long else _panels(table, grid)
        body = "".join(_grid(table, grid, columns) for columns in panels)
    if long:
        folded = f"<details><summary>All {len(entries):,} cells</summary>{body}</details>"
        body = _worst(entries) + folded
    notes = _notes(entries) + (_note("Tolerance", basis) if basis else "")
    return _titled(table.exhibit, entries, body + notes)


def claim_list(exhibit: str, entries: Sequence[Entry]) -> View:
    body = _claims(entries)
    differing = [entry for entry in entries if entry.verdict == DIFFERS]
    if len(entries) > OPEN_CLAIMS and len(differing) < len(entries):
        body = f"<details><summary>All {len(entries):,} claims</summary>{body}</details>"
        if differing:
            body = f'<p class="ledger-note">The disagreements:</p>{_claims(differing)}{body}'
    return _titled(exhibit, entries, body + _notes(entries))


def _claims(entries: Sequence[Entry]) -> str:
    rows = [
        _words(entry.cell) + _words(entry.printed, "claim") + _verdict(entry) for entry in entries
    ]
    return _table(["where", "claim", "verdict"], rows)


def finding_box(finding: Finding) -> View:
    counts = Counter(entry.exhibit for entry in finding.entries)
    covers = "; ".join(f"{count:,} in {exhibit}" for exhibit, count in counts.items())
    cause = finding.cause or "unknown."
    return View(
        f"Finding: {finding.summary}\nCause: {cause}\nCells: {covers}",
        f'<div class="finding" id="{finding.anchor}">'
        f"<p><b>Finding.</b> {escape(finding.summary)}</p>"
        f"{_note('Cause', cause)}{_note('Cells', covers)}</div>",
    )


def balance(paper: str, entries: Sequence[Entry], findings: Sequence[Finding]) -> View:
    rows = []
    for exhibit in dict.fromkeys(entry.exhibit for entry in entries):
        counts = Counter(entry.verdict for entry in entries if entry.exhibit == exhibit)
        rows.append(_words(exhibit) + "".join(f"<td>{counts[v] or ''}</td>" for v in VERDICTS))
    heads = ["exhibit", *(f"{MARKS[verdict]} {verdict}" for verdict in VERDICTS)]
    view = _titled("The whole paper", entries, _table(heads, rows))
    record = {
        "paper": paper,
        "entries": [entry.as_json(paper) for entry in entries],
        "findings": [
            {"anchor": f.anchor, "summary": f.summary, "cause": f.cause, "cells": len(f.entries)}
            for f in findings
        ],
    }
    return View(view.text, view.html, {METADATA_KEY: record})


def _titled(title: str, entries: Sequence[Entry], body: str) -> View:
    counts = Counter(entry.verdict for entry in entries)
    tally = {v: f"{MARKS[v]} {counts[v]:,} {v}" for v in VERDICTS if counts[v]}
    chips = " ".join(f'<span class="chip {v}">{text}</span>' for v, text in tally.items())
    return View(
        f"{title}: {', '.join(tally.values())}",
        f'<p class="ledger-title"><b>{escape(title)}</b> {chips}</p>{body}',
    )


def _table(heads: Iterable[str], rows: Iterable[str]) -> str:
    head = "".join(
        f'<th scope="col" class="{"words" * (name in _WORDY)}">{escape(str(name))}</th>'
        for name in heads
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="ledger-scroll" tabindex="0">{table}</div>'


def _words(text: Any, kind: str = "") -> str:
    return f'<td class="words {kind}">{escape(str(text))}</td>'


def _verdict(entry: Entry) -> str:
    dagger = " †" if entry.assumes else ""
    return (
        f'<td class="verdict {entry.verdict}">{MARKS[entry.verdict]} {entry.verdict}{dagger}</td>'
    )


def _listing(entries: Sequence[Entry]) -> str:
    rows = [
        f"{_words(entry.cell)}<td>{escape(entry.printed)}</td>"
        f"<td>{_ours(entry)}{_allowed(entry)}</td>{_verdict(entry)}"
        for entry in entries
    ]
    return _table(["cell", "printed", "ours", "verdict"], rows)


def _panels(table: PrintedTable, grid: dict[tuple[Any, str], Entry]) -> list[list[str]]:
    """The columns, in as few equal groups as fit the page, so that no verdict is out of sight."""
    widths = {name: max(map(len, name.split()), default=0) for name in table.frame.columns}
    for (_, name), entry in grid.items():
        shown = max(len(_ours(entry)), len(entry.printed) - 1) + 2 + bool(entry.assumes)
        widths[name] = max(widths[name], shown)
    keys = table.frame.index.to_frame()
    words = (f"{name} {' '.join(map(str, keys[name]))}".split() for name in keys)
    room = PAGE_WIDTH - sum(max(map(len, column)) + _PADDING for column in [*words, ["printed"]])
    count = math.ceil(sum(width + _PADDING for width in widths.values()) / max(room, 30))
    size = math.ceil(len(widths) / count)
    return [list(widths)[start : start + size] for start in range(0, len(widths), size)]


def _grid(table: PrintedTable, grid: dict[tuple[Any, str], Entry], columns: list[str]) -> str:
    rows = []
    for row in table.frame.index:
        cells = [_words(key) for key in (row if isinstance(row, tuple) else (row,))]
        entries = [grid.get((row, column)) for column in columns]
        if not any(entries):
            continue
        ours = any(entry and entry.computed is not None for entry in entries)
        cells.append(f'<td class="legend">printed{"<br>ours" * ours}</td>')
        cells += map(_stacked, entries)
        rows.append("".join(cells))
    keys = ["" if name == "quantity" else name for name in table.frame.index.names]
    return _table([*keys, "", *columns], rows)


def _stacked(entry: Entry | None) -> str:
    if entry is None:
        return "<td></td>"
    mark = MARKS[entry.verdict] + ("†" if entry.assumes else "")
    if entry.computed is None:
        return f'<td class="{entry.verdict}">{escape(entry.printed)}&nbsp;{mark}</td>'
    return (
        f'<td class="{entry.verdict}">{escape(entry.printed)}<br>'
        f"{mark}&nbsp;{_ours(entry)}{_allowed(entry)}</td>"
    )


def _worst(entries: Sequence[Entry]) -> str:
    def tolerances_off(entry: Entry) -> float:
        assert entry.computed is not None and entry.tolerance
        return round(abs(entry.computed - parse_printed(entry.printed)[0]) / entry.tolerance, 3)

    differing = [entry for entry in entries if entry.verdict == DIFFERS]
    if not differing:
        return ""
    worst = sorted(differing, key=tolerances_off, reverse=True)[:LISTED_DISAGREEMENTS]
    lead = "The largest disagreements" if len(worst) < len(differing) else "The disagreements"
    return f'<p class="ledger-note">{lead}:</p>{_listing(worst)}'


def _ours(entry: Entry) -> str:
    """Our value, to one digit more than the paper prints, or than its tolerance shows."""
    if entry.computed is None:
        return ""
    if math.isinf(entry.computed):
        return "∞" if entry.computed > 0 else "−∞"
    value, unit = parse_printed(entry.printed)
    if "e" in entry.printed.lower() or abs(entry.computed) >= 100 * max(abs(value), 10):
        return f"{entry.computed:.5g}"
    decimals = (
        0 if unit == 1 and entry.computed.is_integer() else max(0, 1 - round(math.log10(unit)))
    )
    if entry.derived_tolerance and entry.tolerance:
        decimals = min(decimals, max(0, 2 - math.floor(math.log10(entry.tolerance))))
    return f"{entry.computed:z.{decimals}f}"


def _allowed(entry: Entry) -> str:
    if not entry.derived_tolerance:
        return ""
    return f"<br><small>± {float(f'{entry.tolerance:.2g}'):g}</small>"


def _note(label: str, text: str) -> str:
    return f'<p class="ledger-note"><b>{label}:</b> {escape(text)}</p>'


def _notes(entries: Sequence[Entry]) -> str:
    reasons = dict.fromkeys(e.note for e in entries if e.verdict == NOT_CHECKABLE and e.note)
    # Cells combine assumptions, so the same sentence may stand in several of them.
    assumptions = dict.fromkeys(entry.assumes for entry in entries if entry.assumes)
    assumed = dict.fromkeys(s for text in assumptions for s in re.split(r"(?<=\.) (?=[A-Z])", text))
    return "".join(
        [
            *(_note("? Not checkable", reason) for reason in reasons),
            _note("† Assumes", " ".join(assumed)) if assumed else "",
        ]
    )
