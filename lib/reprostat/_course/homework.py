"""Sets the problems in `book/homework/` as nbgrader assignments, on data drawn from a key."""

import ast
import hmac
import math
import textwrap
from pathlib import Path
from typing import Any

import jupytext
import numpy as np
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from reprostat._site.sources import BuildError, Page, Sources

CONFIG = """\
# Settings for nbgrader. Run its commands in this folder.
import importlib.util

# If the kernel has an environment of its own, install the wheel there and delete this check.
if importlib.util.find_spec("reprostat") is None:
    raise SystemExit("Install the course's .whl file first, or right answers will get no marks.")

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "statistics-reproduced"
c.ExecutePreprocessor.timeout = 120
"""
_RULES = (
    "Your class has data of its own, so the book's numbers will not do. Write each answer in the "
    "cell that asks for it, and keep four significant digits or more: it is marked right if it is "
    "within 0.1% of ours. Before you hand in, restart the kernel and run all the cells. If "
    "an import fails, run the first cell of the lesson's notebook, which installs what is needed."
)
_TEST = """\
# This checks that your answer is one number. Its value is checked when it is marked.
assert np.size({name}) == 1, "{name} must be one number"
### BEGIN HIDDEN TESTS
np.testing.assert_allclose(np.asarray({name}, dtype=float), {value:.7g}, rtol=1e-3)
### END HIDDEN TESTS"""


def _path(sources: Sources, page: Page) -> Path:
    return sources.root / "book" / "homework" / f"{page.slug}.md"


def has_homework(sources: Sources, page: Page) -> bool:
    return _path(sources, page).exists()


def assignment(sources: Sources, page: Page, key: str) -> NotebookNode:
    """The teacher's copy. It holds the data as numbers, and neither the key nor the seed."""
    template = jupytext.read(_path(sources, page))
    seed = hmac.digest(key.encode(errors="surrogateescape"), page.slug.encode(), "sha256")
    rng = np.random.default_rng(list(seed))
    names: dict[str, Any] = {}  # what a student's notebook would hold by now
    cells = []
    for cell in template.cells:
        tags = cell.metadata.get("tags", [])
        points = cell.metadata.get("points", 2)
        if "written" in tags:
            answer = new_markdown_cell(cell.source)
            cells.append(_marked(answer, grade=True, solution=True, points=points))
        elif cell.cell_type == "markdown":
            cells.append(_marked(new_markdown_cell(cell.source)))
        elif "draw" in tags:
            given = _draw(cell.source, names | {"rng": rng})
            exec(given, names)
            cells.append(_marked(new_code_cell(given)))
        elif "answer" in tags:
            cells += _problem(page, cell.source, names, points)
        elif "private" in tags:
            exec(cell.source, dict(names))
        else:
            exec(cell.source, names)
            cells.append(_marked(new_code_cell(cell.source)))
    cells.insert(1, _marked(new_markdown_cell(_RULES)))
    for position, cell in enumerate(cells):
        cell.id = cell.metadata.nbgrader["grade_id"] = f"cell-{position}"
    return new_notebook(cells=cells, metadata={"kernelspec": template.metadata.kernelspec})


def _draw(code: str, names: dict[str, Any]) -> str:
    """Run the code, and write out the values that its last line names."""
    exec(code, names)
    last = ast.parse(code).body[-1]
    given = [node.id for node in ast.walk(last) if isinstance(node, ast.Name)]
    lines = []
    for name in given:
        literal = repr(np.asarray(names[name]).tolist())
        line = f"{name} = np.array({literal})" if np.ndim(names[name]) else f"{name} = {literal}"
        lines.append(textwrap.fill(line, 88, subsequent_indent="    ", break_on_hyphens=False))
    return "\n".join(lines)


def _problem(page: Page, code: str, names: dict[str, Any], points: int) -> list[NotebookNode]:
    """The solution, whose last line names its answer, and the test that marks it."""
    exec(code, names)
    solution, _, name = code.rpartition("\n")
    value = float(names[name])
    if not math.isfinite(value):
        raise BuildError(f"{page.slug}: this key gives {name} no finite value; choose another")
    work = f"# Set `{name}` to your answer.\n### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
    return [
        _marked(new_code_cell(work), solution=True),
        _marked(new_code_cell(_TEST.format(name=name, value=value)), grade=True, points=points),
    ]


def _marked(
    cell: NotebookNode, *, grade: bool = False, solution: bool = False, points: int = 0
) -> NotebookNode:
    """Say what nbgrader does with the cell. It restores a locked one before marking."""
    roles = {"grade": grade, "solution": solution, "locked": not solution, "task": False}
    cell.metadata.nbgrader = {"schema_version": 3, **roles} | ({"points": points} if grade else {})
    return cell
