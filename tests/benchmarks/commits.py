"""Unpacks a commit, so that a benchmark can run the release beside today's code."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

RELEASE = "acce31c"
ROOT = Path(__file__).resolve().parents[2]


def extract(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"this benchmark needs commit {commit}: use a clone with its full history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder
