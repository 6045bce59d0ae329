"""A line of the ledger, and a finding."""

import math
from dataclasses import dataclass, field
from typing import Any

from reprostat.ledger._notation import Number

REPRODUCED, WITHIN_ERROR, DIFFERS, NOT_CHECKABLE = (
    "reproduced",
    "within-error",
    "differs",
    "not-checkable",
)
RECOMPUTED, CONSISTENCY, INCONCLUSIVE = "recomputed", "consistency", "inconclusive"
CONCLUSION, NUMBER, SLIP, UNSETTLED = WEIGHTS = ("conclusion", "number", "slip", "unsettled")
# What a page shows for a cell: its verdict, unless that counts neither for nor against the paper.
STANDINGS = (REPRODUCED, WITHIN_ERROR, DIFFERS, INCONCLUSIVE, UNSETTLED, NOT_CHECKABLE)
MARKS = dict(zip(STANDINGS, "✓≈✗○◇?", strict=True))
ROUNDED, TRUNCATED = "rounded", "truncated"
CONCLUSIONS = "Conclusions"
STANDARD_ERRORS = 4


class LedgerError(ValueError):
    """The ledger does not balance, or was given something that it cannot judge."""


@dataclass(frozen=True)
class NotCheckable:
    """Stands in for a computed value when an input is not published."""

    reason: str

    def __post_init__(self) -> None:
        if not self.reason.strip():
            raise LedgerError("a cell that is not checkable needs a reason")


@dataclass
class Entry:
    exhibit: str
    cell: str
    printed: str
    verdict: str
    computed: float | None = None
    tolerance: float | None = None
    note: str | None = None
    assumes: str | None = None
    derived_tolerance: bool = False
    evidence: str | None = None
    from_printed: str | None = None
    check: str | None = None  # how a claim was checked, or our text for a cell of words
    may_be_ours: bool = False
    missing: str | None = None  # why no value was computed, which only `close` refuses
    score: float | None = None  # a simulated cell's gap, beyond rounding, in standard errors
    label: str = ""  # which of its cell's numbers it is
    number: Number | None = None  # the printed text, as read
    finding: "Finding | None" = field(default=None, repr=False, compare=False)

    @property
    def standing(self) -> str:
        if self.verdict == DIFFERS:
            return UNSETTLED if self.may_be_ours else DIFFERS
        return INCONCLUSIVE if self.evidence == INCONCLUSIVE else self.verdict

    def as_json(self, paper: str) -> dict[str, Any]:
        finite = self.computed is not None and math.isfinite(self.computed)
        return {
            "paper": paper,
            "exhibit": self.exhibit,
            "cell": self.cell,
            "printed": self.printed,
            "computed": self.computed if finite else None,
            "tolerance": self.tolerance,
            "verdict": self.verdict,
            "note": self.note,
            "assumes": self.assumes,
            "evidence": self.evidence,
            "finding": self.finding.name if self.finding else None,
            "weight": self.finding.weight if self.finding else None,
            "cause": self.finding.certainty if self.finding else None,
        }


@dataclass
class Finding:
    name: str
    summary: str
    cause: str | None
    weight: str | None = None
    shown: bool = False
    formerly: tuple[str, ...] = ()
    entries: list[Entry] = field(default_factory=list)

    @property
    def certainty(self) -> str:
        if not self.cause:
            return "unknown"
        return "shown" if self.shown else "likely"

    @property
    def anchor(self) -> str:
        return f"finding-{self.name}"
