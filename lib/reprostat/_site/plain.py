"""Rewrites an executed notebook so that it reads well in a JupyterLab that knows no MyST."""

import functools
import itertools
import re
from collections.abc import Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from pybtex.database import Entry, parse_string
from pybtex.richtext import Text

from reprostat._site.halves import copy_of
from reprostat._site.sources import BuildError

YOUR_WORK = "# Your work"
_YOUR_ANSWER = "*Your answer: double-click to write here.*"
_OPTIONS = r"(?::[\w-]+:.*\n)*"
_EXERCISE = re.compile(rf"^```\{{exercise\}} *(.*)\n{_OPTIONS}((?s:.*?))^```$", re.MULTILINE)
_ASIDE = re.compile(
    rf"^```\{{(hint|note|warning|admonition)\}} *(.*)\n{_OPTIONS}((?s:.*?))^```$", re.MULTILINE
)
_START = re.compile(rf"^```\{{solution-start\}}.*\n{_OPTIONS}\s*```$", re.MULTILINE)
_END = re.compile(r"^```\{solution-end\}\s*```$", re.MULTILINE)
_CITATION = re.compile(r"\{cite:([tp])\}`([^`]+)`")
_LEFTOVER = re.compile(r"^(?:```|:::)+\{.*|\{[a-z:]+\}`.*|^\([\w-]+\)=$", re.MULTILINE)


def is_check(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "code" and re.search(r"\bCheck\(", cell.source))


def without_solutions(notebook: NotebookNode, *, answer_cells: bool) -> NotebookNode:
    """A copy with everything from each solution's start to its end removed.

    With `answer_cells` there is room for a student's work. Without, as on paper, the checks go too.
    """
    result = copy_of(notebook)
    cells, result.cells = result.cells, []
    inside = computes = False
    for cell in cells:
        if cell.cell_type != "markdown":
            computes = True
            if not inside and (answer_cells or not is_check(cell)):
                result.cells.append(cell)
            continue
        for piece in re.split(f"({_START.pattern}|{_END.pattern})", cell.source, flags=re.M):
            if _START.fullmatch(piece):
                inside, computes = True, False
            elif _END.fullmatch(piece):
                inside = False
                if answer_cells and not is_check(result.cells[-1]):  # a check gets its own
                    result.cells.append(nbformat.v4.new_markdown_cell(_YOUR_ANSWER))
                    if computes:
                        result.cells.append(nbformat.v4.new_code_cell(YOUR_WORK))
            elif piece.strip() and not inside:
                kept = nbformat.v4.new_markdown_cell(piece.strip(), metadata=cell.metadata)
                result.cells.append(kept)
    return result


def plain(notebook: NotebookNode, bibliography: Path) -> NotebookNode:
    """A copy in ordinary Markdown, with its references at the end."""
    result = copy_of(notebook)
    entries, cited = _entries(bibliography.read_text(encoding="utf-8")), {}
    numbers = itertools.count(1)

    def cite(found: re.Match[str]) -> str:
        entry = cited[found[2]] = entries[found[2]]
        names, year = _authors(entry), entry.fields["year"]
        return f"{names} ({year})" if found[1] == "t" else f"({names}, {year})"

    for cell in result.cells:
        if cell.cell_type == "markdown":
            text = _EXERCISE.sub(
                lambda f: f"### Exercise {next(numbers)}. {f[1]}\n{f[2]}", cell.source
            )
            text = _END.sub("", _START.sub("**Solution.**", _ASIDE.sub(_aside, text)))
            cell.source = _CITATION.sub(cite, text).strip()
            if leftover := _LEFTOVER.search(cell.source):
                raise BuildError(f"a plain notebook cannot show this markup: {leftover[0]}")
        elif {"hide-input", "hide-cell"} & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True}
    result.cells = [cell for cell in result.cells if cell.source]
    if cited:
        listing = "\n".join(f"- {_reference(entry)}" for entry in cited.values())
        result.cells.append(nbformat.v4.new_markdown_cell(f"## References\n\n{listing}"))
    result.metadata = {"kernelspec": notebook.metadata.kernelspec}
    return result


@functools.cache
def _entries(bibliography: str) -> Mapping[str, Entry]:
    return parse_string(bibliography, "bibtex").entries


def _aside(found: re.Match[str]) -> str:
    kind, title, body = found.groups()
    if kind == "hint":
        return f"<details><summary>Hint</summary>\n\n{title}{body.strip()}\n\n</details>"
    heading, text = (
        (title, body) if kind == "admonition" else (kind.capitalize(), f"{title}\n{body}")
    )
    return "\n".join(f"> {line}" for line in [f"**{heading}**", "", *text.strip().splitlines()])


def _authors(entry: Entry) -> str:
    names = [str(Text.from_latex(" ".join(p.last_names))) for p in entry.persons["author"]]
    return " and ".join(names) if len(names) < 3 else f"{names[0]} et al."


def _reference(entry: Entry) -> str:
    fields = {name: str(Text.from_latex(value)) for name, value in entry.fields.items()}
    place = ", ".join(
        fields[key] for key in ("journal", "volume", "pages", "note") if key in fields
    )
    return f"{_authors(entry)} ({fields['year']}). {fields['title']}. {place}."
