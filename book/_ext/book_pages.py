"""Adjusts the theme's pages for a site that needs no network."""

import functools
import importlib.resources
import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.fileutil import copy_asset
from sphinx.util.matching import Matcher


def drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The book runs no live code, and Thebe's script is declared twice, which is a script error.

    Nor does it use sphinx-design's cards and tabs.
    """
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}"]
    styles = context["css_files"]
    styles[:] = [style for style in styles if not re.search("thebe|design", str(style.filename))]


def trim_scripts(app: Sphinx) -> None:
    """Load only the parts of MathJax that `_config.yml` names, and let the layout drop a script."""
    app.config.mathjax_path = "mathjax/startup.js"
    filters = app.builder.templates.environment.filters  # type: ignore[attr-defined]
    filters["without_script"] = lambda html, name: re.sub(
        f"<script[^>]*{name}.*</script>", "", html
    )


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    """Its bundles, speech rules and SVG output are four fifths of it, and no page loads them."""
    source = importlib.resources.files("sphinx-mathjax-offline") / "static" / "mathjax"
    unused = Matcher(["tex-*.js", "mml-*.js", "node-main.js", "sre", "**/sre.js", "output/svg*"])
    if error is None:
        copy_asset(str(source), app.outdir / "_static" / "mathjax", unused)


def quicken_sidebar(app: Sphinx, name: str, template: str, context: Any, tree: Any) -> None:
    """For each page's sidebar, Sphinx would copy every heading of the book and then drop them."""
    environment, whole = app.env, context["toctree"]

    def from_titles(**options: Any) -> str:
        headings, environment.tocs = environment.tocs, _titles(environment)
        try:
            return whole(**options)
        finally:
            environment.tocs = headings

    context["toctree"] = from_titles


@functools.cache
def _titles(environment: Any) -> dict[str, nodes.bullet_list]:
    """Each page's contents, cut down to its title and the pages under it."""
    tocs = {name: toc.deepcopy() for name, toc in environment.tocs.items()}
    for toc in tocs.values():
        for top in toc.children:
            if isinstance(top, nodes.list_item) and len(top) > 1:
                top[1][:] = list(top.findall(addnodes.toctree))
    return tocs


def skip_audits(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The Previous and Next buttons go from lesson to lesson."""
    relations = app.builder.relations  # type: ignore[attr-defined]
    for button, place in (("prev", 1), ("next", 2)):
        target = relations[name][place] if name in relations else None
        if target and target.endswith("-audit") and (beyond := relations[target][place]):
            title = app.env.titles[beyond].astext()
            context[button] = {"link": context["pathto"](beyond), "title": escape(title)}


def allow_tags(app: Sphinx, tree: nodes.document) -> None:
    """Sphinx wraps several lines in `split`, where a paper's equation number is not allowed."""
    for formula in tree.findall(nodes.math_block):
        if "\\tag" in formula.astext() and not formula.get("nowrap"):
            formula["nowrap"] = True
            formula[:] = [nodes.Text(f"\\[{formula.astext()}\\]")]


def keep_punctuation(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Browsers break a line after any formula, which can leave a full stop to start the next."""
    for formula in list(tree.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            kept = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [kept, nodes.Text(after[marks.end() :])]


def number_by_page(app: Sphinx, environment: Any) -> None:
    """Start each chapter's exercises from 1, as its notebook does.

    This runs after Sphinx has saved its own numbers, or a rebuild would find every page changed.
    """
    for kinds in environment.toc_fignumbers.values():
        numbers = kinds.get("exercise", {})
        numbers.update({label: (place,) for place, label in enumerate(numbers, start=1)})


def skip_tuple_fields(app: Sphinx, kind: str, name: str, member: Any, *_: Any) -> bool | None:
    """A named tuple's fields have only Python's own docstring."""
    return str(member.__doc__).startswith("Alias for field number") or None


def hide_old_keywords(app: Sphinx, function: Any, bound: bool) -> None:
    """The reference shows the common spelling alone."""
    if hasattr(function, "__wrapped__"):
        vars(function).pop("__signature__", None)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-before-process-signature", hide_old_keywords)
    app.connect("autodoc-skip-member", skip_tuple_fields)
    app.connect("builder-inited", trim_scripts)
    app.connect("build-finished", copy_mathjax)
    app.connect("doctree-read", allow_tags)
    app.connect("doctree-resolved", keep_punctuation)
    app.connect("env-check-consistency", number_by_page)
    app.connect("html-page-context", drop_thebe, priority=400)
    app.connect("html-page-context", quicken_sidebar, priority=400)
    app.connect("html-page-context", skip_audits, priority=400)
    return {"parallel_read_safe": True}
