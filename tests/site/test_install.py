"""The installed package builds the book outside a checkout."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.site
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def from_git(install, tmp_path):
    # A repository of the working tree, so that uncommitted work is tested too.
    repository = tmp_path / "repository"
    for folder in ("lib", "book", "chapters"):
        shutil.copytree(ROOT / folder, repository / folder)
    for name in ("pyproject.toml", "README.md", "LICENSE", "_config.yml", "_toc.yml", ".gitignore"):
        shutil.copy(ROOT / name, repository)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run([*git, *command], check=True)
    return install(f"reprostat[book] @ git+{repository.as_uri()}")


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_builds_outside_the_checkout(source, request, tmp_path):
    scripts = request.getfixturevalue(source)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run = subprocess.run(
        [scripts / "reprostat", "build", "exponential-families", "--out", "my site"],
        cwd=tmp_path,
        env=environment | {"REPROSTAT_CACHE": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert "exponential-families: done" in run.stdout
    page = (tmp_path / "my site/chapters/exponential-families.html").read_text("utf-8")
    assert ".197755" in page
    entries = json.loads((tmp_path / "my site/ledger.json").read_text("utf-8"))
    assert sum(entry["exhibit"] == "Table A" for entry in entries) == 99 * 4 * 2
