"""A line of the ledger, and the rule that gives it its verdict."""

import math
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any

REPRODUCED, WITHIN_ERROR, DIFFERS, NOT_CHECKABLE = VERDICTS = (
    "reproduced",
    "within-error",
    "differs",
    "not-checkable",
)
MARKS = dict(zip(VERDICTS, "✓≈✗?", strict=True))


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
        }


@dataclass
class Finding:
    name: str
    summary: str
    cause: str | None
    entries: list[Entry] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return f"finding-{self.name}"


def parse_printed(text: str) -> tuple[float, float]:
    """The value of a printed number and the unit of its last digit. ``5.2%`` is 5.2."""
    try:
        number = Decimal(text.strip().replace("−", "-").replace(",", "").removesuffix("%"))
    except InvalidOperation:
        number = Decimal("NaN")
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int):
        raise LedgerError(f"{text!r} is not a number: judge it with Ledger.claims")
    return float(number), 10.0**exponent


def judge(printed: str, computed: float, allowance: float) -> tuple[str, float]:
    """The verdict and the absolute tolerance. `allowance` is added to the printed rounding."""
    value, unit = parse_printed(printed)
    if math.isinf(computed):
        return DIFFERS, unit / 2
    gap = abs(computed - value)
    # A tie such as 0.125 against 0.13 must not hinge on binary rounding.
    slack = 4 * math.ulp(max(abs(value), unit))
    if gap <= unit / 2 + slack:
        return REPRODUCED, unit / 2 + allowance
    same_sign = math.copysign(1, computed) == math.copysign(1, value)
    if same_sign and abs(computed) > abs(value) and gap < unit - slack:
        return REPRODUCED, max(unit, unit / 2 + allowance)
    tolerance = unit / 2 + allowance
    return (WITHIN_ERROR if gap <= tolerance else DIFFERS), tolerance
