"""Executes one page in a kernel of its own."""

import ast
import re
import threading
from collections.abc import Mapping

import jupytext
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

from reprostat._site.halves import check_lesson
from reprostat._site.kernels import KernelServer, kernel
from reprostat._site.sources import BuildError, Page
from reprostat.ledger._views import METADATA_KEY

INLINE_EXPRESSION = re.compile(r"\{eval\}`([^`]+)`")
_MINUS = re.compile(r"(?<![^\s(\[])-(?=\.?\d)")  # a hyphen that begins a number
_UNCHECKED_TAGS = {"skip-execution", "raises-exception", "nbval-skip", "nbval-ignore-output"}


class Cancelled(Exception):
    """Another page failed first, or the user stopped the build."""


class _CellFault(Exception):
    pass


def execute(
    page: Page,
    variables: Mapping[str, str],
    stop: threading.Event,
    server: KernelServer | None = None,
) -> NotebookNode:
    """Run the code cells, and replace each ``{eval}`` role in the prose with its value.

    A chapter's closed ledger moves to the notebook's metadata.
    """
    notebook = jupytext.reads(page.text, fmt="md:myst")
    _refuse_unexecuted(page, notebook)
    code_cells = 0
    with kernel(notebook, variables, stop, server=server) as client:
        for index, cell in enumerate(notebook.cells):
            if stop.is_set():
                raise Cancelled
            try:
                if cell.cell_type == "code":
                    code_cells += 1
                    client.execute_cell(cell, index, execution_count=code_cells)
                    _settle_outputs(cell, notebook)
                else:
                    cell.source = INLINE_EXPRESSION.sub(
                        lambda found: _MINUS.sub("−", evaluate(client, found[1])), cell.source
                    )
            except (CellExecutionError, DeadKernelError, _CellFault) as error:
                if stop.is_set():
                    raise Cancelled from None
                raise BuildError(_describe(page, cell, code_cells, error)) from None
    if page.is_chapter:
        _require_ledger(page.slug, notebook)
    if page.has_audit:
        check_lesson(page.slug, notebook, notebook.metadata[METADATA_KEY])
    return notebook


def _refuse_unexecuted(page: Page, notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        if tags := _UNCHECKED_TAGS & set(cell.metadata.get("tags", [])):
            raise BuildError(f"{page.slug}: the tag {min(tags)} would let a cell escape its checks")
        if cell.cell_type != "code" and "{code-cell}" in cell.source:
            raise BuildError(f"{page.slug}: a code cell within another block would not be executed")


def _require_ledger(slug: str, notebook: NotebookNode) -> None:
    record = notebook.metadata.get(METADATA_KEY, {})
    if record.get("paper") != slug:
        raise BuildError(f"{slug}: no cell ends with close() on Ledger({slug!r})")
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    for anchor in (finding["anchor"] for finding in record["findings"]):
        if f'id="{anchor}"' not in shown:
            raise BuildError(f"{slug}: no cell shows {anchor}; end a cell with its finding() call")
    for anchor in record["withdrawn"]:
        if f'id="{anchor}"' not in shown:
            raise BuildError(f"{slug}: no cell shows {anchor}; end a cell with withdrawn()")


def evaluate(client: NotebookClient, expression: str) -> str:
    scratch = nbformat.v4.new_code_cell(f"str({expression})")
    # nbclient writes the cell back at its index, so it needs a place of its own.
    client.nb.cells.append(scratch)
    try:
        client.execute_cell(scratch, len(client.nb.cells) - 1, store_history=False)
    finally:
        client.nb.cells.pop()
    return str(ast.literal_eval(scratch.outputs[-1].data["text/plain"]))


def _settle_outputs(cell: NotebookNode, notebook: NotebookNode) -> None:
    pictures = []
    for output in cell.outputs:
        if output.get("name") == "stderr":
            raise _CellFault(f"it wrote to standard error:\n{output.text}")
        if "image/png" in output.get("data", {}):
            pictures.append(output.metadata.get("image/png", {}).get("alt"))
        from_ledger = output.get("data", {}).get("text/html", "").startswith('<div class="ledger ')
        if from_ledger and METADATA_KEY in notebook.metadata:
            raise _CellFault("it adds to the ledger after close()")
        if METADATA_KEY in output.get("metadata", {}):
            notebook.metadata[METADATA_KEY] = output.metadata.pop(METADATA_KEY)
    if len(pictures) > 1 or not all(pictures):
        raise _CellFault("a cell shows at most one figure, with reprostat.plotting.show(fig, alt)")
    if pictures:
        cell.metadata.setdefault("mystnb", {})["image"] = {"alt": pictures[0]}


def _describe(page: Page, cell: NotebookNode, number: int, error: Exception) -> str:
    place = f"cell {number}" if cell.cell_type == "code" else f"the text after cell {number}"
    offset = page.text.find(cell.source)
    if offset >= 0:
        place += f" ({page.name}.md, line {page.text.count(chr(10), 0, offset) + 1})"
    if isinstance(error, CellExecutionError):
        trace = re.sub(r"\x1b\[[0-9;]*m", "", error.traceback).rpartition("-" * 75)[2].strip()
        headline = f"{error.ename}: {error.evalue}".splitlines()[0]
        return f"{page.slug}, {place}: {headline}\n\n{trace}"
    return f"{page.slug}, {place}: {error}"
