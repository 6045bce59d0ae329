"""Numbers as people spell them."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from reprostat._core.checks import BadValueError, Floats

MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "#n/a",
    "<na>",
    "-",
    "--",
    "–",
    "—",
    ".",
    "?",
}

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_STYLES = {
    "point": re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}}|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}"
    ),
    "comma": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}"),
}
_GROUP_GAP = re.compile(r"(?<=\d)[ \xa0\u202f\u2009'’](?=\d{3}(?!\d))")
_UNIT = re.compile(r"\s*([$€£¥₹%])\s*")
_PLAIN = re.compile(r"[-+\d.,eE]*")
_INFINITE = re.compile(r"[+-]?(inf|infinity|∞)", re.IGNORECASE)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def _bare(cell: str) -> str:
    """Without a currency or percent sign, spaces between thousands, or an accountant's minus."""
    if _PLAIN.fullmatch(cell) and not cell.endswith("-"):
        return cell
    if re.search("[\uff01-\uff5e]", cell):  # full-width forms
        cell = unicodedata.normalize("NFKC", cell)
    cell = _UNIT.sub("", _GROUP_GAP.sub("", cell.lstrip("'=").strip('"')), count=1)
    cell = cell.replace("−", "-").replace("–", "-")
    if cell[:1] + cell[-1:] == "()":
        return f"-{cell[1:-1]}"
    return f"-{cell[:-1]}" if cell.endswith("-") else cell


def styles_of(cell: str) -> set[str]:
    """The decimal marks under which this is a number."""
    bare = _bare(cell)
    return {style for style, pattern in _STYLES.items() if pattern.fullmatch(bare)}


def is_number(cell: str) -> bool:
    return bool(styles_of(cell) or _INFINITE.fullmatch(cell))


def parse_numbers(
    cells: Sequence[str], *, decimal: str | None, delimiter: str, neighbours: Sequence[str]
) -> tuple[Floats, list[str]]:
    """The values, with NaN for missing ones, and notices. `neighbours` are other columns' cells."""
    if (plain_values := _parse_plain(cells, decimal)) is not None:
        return plain_values, []
    bare = ["" if is_missing(cell) else _bare(cell) or cell for cell in cells]
    notices = []
    units = set(re.findall("[$€£¥₹%]", "".join(cells)))
    if len(units) > 1:
        raise ValueError(f"the column mixes the units {' and '.join(sorted(units))}")
    if units == {"%"}:
        plain = next((i for i, cell in enumerate(cells) if bare[i] and "%" not in cell), None)
        if plain is not None:
            raise BadValueError(plain, f"{cells[plain]!r} has no % sign, and other values do")
        notices.append("The values are percentages, and so is the answer.")

    faults = {
        style: next(
            (i for i, cell in enumerate(bare) if cell and not pattern.fullmatch(cell)), None
        )
        for style, pattern in _STYLES.items()
        if decimal in (None, style)
    }
    fitting = [style for style, fault in faults.items() if fault is None]
    if not fitting:
        position = max(fault for fault in faults.values() if fault is not None)
        raise BadValueError(position, _fault(cells[position]))
    style = fitting[0]
    marked = next((i for i, cell in enumerate(bare) if "." in cell or "," in cell), None)
    if len(fitting) == 2 and marked is not None:
        settled = _settle(bare, bare[marked], delimiter, neighbours)
        if settled is None:
            raise BadValueError(
                marked,
                f"{cells[marked]!r} is ambiguous, since its mark may separate thousands or "
                "decimals: give --decimal point or --decimal comma",
            )
        style = settled
        if "," in bare[marked] or style == "comma":
            notices.append(
                f"Read {cells[marked]!r} as {_convert([bare[marked]], style)[0]:g}; "
                "--decimal overrides that."
            )
    return _convert(bare, style), notices


def _parse_plain(cells: Sequence[str], decimal: str | None) -> Floats | None:
    """A shortcut for long columns of bare numbers whose decimal mark is beyond doubt."""
    text = "\n".join(cells)
    style, mark = ("comma", ",") if "," in text else ("point", ".")
    if decimal not in (None, style) or re.search(rf"[^-+0-9eE{mark}\n]", text):
        return None
    if decimal or mark not in text or any(styles_of(cell) == {style} for cell in cells[:1000]):
        with suppress(ValueError):
            return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    return None


def _convert(bare: Sequence[str], style: str) -> Floats:
    table = str.maketrans(",", ".", ".") if style == "comma" else str.maketrans("", "", ",")
    return np.array([float(cell.translate(table) or "nan") for cell in bare])


def _fault(cell: str) -> str:
    if _INFINITE.fullmatch(cell):
        return f"{cell!r} is not finite"
    if styles_of(cell):
        return f"{cell!r} does not use the same decimal mark as the rest"
    return f"{cell[:40]!r} is not a number"


def _settle(bare: Sequence[str], example: str, delimiter: str, others: Sequence[str]) -> str | None:
    """Choose between 1.234 and 1234 from the rest of the file, if it gives grounds to."""
    shown = {next(iter(styles)) for styles in map(styles_of, others) if len(styles) == 1}
    if len(shown) == 1:
        return shown.pop()
    mark = "," if "," in example else "."
    # Values such as 987 beside 1.234 suggest that the mark separates thousands.
    hundreds = any(len(cell.lstrip("+-")) == 3 and mark not in cell for cell in bare)
    if delimiter == ",":
        return "point"
    if mark == ".":
        return None if delimiter == ";" or hundreds else "point"
    if delimiter == ";":
        return None if hundreds else "comma"
    return "point" if hundreds else None
