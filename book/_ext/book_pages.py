"""Adjusts the theme's pages for a site that needs no network."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The book runs no live code, and Thebe's script is declared twice, which is a script error."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}"]


def allow_tags(app: Sphinx, tree: nodes.document) -> None:
    """Sphinx wraps several lines in `split`, where a paper's equation number is not allowed."""
    for formula in tree.findall(nodes.math_block):
        if "\\tag" in formula.astext() and not formula.get("nowrap"):
            formula["nowrap"] = True
            formula[:] = [nodes.Text(f"\\[{formula.astext()}\\]")]


def number_by_page(app: Sphinx, environment: Any) -> list[str]:
    """Start each chapter's exercises from 1, as its notebook does."""
    for kinds in environment.toc_fignumbers.values():
        numbers = kinds.get("exercise", {})
        numbers.update({label: (place,) for place, label in enumerate(numbers, start=1)})
    return []


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", allow_tags)
    app.connect("env-get-updated", number_by_page, priority=900)
    app.connect("html-page-context", drop_thebe, priority=400)
    return {"parallel_read_safe": True}
