"""Sets a paper's printed numbers beside computed ones, and enforces the verdicts."""

from reprostat.ledger._entries import LedgerError, NotCheckable
from reprostat.ledger._ledger import Ledger

__all__ = ["Ledger", "LedgerError", "NotCheckable"]
