"""Turns the bytes of a text file or a workbook into numbered rows of text."""

import codecs
import csv
import io
import itertools
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from reprostat._reading.dates import is_date
from reprostat._reading.numbers import is_number
from reprostat._reading.options import ReadOptions

Row = tuple[int, list[str]]

MAX_BYTES = 200_000_000
_MAX_UNPACKED = 5 * MAX_BYTES
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = [
    f"cp{number}" for number in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950)
]
_END = "\uffff"  # never a character of real text
_COMMENT = re.compile(r"#+(\s|$)")


@dataclass
class Rows:
    rows: Iterator[Row]  # cells are stripped; an empty line has none
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)


def folded(name: str) -> str:
    """A name without differences of case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read_rows(content: bytes, options: ReadOptions) -> Rows:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return Rows(_workbook_rows(content, options.sheet))
    if options.sheet is not None:
        raise ValueError("--sheet is for workbooks, and this is a text file")
    text, notices = _decode(content, options.column)
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError("this is not a CSV, TSV or xlsx file: it holds binary data")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = options.delimiter or (declared[1] if declared else _delimiter(text, options))
    # A writer quotes a lone column's commas only if it separates its fields with commas.
    implied = "," if not delimiter and re.search(r'^"[^"\n]*\d,\d', text[:50_000], re.M) else ""
    return Rows(_text_rows(text, delimiter), delimiter or implied, notices)


def _decode(content: bytes, wanted: str | None) -> tuple[str, list[str]]:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"the file begins as {encoding} text, but is damaged") from None
    # Digits and separators are the same in every code page, so the choice affects only names.
    head = content[:50_000]
    pages = [*_CODE_PAGES, "mac_roman", "cp850"]
    holding = (p for p in pages if wanted and folded(wanted) in folded(head.decode(p, "replace")))
    page = next(holding, "cp1252")
    if page == "cp1252" and re.search(rb"[\x80-\xff]{3}", head):  # not a Western alphabet
        from charset_normalizer import from_bytes

        best = from_bytes(head, cp_isolation=_CODE_PAGES).best()
        page = best.encoding if best else page
    return content.decode(page, "replace"), [
        f"The file is not Unicode; its names are read as {page}."
    ]


def _split(lines: Any, delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter or "\x1f", skipinitialspace=True)


def _text_rows(text: str, delimiter: str) -> Iterator[Row]:
    # The extra line at the end is a row of its own, unless an open quotation swallows it.
    lines = itertools.chain(io.StringIO(text), ["\n", _END])
    blanked = (
        "\n" if line.isspace() or (line[0] == "#" and _COMMENT.match(line)) else line
        for line in lines
    )
    reader = _split(blanked, delimiter)
    number = 0
    try:
        for cells in reader:
            start, number = number + 1, reader.line_num
            if cells and cells[-1].endswith(_END):
                if cells == [_END]:
                    return
                raise ValueError(f"row {start}: a quotation mark is never closed")
            stripped = list(map(str.strip, cells))
            # A lone "" is how a missing value is written in a file of one column.
            yield start, stripped if any(stripped) or cells == [""] else []
    except csv.Error as error:
        raise ValueError(f"row {number + 1}: cannot be read as CSV ({error})") from None


def _delimiter(text: str, options: ReadOptions) -> str:
    """The character between fields, or "" for a single column."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()]
    lines = [line for line in lines if not _COMMENT.match(line)][:300]
    numeric = [line for line in lines if re.search(r"\d", line)]

    def split(line: str, delimiter: str) -> list[str]:
        with suppress(csv.Error):
            return [cell.strip() for cell in next(_split([line], delimiter), [])]
        return [line]

    def separates(delimiter: str) -> bool:
        rows = (split(line, delimiter) for line in numeric)
        typed = sum(len(row) > 1 and any(is_number(c) or is_date(c) for c in row) for row in rows)
        return typed > 0 and typed >= len(numeric) / 2

    for delimiter in "\t;|":
        if separates(delimiter):
            return delimiter
    whole = [line for line in numeric if is_number(split(line, "")[0])]
    if not whole or len(whole) < len(numeric) / 2:
        return next(
            (delimiter for delimiter in ", " if separates(delimiter)), "" if numeric else ","
        )

    # Each line is a number as it stands, yet any commas in it might separate columns.
    rows = [split(line, ",") for line in whole]
    above = list(itertools.takewhile(lambda line: line != whole[0], lines))
    widths = {len(row) for row in rows}
    if options.decimal or 1 in widths or any(re.match(r"0\d", row[1]) for row in rows):
        return "," if above and {len(split(above[-1], ","))} == widths != {1} else ""
    if above and len(split(above[-1], ",")) > 1:
        return ","
    starts = [row[0] for row in rows]
    if all(re.fullmatch(r"(1[5-9]|20)\d\d", year) for year in starts):
        years = sorted(map(int, starts))
        if years == list(range(years[0], years[0] + len(years))):
            return ","
    if above:
        return ""
    row = text.split("\n").index(whole[0]) + 1
    raise ValueError(
        f"row {row}: {whole[0].strip()!r} is ambiguous, "
        "since it may be one number or two columns: give --decimal comma, --decimal point or "
        "--delimiter ,"
    )


def _workbook_rows(content: bytes, wanted: str | None) -> Iterator[Row]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED:
                    raise ValueError(f"the workbook unpacks to more than {_MAX_UNPACKED:,} bytes")
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if wanted is None:
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        else:
            names = [name for name in book.sheet_names if folded(name) == folded(wanted)]
        tables = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(f"the file is not a workbook that can be read ({error})") from None
    if not tables:
        raise ValueError(f"there is no sheet {wanted!r}; there are {book.sheet_names}")
    filled = [name for name, table in tables.items() if _holds_numbers(table)] or names[:1]
    if len(filled) > 1:
        raise ValueError(f"several sheets hold numbers: choose one of {filled} with --sheet")
    for number, values in enumerate(tables[filled[0]], start=1):
        cells = [_cell_text(value) for value in values]
        yield number, cells if any(cells) else []


def _holds_numbers(table: list[list[Any]]) -> bool:
    return sum(any(is_number(_cell_text(value)) for value in row) for row in table[:100]) > 1


def _cell_text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value).strip()
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    # A fourth decimal keeps a stored 1.234 from looking like a thousands separator.
    text = repr(value)
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
