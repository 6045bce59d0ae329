"""The ARCH paper's whole study, by the released library and by this one, on two processes.

The study is four tables of four methods, with 1,000 resamples and 1,000 true futures in each run.
Times include starting Python and its workers, but not compiling. It needs Linux and git's history.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from build_cost import megabytes
from commits import RELEASE, ROOT, extract

DESIGNS = [(300, 0), (1000, 0), (300, 0.05), (1000, 0.05)]  # returns, and the contaminated share
ORDERS = {"usb": 2, "sb": None, "rsb": None, "rusb": 2}
LEADS = np.array([1, 5, 10, 15, 20])
LEVEL = 950 / 1001  # the 950th of 1,000 values


def shocks(rng, size, contamination):
    wild = rng.random(size) < contamination
    return rng.standard_normal(size) * np.where(wild, np.sqrt(10), 1)


def arch_path(errors, last=0.0, before=0.0):
    returns, variances = [], []
    for error in errors:
        variance = 0.1 + 0.2 * last**2 + 0.15 * before**2
        last, before = variance**0.5 * error, last
        returns.append(last)
        variances.append(variance + 0 * error)
    return np.array([returns, variances])


def one_run(rng, predict_arch, n, contamination):
    """The true futures' quantiles, and each method's coverages and lengths, by lead."""
    y = arch_path(shocks(rng, 200 + n, contamination).tolist())[0, 200:]
    futures = arch_path(shocks(rng, (20, 1000), contamination), y[-1], y[-2])[:, LEADS - 1]
    rows = [*np.quantile(futures, [0.025, 0.95, 0.975], axis=2).reshape(-1, len(LEADS))]
    for method, order in ORDERS.items():
        fit = predict_arch(
            y, ahead=20, method=method, order=order, n_resamples=1000, mean=0, rng=rng
        )
        half_width = fit.interval(LEVEL).high[LEADS - 1]
        variance_limit = fit.volatility.interval(LEVEL).high[LEADS - 1] ** 2
        rows += [np.mean(abs(futures[0]) <= half_width[:, None], axis=1), 2 * half_width]
        rows += [np.mean(futures[1] <= variance_limit[:, None], axis=1), variance_limit]
    return rows


def run_study(runs, output):
    import reprostat as rs  # only now has PYTHONPATH chosen the library

    if not Path(rs.__file__).is_relative_to(os.environ["PYTHONPATH"]):
        sys.exit(f"the wrong library was imported: {rs.__file__}")
    tables = [
        rs.simulate(one_run, runs, rng=seed, args=(rs.predict_arch, *design), jobs=2).values
        for seed, design in enumerate(DESIGNS)
    ]
    np.save(output, tables)


def children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(library, runs, output):
    """Wall seconds, CPU seconds and peak megabytes of the study, with all its processes."""
    command = [sys.executable, __file__, "--runs", str(runs), "--save", str(output)]
    settings = os.environ | {"PYTHONPATH": str(library), "OPENBLAS_NUM_THREADS": "1"}
    start, cpu_before, peak = time.perf_counter(), children_cpu_seconds(), 0
    process = subprocess.Popen(command, env=settings)
    while process.poll() is None:
        peak = max(peak, megabytes(psutil.Process(process.pid)))
        time.sleep(0.25)
    if process.returncode:
        sys.exit(f"the study failed with the library in {library}")
    return np.array([time.perf_counter() - start, children_cpu_seconds() - cpu_before, peak])


def compare(runs, folder):
    print(f"{len(DESIGNS)} tables of {runs:,} runs")
    print(f"{'':<10}{'wall s':>9}{'CPU s':>9}{'peak MB':>9}")
    costs, results, output = [], [], folder / "results.npy"
    libraries = {RELEASE: extract(RELEASE, folder) / "lib", "current": ROOT / "lib"}
    for name, library in libraries.items():
        measure(library, 2, output)  # compiles
        costs.append(measure(library, runs, output))
        results.append(np.load(output))
        print(f"{name:<10}" + "".join(f"{cost:>9.1f}" for cost in costs[-1]), flush=True)
    print(f"{'ratio':<10}" + "".join(f"{ratio:>9.2f}" for ratio in costs[1] / costs[0]))
    print(f"largest difference in {results[0].size:,} results: {np.ptp(results, axis=0).max():.1e}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="runs for each table")
    parser.add_argument("--save", help=argparse.SUPPRESS)  # how the script runs one library
    options = parser.parse_args()
    if options.runs < 2:
        parser.error("--runs must be at least 2")
    if options.save:
        run_study(options.runs, options.save)
    else:
        with tempfile.TemporaryDirectory() as temporary:
            compare(options.runs, Path(temporary))
