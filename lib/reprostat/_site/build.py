"""The steps of `reprostat build`, in order."""

import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import joblib
from nbformat import NotebookNode

from reprostat._core import settings
from reprostat._core.cluster import connected
from reprostat._site.cache import NotebookCache
from reprostat._site.execute import execute
from reprostat._site.publish import check_destination, publish
from reprostat._site.render import render
from reprostat._site.sources import BuildError, Page, Sources


def build(
    sources: Sources,
    out: Path,
    *,
    slugs: Sequence[str] = (),
    full: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: Callable[[str], None] = print,
) -> None:
    """Execute the pages named (or all), render the book and publish it at `out`.

    A page that is not named keeps its last results if they are still valid, or else is left out.
    """
    pages = sources.pages()
    notebooks = {page.slug: page for page in pages if page.is_notebook}
    if unknown := [slug for slug in slugs if slug not in notebooks]:
        raise BuildError(f"there is no chapter {unknown[0]!r}; choose from {', '.join(notebooks)}")
    check_destination(out)
    if scheduler:
        with connected(scheduler):
            report(f"Simulations run on the cluster at {scheduler}")

    cache = NotebookCache(sources.cache)
    executed: dict[str, NotebookNode] = {}
    due = []
    for page in notebooks.values():
        wanted = not slugs or page.slug in slugs
        if kept := cache.get(page, full and wanted):
            executed[page.name] = kept
            report(f"{page.slug}: unchanged")
        elif wanted:
            due.append(page)

    if due:
        cores = jobs or joblib.cpu_count()
        # At full size one study outweighs the rest, so each page gets every core in turn.
        at_once = 1 if full else min(cores, len(due))
        variables = {
            settings.FULL: str(int(full)),
            settings.JOBS: str(cores if at_once == 1 and (full or jobs) else 1),
            settings.SCHEDULER: scheduler or "",
            settings.TERMINAL: _terminal() if at_once == 1 else "",
        }
        stop = threading.Event()

        def run(page: Page) -> None:
            if stop.is_set():
                return
            report(f"{page.slug}: executing")
            start = time.perf_counter()
            executed[page.name] = execute(page, variables, stop)
            cache.put(page, full, executed[page.name])
            done = sum(other.name in executed for other in due)
            report(f"{page.slug}: done in {time.perf_counter() - start:.0f} s ({done}/{len(due)})")

        with ThreadPoolExecutor(at_once) as pool:
            try:
                for finished in as_completed([pool.submit(run, page) for page in due]):
                    finished.result()
            finally:
                stop.set()

    report("Rendering the pages")
    with tempfile.TemporaryDirectory(prefix="reprostat-") as scratch:
        publish(render(sources, pages, executed, Path(scratch)), out)


def _terminal() -> str:
    return os.ttyname(sys.stderr.fileno()) if sys.stderr.isatty() and os.name == "posix" else ""
