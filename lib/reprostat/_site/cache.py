"""Keeps executed notebooks under a key made of the page, the library, its data and stores."""

import hashlib
import importlib.metadata
import json
import os
import sys
import uuid
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reprostat._core import settings, stores
from reprostat._site.sources import PACKAGE, Page, Sources


def environment_digest() -> str:
    """A digest of the library's code and data, of Python, and of every installed version."""
    digest = hashlib.sha256(sys.version.encode())
    for path in sorted(PACKAGE.rglob("*")):
        relative = path.relative_to(PACKAGE)
        if path.is_file() and not {"__pycache__", "_sources", "studies"} & set(relative.parts):
            digest.update(f"\0{relative.as_posix()}\0".encode() + path.read_bytes())
    # Importing setuptools puts its own copies of packages on the path, which no kernel sees.
    folders = [folder for folder in sys.path if not folder.endswith("_vendor")]
    packages = importlib.metadata.distributions(path=folders)
    installed = {f"{found.name} {found.version}" for found in packages}
    digest.update("\n".join(sorted(installed)).encode())
    return digest.hexdigest()


class NotebookCache:
    def __init__(self, sources: Sources) -> None:
        self._folder = sources.cache
        self._environment = environment_digest()
        # An installed package is not ours to write in, and its stores belong to its version.
        elsewhere = sources.cache / "studies" / self._environment[:24]
        self.stores = stores.PACKAGED if sources.is_checkout else elsewhere

    def _path(self, page: Page, full: bool) -> Path:
        digest = hashlib.sha256(f"{self._environment}{page.text}".encode())
        files = [*(stores.PACKAGED / page.slug).glob("*"), *(self.stores / page.slug).glob("*")]
        if "stored_results(" in page.text and (data := os.environ.get(settings.DATA)):
            digest.update(settings.DATA.encode())
            files += Path(data).glob("*.csv")
        for file in sorted(set(files)):
            digest.update(f"\0{file.name}\0".encode() + file.read_bytes())
        key = digest.hexdigest()[:24]
        return self._folder / page.name / ("full" if full else "default") / f"{key}.json"

    def get(self, page: Page, full: bool) -> NotebookNode | None:
        try:
            return nbformat.v4.reads(self._path(page, full).read_text(encoding="utf-8"))
        except (OSError, ValueError, AttributeError):
            return None

    def put(self, page: Page, full: bool, notebook: NotebookNode) -> None:
        if environment_digest() != self._environment:
            return  # the library was edited while the page ran, so either version may have made it
        path = self._path(page, full)
        path.parent.mkdir(parents=True, exist_ok=True)
        for outdated in path.parent.glob(f"{'[0-9a-f]' * 24}.json"):
            outdated.unlink(missing_ok=True)
        partial = path.with_suffix(f".{uuid.uuid4().hex}")
        partial.write_text(json.dumps(notebook), encoding="utf-8")
        os.replace(partial, path)
