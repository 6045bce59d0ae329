"""A forked kernel is as fresh, and as easy to stop, as one started from nothing."""

import sys
import threading

import nbformat
import psutil
import pytest
from nbclient.exceptions import DeadKernelError

from reprostat._site.execute import evaluate
from reprostat._site.kernels import kernel, kernel_server

pytestmark = [
    pytest.mark.site,
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its kernels"),
]
PID = "__import__('os').getpid()"


@pytest.fixture
def server():
    with kernel_server() as running:
        yield running


def start(server, variables=None, stop=None):
    notebook = nbformat.v4.new_notebook()
    return kernel(notebook, variables or {}, stop or threading.Event(), server=server)


def run(client, code):
    client.nb.cells.append(cell := nbformat.v4.new_code_cell(code))
    client.execute_cell(cell, len(client.nb.cells) - 1)
    return cell.outputs


def test_it_shows_what_an_ordinary_kernel_shows(server):
    code = """
import os, pandas, sympy, matplotlib.pyplot as plt
print(os.listdir(), os.environ["PAGE"])
display(pandas.DataFrame([range(30)]), sympy.sqrt(2))
plt.plot([1, 2]);
"""
    outputs = []
    for source in (server, None):
        with start(source, {"PAGE": "toy"}) as client:
            assert evaluate(client, "'sympy' in __import__('sys').modules") == str(bool(source))
            outputs.append(run(client, code))
    assert outputs[0] == outputs[1]
    assert outputs[0][0].text == "[] toy\n"
    assert "image/png" in outputs[0][-1].data


def test_nothing_passes_from_one_page_to_the_next(server):
    unseeded = "numpy.random.random()"
    with start(server, {"PAGE": "first"}) as client:
        run(client, "import numpy; numpy.pi = 3")
        first = evaluate(client, unseeded)
    with start(server) as client:
        run(client, "import numpy, os; assert numpy.pi > 3 and 'PAGE' not in os.environ")
        assert evaluate(client, unseeded) != first


def test_a_stop_ends_a_running_cell_and_the_server_leaves_nothing_behind():
    stop = threading.Event()
    with kernel_server() as server, start(server, stop=stop) as client:
        forked = psutil.Process(int(evaluate(client, PID)))
        parent = forked.parent()
        stop.set()
        with pytest.raises(DeadKernelError):
            run(client, "while True: pass")
    assert not parent.is_running()
    assert not forked.is_running() or forked.status() == psutil.STATUS_ZOMBIE


def test_pages_still_run_when_the_server_has_died(server):
    with start(server) as client:
        parent = psutil.Process(int(evaluate(client, PID))).parent()
    parent.kill()
    with start(server) as client:
        assert evaluate(client, "6 * 7") == "42"
