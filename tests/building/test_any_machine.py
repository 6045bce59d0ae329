"""A build does not depend on whose machine runs it, or from where."""

import stat
import threading

import nbformat
import pytest

from reprostat._site import cache
from reprostat._site.execute import execute
from reprostat._site.sources import Page, Sources, copy_folder

CLOSE = "from reprostat.ledger import Ledger\nledger = Ledger('toy')\n"
TABLE = "# exhibit: Table 1\n# keys: x\n# source: invented\nx,square\n2,4.0\n"


@pytest.mark.site
def test_builds_from_a_folder_that_holds_a_random_py(empty_book, tmp_path):
    (tmp_path / "random.py").write_text("raise ImportError('this is my own random.py')")
    empty_book.write("lib/reprostat/data/printed/toy/table-1.csv", TABLE)
    empty_book.page(empty_book.code(CLOSE + "ledger.compare('Table 1', {2: 4})", "ledger.close()"))
    run = empty_book.build(cwd=tmp_path)
    assert run.returncode == 0, run.stderr


@pytest.mark.site
def test_personal_settings_change_no_result(empty_book, tmp_path, monkeypatch):
    coarse = "import numpy; numpy.set_printoptions(precision=1)"
    startup = tmp_path / "ipython/profile_default/startup"
    startup.mkdir(parents=True)
    (startup / "mine.py").write_text(coarse)
    (tmp_path / "matplotlibrc").write_text("savefig.bbox: tight")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("PYTHONSTARTUP", str(startup / "mine.py"))
    monkeypatch.setenv("MATPLOTLIBRC", str(tmp_path / "matplotlibrc"))
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")  # it would switch an audit's assertions off
    code = "import matplotlib, numpy\n"
    code += "print(numpy.array([3.14]), matplotlib.rcParams['savefig.bbox'], __debug__)"
    empty_book.page(empty_book.code(code))
    page = Page("book/toy", (empty_book.root / "chapters/toy.md").read_text())
    assert execute(page, {}, threading.Event()).cells[-1].outputs[0].text == "[3.14] None True\n"


def test_a_read_only_installation_gives_a_scratch_copy_that_can_be_written(tmp_path):
    inner = tmp_path / "installed/book"
    inner.mkdir(parents=True)
    (inner / "page.md").write_text("text")
    for path, mode in ((inner / "page.md", 0o444), (inner, 0o555), (inner.parent, 0o555)):
        path.chmod(mode)
    copy_folder(inner.parent, tmp_path / "copy")
    copied = [tmp_path / name for name in ("copy", "copy/book", "copy/book/page.md")]
    assert all(path.stat().st_mode & stat.S_IWUSR for path in copied)


def test_a_page_that_ran_while_the_library_changed_is_not_kept(tmp_path, monkeypatch):
    sources, page = Sources(tmp_path, tmp_path / "cache"), Page("book/toy", "text")
    notebooks = cache.NotebookCache(sources)
    monkeypatch.setattr(cache, "environment_digest", lambda: "edited")
    notebooks.put(page, False, nbformat.v4.new_notebook())
    assert notebooks.get(page, False) is None


def test_a_vendored_package_does_not_empty_the_cache(tmp_path, monkeypatch):
    before = cache.environment_digest()
    for folder, counts in (("_vendor", False), ("site-packages", True)):
        record = tmp_path / folder / "walrus-1.dist-info"
        record.mkdir(parents=True)
        (record / "METADATA").write_text("Name: walrus\nVersion: 1\n")
        monkeypatch.syspath_prepend(record.parent)
        assert (cache.environment_digest() != before) == counts
