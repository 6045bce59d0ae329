"""The release and the latest commit in turn: a cold build, rebuilds, and the weight of a lesson.

Both run in this environment, without the papers' data. Nothing is cached at first, not even
compiled code. It needs git's history and Chromium, and takes about eight minutes.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from commits import RELEASE, extract

EDITED = ["polyhedral-designs", "covid-arima", "weibull-records"]  # quick, middling and slow


def build_seconds(book):
    own = {name: value for name, value in os.environ.items() if not name.startswith("REPROSTAT_")}
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "reprostat", "build"],
        cwd=book,
        env=own | {"PYTHONPATH": str(book / "lib")},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return time.perf_counter() - start


def rebuild_seconds(book, slug):
    with (book / "chapters" / f"{slug}.md").open("a", encoding="utf-8") as chapter:
        chapter.write("\nOne more sentence.\n")
    return build_seconds(book)


def report(work, released, latest):
    print(f"{work:<32}{released:7.1f} s{latest:7.1f} s{latest / released:7.2f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        books = [extract(commit, Path(scratch, commit)) for commit in (RELEASE, "HEAD")]
        print(f"{'':<32}{RELEASE:>9}{'HEAD':>9}{'ratio':>7}")
        report("cold build", *map(build_seconds, books))
        for slug in EDITED:
            report(f"after editing {slug}", *(rebuild_seconds(book, slug) for book in books))
        sites = [book / "_build" / "html" for book in books]
        subprocess.run([sys.executable, Path(__file__).with_name("page_weight.py"), *sites])
