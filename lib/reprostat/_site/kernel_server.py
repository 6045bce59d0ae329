"""A process that imports the slow packages once, and forks a fresh kernel for each request.

It reads one request a line, as JSON, and answers with the kernel's process id.
"""

import gc
import json
import os
import sys
from importlib import import_module
from typing import Any

# Not pandas, which decides as it is imported whether it is in a notebook.
_PRELOADED = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.backends.backend_agg",
    "matplotlib.figure",
    "scipy.signal",
    "scipy.stats",
    "sympy",
)


def serve() -> None:
    gc.set_threshold(200_000)  # imports and figures make many objects that last
    for name in _PRELOADED:
        import_module(name)
    gc.freeze()  # no kernel need look for garbage among these
    for line in sys.stdin:
        if child := os.fork():
            print(child, flush=True)
        else:
            _become_kernel(json.loads(line))
            return


def _become_kernel(request: dict[str, Any]) -> None:
    from ipykernel.kernelapp import IPKernelApp
    from numpy import random

    os.setsid()  # so that a signal reaches the kernel's workers too
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    os.chdir(request["cwd"])
    os.environ.update(request["env"])
    random.seed()  # noqa: NPY002 (else unseeded code would look repeatable)
    IPKernelApp.launch_instance(request["arguments"], parent_handle=os.getppid())


if __name__ == "__main__":
    serve()
