"""Runs a reader's notebook in its own folder, and brings back its ledgers."""

import json
import re
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

from reprostat._site.execute import evaluate
from reprostat._site.kernels import kernel

# Each is one expression, which leaves no name in the notebook's way.
_WATCH = "__import__('importlib').import_module('reprostat._report.watch')"
_MODULES = "' '.join(name for name in __import__('sys').modules if '.' not in name)"


@dataclass(frozen=True)
class Outcome:
    title: str
    notebook: str  # its file's name
    ledgers: list[dict[str, Any]]
    versions: dict[str, str]
    failure: str | None  # how a cell stopped the notebook

    @property
    def problems(self) -> list[str]:
        several = len(self.ledgers) > 1
        found = [
            f"{ledger['paper']}: {problem}" if several else problem
            for ledger in self.ledgers
            for problem in ledger["problems"]
        ]
        # When close() was what raised, its message need not be given twice.
        repeats = any(p in (self.failure or "") for x in self.ledgers for p in x["problems"])
        return [self.failure, *found] if self.failure and not repeats else found


def run_notebook(path: Path) -> Outcome:
    notebook = _read(path)
    try:
        with kernel(notebook, {}, threading.Event(), folder=path.resolve().parent) as client:
            preloaded = evaluate(client, _MODULES).split()
            evaluate(client, f"{_WATCH}.start()")
            failure = _run_cells(client)
            found = json.loads(evaluate(client, f"{_WATCH}.outcome({preloaded!r})"))
    except DeadKernelError:
        raise ValueError(f"Python died while it ran {path}, perhaps for lack of memory") from None
    except CellExecutionError as error:
        raise ValueError(f"{path}: its ledger cannot be read: {_message(error)}") from None
    if not found["ledgers"]:
        raise ValueError(f"{path} opened no Ledger" + (f", since {failure}" if failure else ""))
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", prose, re.MULTILINE)
    title = heading[1] if heading else path.stem
    return Outcome(title, path.name, found["ledgers"], found["versions"], failure)


def _read(path: Path) -> NotebookNode:
    form = path.suffix.lower().removeprefix(".")
    if form not in ("md", "ipynb") or not path.is_file():
        raise ValueError(f"there is no .md or .ipynb notebook at {path}")
    try:
        text = path.read_text(encoding="utf-8-sig")
        is_myst = form == "md" and "{code-cell}" in text
        return jupytext.reads(text, fmt="md:myst" if is_myst else form)
    except Exception as error:  # JSON, YAML and the schema each have errors of their own
        raise ValueError(f"{path} cannot be read as a notebook: {error}") from None


def _run_cells(client: NotebookClient) -> str | None:
    code = [(index, cell) for index, cell in enumerate(client.nb.cells) if cell.cell_type == "code"]
    for number, (index, cell) in enumerate(code, start=1):
        try:
            client.execute_cell(cell, index, execution_count=number)
        except CellExecutionError as error:
            opening = cell.source.strip().splitlines()[0]
            return f"code cell {number} ({opening[:60]}) raised {_message(error)}"
        except KeyboardInterrupt:
            client.shutdown_kernel = "immediate"  # asked politely, a busy kernel prints a traceback
            raise
    return None


def _message(error: CellExecutionError) -> str:
    return f"{error.ename}: {error.evalue}"
