"""Executes the pages that have no valid results in the cache, side by side."""

import os
import re
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from pathlib import Path

import joblib
from nbformat import NotebookNode

from reprostat._core import settings
from reprostat._site.cache import NotebookCache
from reprostat._site.execute import execute
from reprostat._site.kernels import KernelServer, kernel_server
from reprostat._site.sources import Page, Sources


def select(pages: list[Page], slugs: Sequence[str]) -> list[Page]:
    """The pages named, or all of them."""
    known = [page.slug for page in pages]
    if unknown := [slug for slug in slugs if slug not in known]:
        raise ValueError(f"there is no chapter {unknown[0]!r}; choose from {', '.join(known)}")
    return [page for page in pages if not slugs or page.slug in slugs]


def execute_pages(
    sources: Sources,
    pages: list[Page],
    *,
    full: bool = False,
    resume: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: Callable[[str], None],
) -> dict[str, NotebookNode]:
    cache = NotebookCache(sources)
    executed = {
        page.name: kept
        for page in pages
        if not (full and _has_stores(page)) and (kept := cache.get(page, full))
    }
    due = [page for page in pages if page.name not in executed]
    for page in pages:
        if page not in due:
            report(f"{page.slug}: unchanged")

    cores = jobs or joblib.cpu_count()
    # At full size one study outweighs the rest, so each page gets every core in turn.
    at_once = 1 if full else max(1, min(cores, len(due)))
    renewal = settings.RESUME if resume else settings.RENEW
    variables = {
        settings.STORE_MODE: renewal if full else settings.CHECK,
        settings.STORES: str(cache.stores.resolve()),
        settings.FULL: str(int(full)),
        settings.JOBS: str(cores if at_once == 1 and (full or jobs) else 1),
        settings.SCHEDULER: scheduler or "",
        settings.TERMINAL: _terminal() if at_once == 1 else "",
    }
    if data := os.environ.get(settings.DATA):
        variables[settings.DATA] = str(Path(data).resolve())  # a kernel starts in another folder
    stop = threading.Event()

    def run(page: Page, server: KernelServer | None) -> None:
        if stop.is_set():
            return
        report(f"{page.slug}: executing")
        start = time.perf_counter()
        executed[page.name] = execute(page, variables | {settings.PAGE: page.slug}, stop, server)
        # With its stores renewed, a page is what a plain build would now make of it.
        same_size = _has_stores(page) and "run_size(" not in page.text
        cache.put(page, full and not same_size, executed[page.name])
        done = sum(other.name in executed for other in due)
        report(f"{page.slug}: done in {time.perf_counter() - start:.0f} s ({done}/{len(due)})")

    serving = kernel_server() if len(due) > at_once else nullcontext()
    with serving as server, ThreadPoolExecutor(at_once) as pool:
        try:
            for finished in as_completed([pool.submit(run, page, server) for page in due]):
                finished.result()
        finally:
            stop.set()
    return executed


def _has_stores(page: Page) -> bool:
    return bool(re.search(r"\bstored_(study|studies|results)\(", page.text))


def _terminal() -> str:
    return os.ttyname(sys.stderr.fileno()) if sys.stderr.isatty() and os.name == "posix" else ""
