#!/usr/bin/env python3
"""Measure what the Python package costs beside the command. Each figure is a ratio of runs made side by side.

It needs Linux, h5py, and the package installed. Both sides run the package's own engine.
  drives  100 drives on an open model of the sample, against 100 processes
  head    HEAD.h5 from arrays in memory, against the command on the file: the time, and the extra memory
"""

import argparse
import multiprocessing
import re
import statistics
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from process import run

import sargpu
import sargpu_engine

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "head.h5"
PHASES_DEG = 37 * np.outer(np.arange(100), np.arange(4)) % 360
TARGETS = {"drives": 0.1, "head": 1.3}


def in_new_interpreter(work: Callable[..., Any], *arguments: object) -> Any:
    """So that each round starts its engine and compiles its loops, as the command does."""
    with multiprocessing.get_context("spawn").Pool(1, warnings.simplefilter, ("ignore", sargpu.SarWarning)) as pool:
        return pool.apply(work, arguments)


def command(*words: object) -> Any:
    return run([sargpu_engine.program()], "average", *words, "--backend", "cpu")


def peaks_of(cost: Any) -> list[float]:
    return [average["peak_sar_w_kg"] for average in cost.result["averages"]]


def status_mib(pid: int | str, key: str) -> float:
    return int(re.findall(rf"{key}:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())[0]) / 1024


def loop_over_drives() -> tuple[float, float, list[Any]]:
    start_s = time.perf_counter()
    model = sargpu.open(SAMPLE, backend="cpu")
    opened_s = time.perf_counter()
    peaks = [model.average(drive).peak_sar_w_kg for drive in np.exp(1j * np.radians(PHASES_DEG))]
    return opened_s - start_s, time.perf_counter() - opened_s, peaks


def drives() -> float:
    opening_s, loop_s, peaks = in_new_interpreter(loop_over_drives)
    costs = [command(SAMPLE, "--phase", ",".join(map(str, phases))) for phases in PHASES_DEG]
    np.testing.assert_allclose(peaks, [peaks_of(cost) for cost in costs], rtol=1e-6)
    apart_s = sum(cost.wall_s for cost in costs)
    print(f"100 drives: {loop_s:.2f} s on a model that took {opening_s:.2f} s to open; {apart_s:.1f} s as processes")
    return float(loop_s / apart_s)


def average_arrays(path: str, order: str) -> tuple[float, float, float, Any]:
    """The time, the arrays' size, the most memory that was added to them, and the peaks."""
    with h5py.File(path) as file:
        edges_mm = [1000 * file[f"{axis}_edges"][()] for axis in "xyz"]
        names = [name for name in ("density", "conductivity", "sar", "e_field") if name in file]
        arrays = {name: np.asarray(file[name], order=order) for name in names}
    Path("/proc/self/clear_refs").write_text("5")
    before_mib = status_mib("self", "VmRSS")

    start_s = time.perf_counter()
    model = sargpu.Model(edges_mm=edges_mm, amplitude="peak", backend="cpu", **arrays)
    peaks = model.average().peak_sar_w_kg
    wall_s = time.perf_counter() - start_s

    # The shared copy counts once and whole, however much of it the engine has touched.
    with sargpu._worker.turns.take() as worker:
        engine_mib = status_mib(worker.process.pid, "VmHWM") - shared_mib(worker.process.pid, "Rss")
        added_mib = status_mib("self", "VmHWM") - before_mib + shared_mib(worker.process.pid, "Size") + engine_mib
    return wall_s, sum(array.nbytes for array in arrays.values()) / 2**20, added_mib, peaks


def shared_mib(pid: int, key: str) -> float:
    sizes_kib = re.findall(rf"(?s)memfd:sargpu.*?\n{key}: +(\d+) kB", Path(f"/proc/{pid}/smaps").read_text())
    return sum(map(int, sizes_kib)) / 1024


def head(path: str, order: str) -> float:
    cost = command(path)
    wall_s, arrays_mib, added_mib, peaks = in_new_interpreter(average_arrays, path, order)
    np.testing.assert_allclose(peaks, peaks_of(cost), rtol=1e-6)
    print(
        f"arrays of {arrays_mib:.0f} MiB: {wall_s:.2f} s and {added_mib:.0f} MiB more; "
        f"the command: {cost.wall_s:.2f} s and {cost.peak_mib:.0f} MiB; "
        f"the difference is {(added_mib - cost.peak_mib) / arrays_mib:.2f} copies"
    )
    return float(wall_s / cost.wall_s)


def main() -> bool:
    """Whether the target was missed."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=TARGETS)
    parser.add_argument("file", nargs="?", metavar="HEAD.h5", help="from: make_head.py HEAD.h5 0.5")
    parser.add_argument("--order", choices=["C", "F"], default="C", help="of the arrays in memory")
    parser.add_argument("--rounds", type=int, default=1, help="report the median of so many")
    args = parser.parse_args()
    if args.measure == "head" and args.file is None:
        parser.error("head needs HEAD.h5.")
    ratios = [drives() if args.measure == "drives" else head(args.file, args.order) for _ in range(args.rounds)]
    print(f"ratio {statistics.median(ratios):.3f}, target at most {TARGETS[args.measure]}")
    return statistics.median(ratios) > TARGETS[args.measure]


if __name__ == "__main__":
    raise SystemExit(main())
