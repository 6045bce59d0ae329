"""Starts kernels of this Python, free of the user's start-up files, and ends them when told to."""

import asyncio
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from nbclient import NotebookClient
from nbformat import NotebookNode

_LAUNCHER = [sys.executable, "-m", "ipykernel_launcher"]
# Pages run side by side, and threaded linear algebra would only fight over the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Jupyter sets these for a kernel, but too late for the packages that the server has loaded.
_SET_BY_JUPYTER = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
}


class KernelServer:
    """The build's end of `kernel_server`, which saves each page two seconds of imports."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process, self._turn = process, threading.Lock()

    def fork(self, **request: Any) -> int | None:
        """The new kernel's process id, or None if the server has ended."""
        requests, answers = self._process.stdin, self._process.stdout
        with self._turn, suppress(BrokenPipeError, ValueError):
            if requests and answers:
                print(json.dumps(request), file=requests, flush=True)
                return int(answers.readline())
        return None


@contextmanager
def kernel_server() -> Iterator[KernelServer | None]:
    """Only Linux can safely fork a process that has loaded these packages."""
    if sys.platform != "linux":
        yield None
        return
    with tempfile.TemporaryDirectory() as profile:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "reprostat._site.kernel_server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=_environment(_SET_BY_JUPYTER, Path(profile)),
            start_new_session=True,  # Ctrl-C is for the build, which then ends its kernels
        )
        try:
            yield KernelServer(process)
        finally:
            process.communicate()  # the end of its input ends it


class _ForkedProcess(psutil.Process):
    """What Jupyter asks of a `Popen`, for a process that is the server's child and not ours."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    def wait(self, timeout: float | None = None) -> int:
        return 0  # Jupyter waits only once `poll` has seen the end


class _Forked(LocalProvisioner):
    server: KernelServer

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        arguments = cmd[len(_LAUNCHER) :]
        pid = self.server.fork(arguments=arguments, cwd=options["cwd"], env=options["env"])
        if pid is None:
            return await super().launch_kernel(cmd, **options)
        self.process, self.pid, self.pgid = _ForkedProcess(pid), pid, pid
        return self.connection_info


class _ThisPython(KernelSpecManager):
    """Ignores installed kernels: a user's own "python3" may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        arguments = ["-f", "{connection_file}", "--log-level=ERROR"]
        return KernelSpec(argv=[*_LAUNCHER, *arguments], language="python")


@contextmanager
def kernel(
    notebook: NotebookNode,
    variables: Mapping[str, str],
    stop: threading.Event,
    folder: Path | None = None,
    server: KernelServer | None = None,
) -> Iterator[NotebookClient]:
    """A kernel for the notebook, working in `folder` or in an empty one."""
    manager = AsyncKernelManager(kernel_spec_manager=_ThisPython())
    if server:
        manager.provisioner = forked = _Forked(kernel_spec=manager.kernel_spec, parent=manager)
        forked.server = server
    client = NotebookClient(notebook, km=manager, record_timing=False, coalesce_streams=True)
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryDirectory() as profile:
        environment = _environment(variables, Path(profile))
        with (
            client.setup_kernel(cwd=str(folder or empty), env=environment, cleanup_kc=True),
            _ended_by(stop, manager),
        ):
            yield client


def _environment(variables: Mapping[str, str], profile: Path) -> dict[str, str]:
    """The user's environment, less the start-up files and settings that could change a result."""
    (profile / "matplotlibrc").touch()
    neutral = {"IPYTHONDIR": str(profile), "MATPLOTLIBRC": str(profile / "matplotlibrc")}
    personal = ("PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE", "MPLBACKEND")
    kept = {name: value for name, value in os.environ.items() if name not in personal}
    return {**_ONE_THREAD, **kept, **variables, **neutral}


@contextmanager
def _ended_by(stop: threading.Event, manager: AsyncKernelManager) -> Iterator[None]:
    """End the kernel and its workers once `stop` is set, even in the middle of compiled code."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.1):
            if stop.is_set() and manager.provisioner:
                with suppress(OSError):  # it has just ended by itself
                    asyncio.run(manager.provisioner.terminate())
                return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
