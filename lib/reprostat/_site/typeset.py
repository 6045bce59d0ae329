"""Runs Jupyter Book, on only the pages that have changed where that gives the same site."""

import filecmp
import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from filelock import FileLock

from reprostat._site.cache import environment_digest
from reprostat._site.sources import BuildError

# What other pages can show or link to: headings, labels and citations.
_SHARED = re.compile(r"^#+ .*|^:(?:label|name):.*|^\(.*\)=$|^```\{[a-z-]+\}.*|\{cite.*?`.*?`", re.M)
_PAGES = (".md", ".ipynb")


def typeset(pages: Path, workshop: Path) -> Path:
    """Return the site made from the folder `pages`. Any warning from Sphinx is an error.

    Sphinx works in `workshop`, which is kept for the next build.
    """
    files = sorted(path.relative_to(pages) for path in pages.rglob("*") if path.is_file())
    structure, finished = _structure(pages, files), workshop / "finished.txt"
    workshop.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(workshop.with_suffix(".lock")):
        reusable = finished.exists() and finished.read_text() == structure
        if workshop.exists() and not reusable:
            shutil.rmtree(workshop)
        # Sphinx warns only once about a page, so a run that fails must not be built upon.
        finished.unlink(missing_ok=True)
        for name in files:
            if not (reusable and filecmp.cmp(pages / name, workshop / name, shallow=False)):
                (workshop / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(pages / name, workshop / name)
        _run_sphinx(workshop)
        _drop_unused_images(workshop / "_build" / "html")
        finished.write_text(structure)
        return Path(shutil.copytree(workshop / "_build" / "html", pages / "_build" / "html"))


def _structure(pages: Path, files: list[Path]) -> str:
    """A digest of everything by which one file can change another's page."""
    digest = hashlib.sha256(environment_digest().encode())
    for name in files:
        content = (pages / name).read_bytes()
        if name.suffix in _PAGES:
            content = "\n".join(_SHARED.findall(_prose(name, content.decode()))).encode()
        digest.update(f"\0{name.as_posix()}\0".encode() + content)
    return digest.hexdigest()


def _prose(name: Path, text: str) -> str:
    if name.suffix == ".md":
        return text
    cells = json.loads(text)["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")


def _run_sphinx(folder: Path) -> None:
    # -P keeps the user's folder, which may hold a random.py, off the import path.
    launch = [sys.executable, "-P", "-m", "reprostat._site.launch_sphinx"]
    run = subprocess.run(
        [*launch, "build", str(folder), "-W", "-n", "--keep-going", "-q"],
        capture_output=True,
        text=True,
        errors="replace",
    )
    if run.returncode:
        report = re.sub(r"\x1b\[[0-9;]*m", "", run.stderr).replace(f"{folder.resolve()}/", "")
        warnings = [line for line in report.splitlines() if re.search("WARNING|ERROR", line)]
        raise BuildError("the pages do not render:\n" + ("\n".join(warnings) or report))


def _drop_unused_images(site: Path) -> None:
    html = b"".join(page.read_bytes() for page in site.rglob("*.html"))
    used = {name.decode() for name in re.findall(rb'_images/([^"]+)"', html)}
    for image in site.glob("_images/*"):
        if image.name not in used:
            image.unlink()
