"""Puts a finished site in place without harming anything that the build did not write."""

import hashlib
import json
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from reprostat._site.sources import BuildError

# Maps each file that the build wrote to the digests that it may have.
MANIFEST = ".reprostat-site.json"


def check_destination(out: Path) -> dict[str, list[str]]:
    """Return the manifest of the site at `out`, or refuse a folder that is not ours to replace."""
    if not out.exists():
        return {}
    if not out.is_dir():
        raise BuildError(f"{out} is a file: choose a folder with --out")
    if not any(out.iterdir()):
        return {}
    try:
        files = json.loads((out / MANIFEST).read_text(encoding="utf-8"))["files"]
        written = {str(name): list(digests) for name, digests in files.items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise BuildError(
            f"{out} holds files that reprostat did not write: choose a new or empty folder"
        ) from None
    for name, digests in written.items():
        path = out / name
        if not path.resolve().is_relative_to(out.resolve()):
            raise BuildError(f"{path} leads outside the site: choose a new or empty folder")
        if path.exists() and not (path.is_file() and _digest(path) in digests):
            raise BuildError(f"{path} was edited after the last build: move or delete it first")
    return written


def publish(site: Path, out: Path) -> None:
    """Replace the last build's files with the new ones. Files that the user added stay."""
    old = check_destination(out)
    new = {p.relative_to(site).as_posix(): [_digest(p)] for p in site.rglob("*") if p.is_file()}
    for name in new.keys() - old.keys():
        if (out / name).exists():
            raise BuildError(f"{out / name} is in the way of a new page: move or delete it first")
    out.mkdir(parents=True, exist_ok=True)
    # Both versions count as ours until the end, so that an interrupted build can be run again.
    _write_manifest(out, {name: old.get(name, []) + new.get(name, []) for name in old | new})
    with tempfile.TemporaryDirectory(dir=out, prefix=".incoming-") as incoming:
        # A full disk shows itself here, before any page is replaced.
        shutil.copytree(site, incoming, dirs_exist_ok=True)
        for name in new:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            os.replace(Path(incoming, name), out / name)
    for name in old.keys() - new.keys():
        (out / name).unlink(missing_ok=True)
        with suppress(OSError):
            (out / name).parent.rmdir()
    _write_manifest(out, new)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _write_manifest(out: Path, files: dict[str, list[str]]) -> None:
    partial = out / f"{MANIFEST}.partial"
    partial.write_text(json.dumps({"format": 1, "files": files}, sort_keys=True), encoding="utf-8")
    os.replace(partial, out / MANIFEST)
