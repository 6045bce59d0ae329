from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """What the user has said about a file. Anything left as None is worked out from the file."""

    column: str | None = None
    time: str | None = None  # a column's name, or "none"
    sheet: str | None = None
    delimiter: str | None = None
    decimal: str | None = None  # "point" or "comma"
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
