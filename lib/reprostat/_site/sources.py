"""Finds the book's sources, in a checkout or inside the installed package."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs
import yaml

PACKAGE = Path(__file__).resolve().parents[1]
_LITTER = shutil.ignore_patterns("__pycache__", ".ipynb_checkpoints", "*.ipynb")


class BuildError(Exception):
    """The book cannot be built. The message is for the user."""


@dataclass(frozen=True)
class Page:
    name: str  # as in _toc.yml, such as "chapters/weibull-records"
    text: str

    @property
    def slug(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def is_chapter(self) -> bool:
        return self.name.startswith("chapters/")

    @property
    def is_notebook(self) -> bool:
        return self.text.startswith("---\njupytext:")

    @property
    def title(self) -> str:
        headings = (line[2:] for line in self.text.splitlines() if line.startswith("# "))
        return next(headings, self.slug)


@dataclass(frozen=True)
class Sources:
    root: Path
    cache: Path

    @classmethod
    def locate(cls) -> "Sources":
        root = PACKAGE / "_sources"
        cache = platformdirs.user_cache_path("reprostat", appauthor=False)
        if not root.is_dir():
            root = PACKAGE.parents[1]
            cache = root / "_build" / "cache"
        return cls(root, Path(os.environ.get("REPROSTAT_CACHE") or cache))

    @property
    def bibliography(self) -> Path:
        return self.root / "book" / "references.bib"

    def pages(self) -> list[Page]:
        """Every page, in reading order."""
        contents = yaml.safe_load((self.root / "_toc.yml").read_text(encoding="utf-8"))
        return [
            Page(name, (self.root / f"{name}.md").read_text(encoding="utf-8"))
            for name in [contents["root"], *_listed_files(contents)]
        ]

    def copy_to(self, folder: Path) -> None:
        for name in ("book", "chapters"):
            # Modes are not copied: an installed package may be read-only.
            shutil.copytree(
                self.root / name, folder / name, ignore=_LITTER, copy_function=shutil.copyfile
            )
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(self.root / name, folder / name)


def _listed_files(node: dict[str, Any]) -> list[str]:
    children = [child for key in ("parts", "chapters", "sections") for child in node.get(key, [])]
    own = [node["file"]] if "file" in node else []
    return own + [name for child in children for name in _listed_files(child)]
