"""What every chapter with a lesson and an audit must offer."""

import re
import threading

import nbformat
import pytest
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from reprostat._core.stores import PACKAGED
from reprostat._site import execute
from reprostat._site.kernels import _ThisPython

pytestmark = pytest.mark.site

SECTIONS = [
    "Do the conclusions stand?",
    "Beyond the paper",
    "On your own data",
    "Summary",
    "Further reading",
    "Exercises",
]
# A student's edit: every measurement in every data set moves by up to 1%, and every seed changes.
CHANGES = """\
import numpy, reprostat
def changed(name, load=reprostat.data.load, rng=numpy.random.default_rng(1)):
    data = load(name)
    for column in data.select_dtypes("float"):
        data[column] *= 1 + rng.uniform(-0.01, 0.01, len(data))
    return data
def reseeded(seed=None, make=numpy.random.default_rng):
    return make(seed + 1 if isinstance(seed, int) else seed)
reprostat.data.load, numpy.random.default_rng = changed, reseeded
"""


def download(site, name):
    return nbformat.read(site / f"_sources/{name}.ipynb", as_version=4)


def test_has_the_parts_of_a_lesson(lesson):
    text = lesson.text.partition('+++ {"tags": ["audit"]}')[0]
    assert [title for title in re.findall(r"^## (.*)", text, re.M) if title in SECTIONS] == SECTIONS
    assert text.count("```{hint}") >= text.count("```{exercise}") >= 6
    assert text.count("rs.Check(") >= 2
    assert "slider(" in text
    assert "run_size(" not in lesson.text


def test_runs_alone_after_a_students_changes(lesson, site, tmp_path, monkeypatch):
    monkeypatch.delenv("REPROSTAT_DATA", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    notebook = download(site, lesson.name)
    code, whole = (
        [cell.source for cell in nb.cells[1:] if cell.cell_type == "code"]  # past the set-up
        for nb in (notebook, download(site, lesson.audit_name))
    )
    assert code == whole[: len(code)] != whole  # so nbval has checked it unchanged
    notebook.cells.insert(0, nbformat.v4.new_code_cell(CHANGES))
    manager = AsyncKernelManager(kernel_spec_manager=_ThisPython())
    NotebookClient(notebook, km=manager).execute(cwd=tmp_path, cleanup_kc=True)
    assert notebook.cells[0].execution_count == 1


def test_has_the_same_verdicts_without_the_papers_data(chapter_with_data, entries_of):
    run = execute.execute(chapter_with_data, {"REPROSTAT_DATA": ""}, threading.Event())
    without = run.metadata[execute.METADATA_KEY]["entries"]
    verdicts = [entry["verdict"] for entry in entries_of(chapter_with_data)]
    assert [entry["verdict"] for entry in without] == verdicts


def test_every_store_is_in_use(notebook_page):
    names = re.findall(rf'"{notebook_page.slug}/([^"]+)"', notebook_page.text)
    used = "|".join(re.sub(r"\{[^}]*\}", ".+", name) for name in names)
    stores = (PACKAGED / notebook_page.slug).glob("*")
    assert [store.name for store in stores if not re.fullmatch(used, store.stem)] == []
