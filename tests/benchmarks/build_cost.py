"""Runs a command, and reports its time and the peak memory of all its processes together.

Usage: build_cost.py reprostat build arch-sieve-bootstrap --full
Memory is the proportional set size, which counts a shared library once. It needs Linux.
"""

import contextlib
import sys
import time

import psutil


def megabytes(root):
    total = 0
    with contextlib.suppress(psutil.NoSuchProcess):
        for process in [root, *root.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                total += process.memory_full_info().pss
    return total / 1e6


def main(command):
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command)
    while process.poll() is None:
        peak = max(peak, megabytes(process))
        time.sleep(0.5)
    print(f"{time.perf_counter() - start:.0f} s, and at most {peak:.0f} MB")
    return process.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
