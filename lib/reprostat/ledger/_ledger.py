"""The ledger of one paper."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reprostat.data import _PRINTED
from reprostat.ledger import _views
from reprostat.ledger._entries import (
    DIFFERS,
    NOT_CHECKABLE,
    REPRODUCED,
    Entry,
    Finding,
    LedgerError,
    NotCheckable,
    judge,
    parse_printed,
)
from reprostat.ledger._printed import PrintedTable, read_tables

STANDARD_ERRORS = 4


class Ledger:
    """Records a verdict for every number that a paper prints.

    Call `compare` for each table and `claims` for formulas, give each disagreement a `finding`,
    and `close` the ledger. Each call returns a view that a notebook displays.

    Parameters
    ----------
    paper : str
        The paper's slug.
    folder : path, optional
        Where its printed tables are, one CSV file each. The default is the book's own copy.

    Examples
    --------
    >>> ledger = Ledger("exponential-families")
    >>> ledger.printed("Table A").loc[(52, 0.01), "z2"]
    '.197755'
    """

    def __init__(self, paper: str, *, folder: str | Path | None = None) -> None:
        self.paper = paper
        self._tables = read_tables(_PRINTED / paper if folder is None else Path(folder))
        self._entries: dict[str, dict[str, Entry]] = {}
        self._findings: dict[str, Finding] = {}

    def printed(self, exhibit: str) -> pd.DataFrame:
        """The table as text, indexed by its keys."""
        return self._table(exhibit).frame.copy()

    def numbers(self, exhibit: str) -> pd.DataFrame:
        """The table as floats, with NaN where the paper prints nothing."""
        return self.printed(exhibit).map(lambda text: parse_printed(text)[0] if text else math.nan)

    def compare(
        self,
        exhibit: str,
        computed: Any,
        *,
        mc_error: Any = None,
        input_error: Any = None,
        basis: str | None = None,
        assumes: Any = None,
    ) -> _views.View:
        """Judge every cell of a printed table.

        `computed`, `mc_error`, `input_error` and `assumes` each take a DataFrame with the keys and
        columns of `printed`; a Series or dict by row key, which serves the whole row; or one value,
        which serves the whole table.

        Parameters
        ----------
        exhibit : str
            The name in the CSV file's ``# exhibit:`` line.
        computed
            Our values. A cell whose inputs are not published gets a `NotCheckable`.
        mc_error : optional
            The standard error of the gap, from the paper's simulation and ours together.
            Four of these are allowed.
        input_error : optional
            The most that the rounding of printed inputs can move our value.
        basis : str, optional
            How the errors were derived; required with either, and shown under the table.
        assumes : optional
            A setting that the paper does not state and that our value depends on.
        """
        table = self._table(exhibit)
        if (mc_error is not None or input_error is not None) and not basis:
            raise LedgerError(f"{exhibit}: say how the tolerance was derived, with basis=")
        ours, simulated, rounded, assumed = map(_lookup, (computed, mc_error, input_error, assumes))
        grid: dict[tuple[Any, str], Entry] = {}
        for row, column, text in table.cells():
            entry = Entry(exhibit, table.cell_name(row, column), text, NOT_CHECKABLE)
            place = f"{exhibit}, {entry.cell}"
            value = ours(row, column)
            if isinstance(value, NotCheckable):
                entry.note = value.reason
            elif isinstance(value, numbers.Real):
                allowance = STANDARD_ERRORS * _error(simulated(row, column), place)
                allowance += _error(rounded(row, column), place)
                entry.computed = float(value)
                entry.verdict, entry.tolerance = judge(text, entry.computed, allowance)
                entry.derived_tolerance = allowance > 0 and math.isfinite(entry.computed)
                entry.note = basis if entry.derived_tolerance else None
                entry.assumes = assumed(row, column) or None
            else:
                raise LedgerError(f"{place}: needs a computed number, but got {value!r}")
            grid[row, column] = entry
        self._record(exhibit, grid.values())
        return _views.comparison(table, grid, basis)

    def claims(
        self,
        exhibit: str,
        claims: Iterable[tuple[str, str, Any]],
        *,
        assumes: str | Mapping[str, str] | None = None,
    ) -> _views.View:
        """Judge formulas, theorems and statements.

        Parameters
        ----------
        exhibit : str
            A name for the group, such as ``"Section 2"``.
        claims : iterable of (cell, printed, holds)
            Where the claim stands, what it says in plain text, and the outcome of a computed
            check (a bool) or a `NotCheckable`.
        assumes : str or dict, optional
            What the checks assume: for all of them, or by cell.
        """
        if exhibit in self._tables:
            raise LedgerError(f"{exhibit} is a printed table: give these claims another name")
        assumed = _lookup(assumes)
        entries = []
        for cell, printed, holds in claims:
            if isinstance(holds, NotCheckable):
                entries.append(Entry(exhibit, cell, printed, NOT_CHECKABLE, note=holds.reason))
            elif isinstance(holds, bool | np.bool_):
                verdict = REPRODUCED if holds else DIFFERS
                entries.append(Entry(exhibit, cell, printed, verdict, assumes=assumed(cell, "")))
            else:
                raise LedgerError(f"{exhibit}, {cell}: a check must give a bool, not {holds!r}")
        self._record(exhibit, entries)
        return _views.claim_list(exhibit, entries)

    def finding(
        self,
        name: str,
        summary: str,
        *,
        covers: Mapping[str, str | Iterable[str]],
        cause: str | None,
        count: int | None = None,
    ) -> _views.View:
        """Account for differing cells. A cell belongs to the first finding that covers it.

        Parameters
        ----------
        name : str
            Lower-case words joined by hyphens; the finding's anchor on the page.
        summary : str
            The finding in a sentence, which becomes the note of its cells.
        covers : dict
            For each exhibit, cell names or patterns, in which ``*`` matches any text.
        cause : str or None
            Why the paper differs, or None when that is unknown.
        count : int, optional
            How many cells it must cover. Give it with a broad pattern over exact values, so that
            a new disagreement cannot hide under an old finding.
        """
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
            raise LedgerError(f"{name!r}: a finding's name is lower-case words joined by hyphens")
        taken = self._covered(but=name)
        finding = Finding(name, summary, cause)
        for exhibit, cells in covers.items():
            if exhibit not in self._entries:
                raise LedgerError(f"finding {name!r} names {exhibit}, which is not yet compared")
            patterns = [cells] if isinstance(cells, str) else cells
            wanted = re.compile("|".join(re.escape(p).replace(r"\*", ".*") for p in patterns))
            finding.entries += [
                entry
                for entry in self._entries[exhibit].values()
                if entry.verdict == DIFFERS
                and id(entry) not in taken
                and wanted.fullmatch(entry.cell)
            ]
        found = len(finding.entries)
        if not found:
            raise LedgerError(f"finding {name!r} covers no differing cell")
        if count is not None and found != count:
            raise LedgerError(f"finding {name!r} covers {found} differing cells, not {count}")
        for entry in finding.entries:
            entry.note = f"{summary} Cause: {cause or 'unknown.'}"
        self._findings[name] = finding
        return _views.finding_box(finding)

    def entries(self, exhibit: str | None = None) -> pd.DataFrame:
        """The verdicts so far, with the columns of ``ledger.json``."""
        if exhibit is not None and exhibit not in self._entries:
            raise LedgerError(f"{exhibit} is not yet compared")
        chosen = (entry for entry in self._all() if exhibit in (None, entry.exhibit))
        return pd.DataFrame([entry.as_json(self.paper) for entry in chosen])

    def close(self) -> _views.View:
        """Check that every table is compared and every differing cell has a finding."""
        if skipped := [exhibit for exhibit in self._tables if exhibit not in self._entries]:
            raise LedgerError(f"no verdict for {', '.join(skipped)}")
        covered = self._covered()
        loose = [e for e in self._all() if e.verdict == DIFFERS and id(e) not in covered]
        if loose:
            listed = "".join(
                f"\n  {entry.exhibit}, {entry.cell}: printed {entry.printed}"
                + ("" if entry.computed is None else f", computed {entry.computed:.8g}")
                for entry in loose[:20]
            )
            raise LedgerError(f"{len(loose)} differing cell(s) have no finding:{listed}")
        return _views.balance(self.paper, self._all(), list(self._findings.values()))

    def _table(self, exhibit: str) -> PrintedTable:
        if exhibit not in self._tables:
            raise LedgerError(f"{self.paper} has no {exhibit!r}; it has {', '.join(self._tables)}")
        return self._tables[exhibit]

    def _all(self) -> list[Entry]:
        return [entry for entries in self._entries.values() for entry in entries.values()]

    def _covered(self, but: str | None = None) -> set[int]:
        others = (finding for name, finding in self._findings.items() if name != but)
        return {id(entry) for finding in others for entry in finding.entries}

    def _record(self, exhibit: str, entries: Iterable[Entry]) -> None:
        by_cell: dict[str, Entry] = {}
        for entry in entries:
            if by_cell.setdefault(entry.cell, entry) is not entry:
                raise LedgerError(f"{exhibit} has two cells named {entry.cell!r}")
        # Running a cell again may change its verdicts, but must not drop any.
        if lost := self._entries.get(exhibit, {}).keys() - by_cell.keys():
            raise LedgerError(f"{exhibit} already holds {min(lost)!r}: use another exhibit name")
        self._entries[exhibit] = by_cell
        self._findings = {
            name: finding
            for name, finding in self._findings.items()
            if all(entry.exhibit != exhibit for entry in finding.entries)
        }


def _lookup(source: Any) -> Callable[[Any, str], Any]:
    """Read a frame, a mapping or a constant by row key and column; None where it has nothing."""
    if isinstance(source, pd.DataFrame | pd.Series) and source.index.has_duplicates:
        raise LedgerError(f"row {source.index[source.index.duplicated()][0]} is given twice")
    columns = source.to_dict() if isinstance(source, pd.DataFrame) else None
    rows = source.to_dict() if isinstance(source, pd.Series) else source

    def read(row: Any, column: str) -> Any:
        if columns is not None:
            value = columns.get(column, {}).get(row)
        else:
            value = rows.get(row) if isinstance(rows, Mapping) else rows
        return None if isinstance(value, float | np.floating) and math.isnan(value) else value

    return read


def _error(value: Any, place: str) -> float:
    if value is None:
        return 0.0
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise LedgerError(f"{place}: an error must be finite and not negative, but is {value!r}")
    return float(value)
