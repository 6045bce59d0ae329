"""The homework that `reprostat course --homework KEY` sets."""

import itertools
import math
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbgrader.api import Gradebook

from reprostat._cli.main import main
from reprostat._course.homework import CONFIG, assignment
from reprostat._site.sources import Sources

pytestmark = pytest.mark.site
KEY = "a walrus in the reading room"
QUICK = "markov-runs"


def answers(notebook):
    text = "\n".join(cell.source for cell in notebook.cells)
    return dict(re.findall(r"np\.asarray\((\w+), dtype=float\), (\S+), rtol", text))


def test_the_answers_depend_on_the_key(taught):
    """Setting the homework also runs its private check of the answers by a second route."""
    classes = [answers(assignment(Sources.locate(), taught, f"key {n}")) for n in range(12)]
    assert len(classes[0]) >= 3
    for name in classes[0]:
        pairs = list(itertools.combinations((float(found[name]) for found in classes), 2))
        shared = sum(math.isclose(*pair, rel_tol=1e-3) for pair in pairs)
        # An answer that is a count will sometimes recur, but copying should mostly fail.
        assert shared <= len(pairs) / 5, name


def test_the_same_key_gives_the_same_ten_marks(taught):
    first, second = (assignment(Sources.locate(), taught, KEY) for _ in range(2))
    assert nbformat.writes(first) == nbformat.writes(second)
    points = [cell.metadata.nbgrader.get("points") for cell in first.cells]
    announced = re.findall(
        r"^## Problem \d \((\d) marks?\)", "\n".join(c.source for c in first.cells), re.M
    )
    assert [mark for mark in points if mark] == [int(mark) for mark in announced]
    assert sum(filter(None, points)) == 10


def test_the_teachers_copy_passes_its_own_tests(taught):
    cells = assignment(Sources.locate(), taught, KEY).cells
    names = {}
    exec("\n".join(cell.source for cell in cells if cell.cell_type == "code"), names)
    for name, value in answers(nbformat.v4.new_notebook(cells=cells)).items():
        assert names[name] == pytest.approx(float(value), rel=1e-6)  # it is kept to seven digits


def test_the_whole_round_with_nbgrader(tmp_path, site, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)  # for alembic
    assert main(["course", str(tmp_path), QUICK, "--no-pdf", "--homework", KEY]) == 0
    course = tmp_path / "homework"

    def nbgrader(*arguments):
        subprocess.run([sys.executable, "-m", "nbgrader", *arguments], cwd=course, check=True)

    nbgrader("generate_assignment", QUICK)
    source, release = (course / f"{step}/{QUICK}/{QUICK}.ipynb" for step in ("source", "release"))
    right = answers(nbformat.read(source, as_version=4))
    given = release.read_text("utf-8")
    assert [text for text in (*right.values(), "SOLUTION", "geometric wait") if text in given] == []
    everything = (path for path in tmp_path.rglob("*") if path.is_file())
    assert [path for path in everything if KEY.encode() in path.read_bytes()] == []

    slipped = right | {"mean_faults": 1.01 * float(right["mean_faults"])}
    other_class = answers(assignment(Sources.locate(), page_of(QUICK), "last year"))
    for student, values in {"right": right, "slipped": slipped, "copied": other_class}.items():
        notebook = nbformat.read(release, as_version=4)
        for cell in notebook.cells:
            if asked := re.match(r"# Set `(\w+)`", cell.source):
                cell.source = f"{asked[1]} = {values[asked[1]]}"
        shutil.copytree(release.parent, course / "submitted" / student / QUICK)
        nbformat.write(notebook, course / "submitted" / student / QUICK / release.name)
    nbgrader("autograde", QUICK)
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        marks = {work.student_id: work.code_score for work in book.assignment_submissions(QUICK)}
    assert marks == {"right": 8, "slipped": 5, "copied": 0}


def test_marking_stops_where_the_library_is_missing(tmp_path):
    (tmp_path / "nbgrader_config.py").write_text(CONFIG)
    hidden = "import sys; sys.modules['reprostat'] = None"
    start = "from nbgrader.apps.nbgraderapp import main; main()"
    command = [sys.executable, "-c", f"{hidden}; {start}", "autograde", QUICK]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert "Install the course's .whl file" in run.stderr


def page_of(slug):
    return next(page for page in Sources.locate().pages() if page.slug == slug)
