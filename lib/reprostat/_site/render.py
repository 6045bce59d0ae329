"""Turns executed notebooks and plain pages into a site, in a scratch folder."""

import json
import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reprostat._site import overview
from reprostat._site.address import Address
from reprostat._site.downloads import Downloads
from reprostat._site.halves import audit_of, lesson_of, under_title
from reprostat._site.links import relink
from reprostat._site.scoreboard import write_scoreboard
from reprostat._site.sources import Page, Sources
from reprostat._site.typeset import typeset
from reprostat._site.wheel import build_wheel
from reprostat.ledger._views import METADATA_KEY

_WHEEL_PLACE = "<!-- the build links its wheel here -->"
_LEFT_OUT = "This build left the page out. `reprostat build` with no names includes it."


def render(
    sources: Sources,
    pages: list[Page],
    executed: Mapping[str, NotebookNode],
    scratch: Path,
    address: Address,
) -> Path:
    """Return the folder of the finished site. Any warning from Sphinx is an error."""
    folder = scratch / "pages"
    sources.copy_to(folder)
    ledgers = [
        (page, executed[page.name].metadata[METADATA_KEY])
        for page in pages
        if page.is_chapter and page.name in executed
    ]
    write_scoreboard(folder / "book" / "scoreboard.md", ledgers)
    wheel = build_wheel(sources, scratch)
    _write_pages(folder, pages, executed, address, wheel.name)

    with ThreadPoolExecutor(1) as beside:
        downloads = beside.submit(_downloads, sources, pages, executed, address, wheel.name)
        site = typeset(folder, sources.cache / "reprostat-sphinx")
    for name, text in downloads.result().items():
        (site / f"_sources/{name}.ipynb").write_text(text, encoding="utf-8")
    wheel.rename(site / wheel.name)
    lines = (
        json.dumps(entry, allow_nan=False) for _, record in ledgers for entry in record["entries"]
    )
    (site / "ledger.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")
    (site / ".nojekyll").touch()  # else GitHub Pages hides the folders that start with "_"
    return site


def _downloads(
    sources: Sources,
    pages: list[Page],
    executed: Mapping[str, NotebookNode],
    address: Address,
    wheel: str,
) -> dict[str, str]:
    """The file that each page's download button serves."""
    notebooks = {}
    for page in pages:
        if notebook := executed.get(page.name):
            notebooks[page.name] = lesson_of(notebook)
            notebooks[page.audit_name] = notebook  # an audit needs its lesson's code
    files = {name: f"{name.rpartition('/')[2]}.ipynb" for name in notebooks}
    downloads = Downloads(sources.bibliography, address, wheel, files)
    return {
        name: nbformat.writes(downloads.notebook(name, notebook)) + "\n"
        for name, notebook in notebooks.items()
    }


def _write_pages(
    scratch: Path,
    pages: list[Page],
    executed: Mapping[str, NotebookNode],
    address: Address,
    wheel: str,
) -> None:
    has_results = {
        name.rpartition("/")[2]: page.name in executed
        for page in pages
        if page.is_notebook
        for name in (page.name, page.audit_name)
    }
    for page in pages:
        source = scratch / f"{page.name}.md"
        if page.name in executed:
            source.unlink()
            for name, notebook in _as_pages(page, executed[page.name]).items():
                outside = address.links(name, f"{page.name}.md")
                under_title(notebook, overview.ways_to_run(name, wheel, outside))
                notebook.metadata.pop(METADATA_KEY, None)
                notebook.metadata.pop("jupytext", None)
                for cell in notebook.cells:
                    if cell.cell_type == "markdown":
                        cell.source = relink(cell.source, has_results)
                nbformat.write(notebook, scratch / f"{name}.ipynb")
        elif page.is_notebook:
            for name in (page.name, page.audit_name):
                (scratch / f"{name}.md").write_text(f"# {page.title}\n\n{_LEFT_OUT}\n", "utf-8")
        else:
            link = f'<a download href="{"../" * page.name.count("/")}{wheel}">{wheel}</a>'
            text = source.read_text("utf-8-sig").replace(_WHEEL_PLACE, link)
            source.write_text(relink(text, has_results), "utf-8")


def _as_pages(page: Page, notebook: NotebookNode) -> dict[str, NotebookNode]:
    lesson = lesson_of(notebook)
    if not page.has_audit:
        return {page.name: lesson}
    audit = audit_of(notebook)
    outputs = (output for cell in audit.cells for output in cell.get("outputs", []))
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    anchors = re.findall(r'id="(finding-[\w-]+)"', shown)
    under_title(lesson, overview.lesson_opening(page.slug, anchors))
    under_title(audit, overview.audit_opening(page.slug, notebook.metadata[METADATA_KEY]))
    return {page.name: lesson, page.audit_name: audit}
