"""Finds the table among the first rows of a file: its header, and what each column holds."""

import re
from collections import Counter
from dataclasses import dataclass

from reprostat._reading.dates import is_date
from reprostat._reading.numbers import is_missing, is_number
from reprostat._reading.rows import Row, folded


@dataclass(frozen=True)
class Column:
    position: int
    name: str  # "" if it has none
    kind: str  # "number", "date" or "text"
    sample: list[str]  # its first cells that are not missing

    @property
    def label(self) -> str:
        return repr(self.name[:60]) if self.name else str(self.position + 1)


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    first_row: int
    notices: list[str]

    def find(self, wanted: str) -> Column:
        """The column with this name in any letter case, or else with this number."""
        matches = [column for column in self.columns if column.name == wanted] or [
            column for column in self.columns if folded(column.name) == folded(wanted)
        ]
        if len(matches) > 1:
            numbers = " or ".join(str(column.position + 1) for column in matches)
            raise ValueError(f"several columns are named {wanted!r}: give the number, {numbers}")
        if matches:
            return matches[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return self.columns[int(wanted) - 1]
        raise ValueError(f"there is no column {wanted!r}; the columns are {listed(self.columns)}")


def listed(columns: list[Column]) -> str:
    return ", ".join(column.label for column in columns[:30]) + ", ..." * (len(columns) > 30)


def extent(cells: list[str]) -> int:
    """How many cells there are, up to the last that is not empty."""
    return max((position + 1 for position, cell in enumerate(cells) if cell), default=0)


def kind_of(cell: str) -> str:
    return "number" if is_number(cell) else "date" if is_date(cell) else "text"


def find_layout(head: list[Row], wanted: str | None) -> Layout:
    rows = [row for row in head if row[1]]
    if not rows:
        raise ValueError("the file has no rows")
    kinds = [
        {position: kind_of(cell) for position, cell in enumerate(cells) if not is_missing(cell)}
        for _, cells in rows
    ]
    bearing = [row for row in kinds if set(row.values()) - {"text"}]
    counts = Counter(position for row in bearing for position, k in row.items() if k != "text")
    typed = {position for position, count in counts.items() if count > len(bearing) / 3}
    if not typed:
        raise ValueError("the file has no rows of numbers")

    def has_data(index: int) -> bool:
        return any(kinds[index].get(position, "text") != "text" for position in typed)

    def is_clean(index: int) -> bool:
        present = [kinds[index][position] for position in typed if position in kinds[index]]
        return "text" not in present and len(present) > len(typed) / 2

    def is_names(index: int) -> bool:
        texts = [rows[index][1][position] for position in typed if position in kinds[index]]
        # "12..5" or "<0.1" is a damaged number, not a name.
        damaged = all(re.match(r"[-+<>~.]*\d\S*$|#\S+[!?]$", text) for text in texts)
        return not has_data(index) and not damaged

    first = next((i for i in range(len(rows)) if is_clean(i)), None)
    first = next(i for i in range(len(rows)) if has_data(i)) if first is None else first
    candidates = [index for index in range(first) if is_names(index)]
    named = [i for i in range(first + 1) if wanted and folded(wanted) in map(folded, rows[i][1])]
    named = [index for index in named if index < first]
    header, start = _choose_header(rows, candidates, named, one_typed=len(typed) == 1)
    if header is None:
        # Without a header, only a row with nothing in the table's columns is a title.
        start = next(i for i in range(len(rows)) if i == first or len(rows[i][1]) > max(typed))

    body = rows[start:]
    names = [] if header is None else rows[header][1]
    widths = Counter(len(cells) for _, cells in body)
    width = len(names) if names else widths.most_common(1)[0][0]
    columns = []
    for position in range(width):
        seen = Counter(row[position] for row in kinds[start:] if position in row)
        kind = max(("number", "date"), key=seen.__getitem__)
        sample = [cells[position] for _, cells in body if position < len(cells)]
        columns.append(
            Column(
                position,
                " ".join(names[position].split()) if names else "",
                kind if seen[kind] and seen[kind] >= seen.total() / 2 else "text",
                [cell for cell in sample if not is_missing(cell)],
            )
        )
    skipped = [str(number) for i, (number, _) in enumerate(rows[:start]) if i != header]
    notices = [f"Skipped the title or units in row {', '.join(skipped)}."] if skipped else []
    return Layout(columns, body[0][0], notices)


def _choose_header(
    rows: list[Row], candidates: list[int], named: list[int], *, one_typed: bool
) -> tuple[int | None, int]:
    """The index of the header, and of the first row of data."""
    if not candidates and not named:
        return None, 0
    last = max(candidates + named)
    cells = rows[last][1]
    above = rows[last - 1] if last - 1 in candidates else None
    adjacent = above is not None and above[0] == rows[last][0] - 1
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in cells)
    if named:
        units = named[-1] == last - 1 and (bracketed or not one_typed)
        return named[-1], (last if units else named[-1]) + 1
    if above and adjacent:
        filled, filled_above = sum(map(bool, cells)), sum(map(bool, above[1]))
        if bracketed or filled < filled_above:
            return last - 1, last + 1
        if one_typed and filled == filled_above and not any(" " in cell for cell in above[1]):
            raise ValueError(
                f"row {rows[last][0]}: {cells[extent(cells) - 1][:40]!r} is not a number; if this "
                "row is the header, name the column with --column"
            )
    return last, last + 1
