"""Turns executed notebooks and plain pages into a site, in a scratch folder."""

import json
import re
import subprocess
import sys
from collections.abc import Container, Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reprostat._site.plain import plain
from reprostat._site.scoreboard import write_scoreboard
from reprostat._site.sources import BuildError, Page, Sources
from reprostat.ledger._views import METADATA_KEY

_LINK = re.compile(r"(?P<start>\]\((?:[./\w]*/)?)(?P<slug>[\w-]+)\.md\b(?P<section>#[\w-]+)?")


def render(
    sources: Sources, pages: list[Page], executed: Mapping[str, NotebookNode], scratch: Path
) -> Path:
    """Return the folder of the finished site. Any warning from Sphinx is an error."""
    sources.copy_to(scratch)
    ledgers = []
    for page in pages:
        source = scratch / f"{page.name}.md"
        if page.name in executed:
            notebook = executed[page.name]
            if record := notebook.metadata.pop(METADATA_KEY, None):
                ledgers.append((page, record))
            notebook.metadata.pop("jupytext", None)
            source.unlink()
            nbformat.write(notebook, source.with_suffix(".ipynb"))
        elif page.is_notebook:
            notice = "This build left the page out. `reprostat build` with no names includes it."
            source.write_text(f"# {page.title}\n\n{notice}\n", encoding="utf-8")
    write_scoreboard(scratch / "book" / "scoreboard.md", ledgers)
    _relink(scratch, pages, executed)

    launch = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    run = subprocess.run(
        [*launch, "build", str(scratch), "-W", "-n", "--keep-going", "-q"],
        capture_output=True,
        text=True,
        errors="replace",
    )
    if run.returncode:
        report = re.sub(r"\x1b\[[0-9;]*m", "", run.stderr).replace(f"{scratch}/", "")
        warnings = [line for line in report.splitlines() if re.search("WARNING|ERROR", line)]
        raise BuildError("the pages do not render:\n" + ("\n".join(warnings) or report))

    site = scratch / "_build" / "html"
    for name, notebook in executed.items():  # what the download button serves
        nbformat.write(plain(notebook, sources.bibliography), site / "_sources" / f"{name}.ipynb")
    lines = (
        json.dumps(entry, allow_nan=False) for _, record in ledgers for entry in record["entries"]
    )
    (site / "ledger.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")
    (site / ".nojekyll").touch()  # else GitHub Pages hides the folders that start with "_"
    return site


def _relink(scratch: Path, pages: list[Page], executed: Container[str]) -> None:
    """Links name pages by their committed .md files, but a notebook is now .ipynb or left out."""
    notebooks = {page.slug: page.name in executed for page in pages if page.is_notebook}

    def mended(link: re.Match[str]) -> str:
        if link["slug"] not in notebooks:
            return link[0]
        # A page that is left out has no sections to link to.
        ending = f".ipynb{link['section'] or ''}" if notebooks[link["slug"]] else ".md"
        return f"{link['start']}{link['slug']}{ending}"

    for page in pages:
        file = scratch / f"{page.name}{'.ipynb' if page.name in executed else '.md'}"
        file.write_text(_LINK.sub(mended, file.read_text(encoding="utf-8")), encoding="utf-8")
