"""What the commands that execute the book share."""

import argparse
import gc
import importlib.util
import sys
from collections.abc import Callable

BUILD_FAILED = 1
_BOOK_EXTRA = ("jupyter_book", "jupytext", "filelock", "hatchling", "sphinx_revealjs", "pypdf")


def report(line: str) -> None:
    print(f"{line}\n", end="", flush=True)  # one write, so that threads do not mix their lines


def with_book(command: Callable[[argparse.Namespace], None]) -> Callable[[argparse.Namespace], int]:
    """Wrap a command that needs the `book` extra, and that can fail in a chapter."""

    def wrapped(options: argparse.Namespace) -> int:
        if not all(importlib.util.find_spec(name) for name in _BOOK_EXTRA):
            raise ValueError(
                'this needs the `book` extra: pip install ".[book]" in a clone, or else '
                'pip install "WHEEL[book]" with the path of the wheel'
            )
        gc.set_threshold(200_000)  # the notebooks are many small objects, and none is garbage
        from reprostat._site.sources import BuildError

        try:
            command(options)
        except BuildError as error:
            print(f"reprostat: {error}", file=sys.stderr)
            return BUILD_FAILED
        return 0

    return wrapped
