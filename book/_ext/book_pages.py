"""Adjusts the theme's pages for a site that needs no network."""

from typing import Any

from sphinx.application import Sphinx


def drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The book runs no live code, and Thebe's script is declared twice, which is a script error."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}"]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", drop_thebe, priority=400)
    return {"parallel_read_safe": True}
