"""Parts a chapter's notebook into its lesson and its audit, and says what a lesson must be."""

import ast
import copy
import re
from collections.abc import Iterator
from typing import Any

from nbformat import NotebookNode

from reprostat._site.sources import AUDIT_TAG, BuildError

_LABEL = r"(?:[A-Z]\.)?\d{1,3}(?:\.\d+)*[a-z]?"
# "(2.8)" or "(A)" after a space, unlike "AR(1)"; "(16-18)"; and "equations 3 and 4".
_BRACKETED = re.compile(rf"(?<![\w)\]\0])\((?!0)({_LABEL}(?:[–-]{_LABEL})?|[A-Z])\)")
_SPELLED = re.compile(rf"\b(?:[Ee]quations?|[Ee]qs?\.)\s+({_LABEL}(?:(?:,| and| to) {_LABEL})*)\b")
_NOT_PROSE = re.compile(r"\$\$.*?\$\$|\$[^$]*\$|`[^`\n]+`|\]\([^)\s]*\)", re.DOTALL)
_TAG = re.compile(r"\\tag\{([^}]*)\}")


def audit_start(notebook: NotebookNode) -> int | None:
    tagged = (
        n for n, cell in enumerate(notebook.cells) if AUDIT_TAG in cell.metadata.get("tags", [])
    )
    return next(tagged, None)


def copy_of(notebook: NotebookNode, cells: slice = slice(None)) -> NotebookNode:
    """A copy whose cells may be edited. It shares the ledger, which is large."""
    own = {
        "cells": copy.deepcopy(notebook.cells[cells]),
        "metadata": NotebookNode(notebook.metadata),
    }
    return NotebookNode({**notebook, **own})


def lesson_of(notebook: NotebookNode) -> NotebookNode:
    """A copy with the lesson alone. A page with no audit is all lesson."""
    return copy_of(notebook, slice(audit_start(notebook)))


def audit_of(notebook: NotebookNode) -> NotebookNode:
    return copy_of(notebook, slice(audit_start(notebook), None))


def under_title(notebook: NotebookNode, text: str) -> None:
    title, _, rest = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{title}\n\n{text}\n{rest}"


def check_lesson(slug: str, notebook: NotebookNode, record: dict[str, Any]) -> None:
    """Refuse an executed chapter whose lesson does not stand alone."""
    lesson = lesson_of(notebook)
    faults = [
        *(f"it names equation ({label}), which it does not show" for label in unshown(lesson)),
        *_ways_to_stop(lesson),
        *_bare_figures(lesson),
        *_wrong_links(slug, lesson, record),
    ]
    if not record["strict"]:
        faults.append("its ledger needs strict=True")
    if not audit_of(notebook).cells[0].source.startswith("# "):
        faults.append("its audit must begin with a title")
    if faults:
        raise BuildError("\n  ".join([f"{slug}: the lesson is not ready:", *faults]))


def unshown(lesson: NotebookNode) -> list[str]:
    """The equations that the prose, a caption or a comment names, and that no display carries."""
    prose = [cell.source for cell in lesson.cells if cell.cell_type == "markdown"]
    shown = {label.strip() for tag in _TAG.findall("\n".join(prose)) for label in tag.split(",")}
    texts = [_NOT_PROSE.sub("\0", text) for text in prose]
    for cell in _code(lesson):
        texts += re.findall(r"(?:^|\s)# (.*)", cell.source)
        texts += re.findall(r"-caption[^>]*>([^<]*)", _html(cell))
    text = " ".join("\n".join(texts).split())
    mentions = _BRACKETED.findall(text) + _SPELLED.findall(text)
    named = (label for mention in mentions for label in re.split(r"[–-]|,? (?:and |to )?", mention))
    return [label for label in dict.fromkeys(named) if label not in shown]


def _code(lesson: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in lesson.cells if cell.cell_type == "code"]


def _html(cell: NotebookNode) -> str:
    return "".join(out.get("data", {}).get("text/html", "") for out in cell.get("outputs", []))


def _ways_to_stop(lesson: NotebookNode) -> Iterator[str]:
    for number, cell in enumerate(_code(lesson), start=1):
        for node in ast.walk(ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source))):
            called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            enforces = re.search(r"^ledger\.(finding|close)$|\bassert_\w+$", called)
            if enforces or isinstance(node, ast.Assert | ast.Raise):
                line = ast.unparse(node).splitlines()[0]
                yield f"cell {number} would stop a student; move this to the audit: {line:.60}"


def _bare_figures(lesson: NotebookNode) -> Iterator[str]:
    for number, cell in enumerate(_code(lesson), start=1):
        drawn = any("image/png" in output.get("data", {}) for output in cell.outputs)
        if drawn and 'class="figure-caption' not in _html(cell):
            yield f"the figure of cell {number} has no caption"


def _wrong_links(slug: str, lesson: NotebookNode, record: dict[str, Any]) -> Iterator[str]:
    prose = "\n".join(cell.source for cell in lesson.cells)
    linked = set(re.findall(rf"\]\({slug}-audit\.md#(finding-[\w-]+)\)", prose))
    anchors = {finding["anchor"] for finding in record["findings"]}
    for anchor in sorted(anchors - linked):
        yield f"it has no link to {slug}-audit.md#{anchor}"
    for anchor in sorted(linked - anchors - set(record["withdrawn"])):
        yield f"it links to {anchor}, which the audit does not have"
