"""`reprostat build` on a one-chapter book, run from a copy of the library that the tests edit."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.site, pytest.mark.xdist_group("tiny book")]
ROOT = Path(__file__).resolve().parents[2]
HEADER = (ROOT / "book/primer.md").read_text("utf-8").partition("# A primer")[0]

TABLE = "# exhibit: Table 1\n# keys: x\n# source: invented\nx,square\n2,4.0\n3,9.5\n"
COMPARE = 'ledger.compare("Table 1", {x: x ** POWER for x in (2, 3)})'
FINDING = 'ledger.finding("nine", "3 * 3 <b>is</b> $9$.", covers={"Table 1": "x=3, *"}, cause=None)'
START = (
    "from reprostat.ledger import Ledger\nfrom reprostat.toy import POWER\nledger = Ledger('toy')"
)
CELLS = [START, COMPARE, FINDING, "ledger.close()"]


class Book:
    def __init__(self, root):
        self.root, self.out = root, root / "site"
        shutil.copytree(ROOT / "lib", root / "lib", dirs_exist_ok=True)
        for folder in ("book/_ext", "book/_static"):
            shutil.copytree(ROOT / folder, root / folder)
        for name in ("_config.yml", "book/references.bib"):
            shutil.copy(ROOT / name, root / name)
        self.write(
            "_toc.yml", "format: jb-book\nroot: book/scoreboard\nchapters:\n- file: chapters/toy"
        )
        self.write(
            "book/scoreboard.md", "# Scores\n\n<!-- the build writes the scoreboard here -->"
        )
        self.reset()

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def reset(self):
        self.write("lib/reprostat/toy.py", "POWER = 2\n")
        self.write("lib/reprostat/data/printed/toy/table-1.csv", TABLE)
        self.chapter(CELLS)

    def chapter(self, cells, prose="The power is {eval}`POWER`."):
        code = "".join(f"```{{code-cell}} ipython3\n{cell}\n```\n\n" for cell in cells)
        self.write("chapters/toy.md", f"{HEADER}# Toy\n\n{code}{prose}\n")

    def build(self, *arguments):
        command = [sys.executable, "-m", "reprostat", "build", "--out", self.out, *arguments]
        environment = os.environ | {"PYTHONPATH": str(self.root / "lib")}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    def files(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("book"))
    run = book.build()
    assert run.returncode == 0, run.stderr
    return book


@pytest.fixture
def book(built):
    built.reset()
    return built


def test_publishes_the_ledger_and_keeps_text_as_text(book):
    entries = json.loads((book.out / "ledger.json").read_text("utf-8"))
    assert [(e["computed"], e["verdict"]) for e in entries] == [(4, "reproduced"), (9, "differs")]
    chapter = (book.out / "chapters/toy.html").read_text("utf-8")
    assert "The power is 2." in chapter
    for page in (chapter, (book.out / "book/scoreboard.html").read_text("utf-8")):
        assert "3 * 3 &lt;b&gt;is&lt;/b&gt; $9$." in page


def test_an_unchanged_chapter_is_not_executed_again(book):
    assert "toy: unchanged" in book.build().stdout


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (
            [START, COMPARE, "ledger.close()"],
            "cell 3 (chapters/toy.md, line 27): LedgerError: 1 diff",
        ),
        ([START, COMPARE, FINDING.replace("x=3", "x=2")], "covers no differing cell"),
        ([START, "ledger.close()"], "no verdict for Table 1"),
        (CELLS[:3], "no cell ends with close()"),
        ([*CELLS, COMPARE], "after close()"),
        ([START, COMPARE, f"{FINDING}\nledger.close()"], "no cell shows finding-nine"),
        ([*CELLS, "import warnings; warnings.warn('odd')"], "wrote to standard error"),
        ([*CELLS, "import os; os._exit(1)"], "toy, cell 5"),
    ],
    ids=[
        "finding removed",
        "idle finding",
        "table skipped",
        "open",
        "late",
        "hidden",
        "stderr",
        "crash",
    ],
)
def test_a_faulty_chapter_stops_the_build_and_leaves_the_site(book, cells, message):
    before = book.files()
    book.chapter(cells)
    run = book.build()
    assert run.returncode == 1
    assert message in run.stderr
    assert book.files() == before


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("lib/reprostat/toy.py", "POWER = 2.1\n"),
        ("lib/reprostat/data/printed/toy/table-1.csv", TABLE.replace("4.0", "4.1")),
    ],
    ids=["our value", "the printed value"],
)
def test_a_value_nudged_in_the_library_is_never_served_stale(book, name, text):
    book.write(name, text)
    run = book.build()
    assert run.returncode == 1
    assert "Table 1, x=2, square: printed 4." in run.stderr


def test_a_sphinx_warning_stops_the_build(book):
    book.chapter(CELLS, prose="See {ref}`nowhere`.")
    run = book.build()
    assert run.returncode == 1
    assert "nowhere" in run.stderr


def test_an_unknown_chapter_lists_the_known_ones(book):
    assert "no chapter 'tyo'; choose from toy" in book.build("tyo").stderr
