#!/usr/bin/env python3
"""Time the reading of large CST and HFSS text exports against numpy.loadtxt, and against a tenth of the rows.

usage: text_import.py SARGPU [--planes N] [--pairs N]

SarGpu's time is the whole process of `info`, start-up included; NumPy's is the one call. A plane has 10,000 rows.
"""
import argparse
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from process import run

SIDE = 100
LOADTXT = "import sys, time, numpy; t = time.perf_counter(); numpy.loadtxt(sys.argv[1], skiprows=2); print(time.perf_counter() - t)"


def write(path, solver, planes):
    """A random field in the solver's own layout: CST has x fastest in padded millimetres, HFSS z fastest in metres."""
    if solver == "CST":
        titles = [f"{axis} [mm]" for axis in "xyz"] + [f"E{axis}{part} [V/m]" for axis in "xyz" for part in ("Re", "Im")]
        header, row = "".join(f"{title:>17}" for title in titles) + "\n" + "-" * 153, "{fast:17}{middle:17}SLOW" + "{:17.8g}" * 6
    else:
        header = f'Grid Output Min: [0mm 0mm 0mm] Max: [{planes - 1}mm 99mm 99mm] Grid Size: [1mm 1mm 1mm]\nX, Y, Z, Complex Vector data "<Ex,Ey,Ez>"'
        row = "SLOW {middle:.16e} {fast:.16e}" + " {:.16e}" * 6
    unit = 1 if solver == "CST" else 1e-3
    fields = np.random.default_rng(1).normal(0, 30, (SIDE * SIDE, 6))
    plane = "".join(row.format(*field, middle=n // SIDE * unit, fast=n % SIDE * unit) + "\n" for n, field in enumerate(fields))
    with open(path, "w") as file:
        file.write(header + "\n")
        file.writelines(plane.replace("SLOW", f"{n:17}" if solver == "CST" else f"{n * unit:.16e}") for n in range(planes))


def measure(sargpu, folder, solver, planes, pairs):
    small, large = folder / "small.txt", folder / "large.txt"
    write(small, solver, planes // 10)
    write(large, solver, planes)
    rounds = []
    for _ in range(pairs):
        tenth, whole = run(sargpu, "info", small), run(sargpu, "info", large)
        numpy_s = float(subprocess.check_output([sys.executable, "-c", LOADTXT, large]))
        rounds.append((whole.wall_s, numpy_s, whole.peak_mib, whole.wall_s / numpy_s, whole.wall_s / tenth.wall_s, whole.peak_mib / tenth.peak_mib))
    ours_s, numpy_s, peak_mib, ratio, time_growth, memory_growth = map(statistics.median, zip(*rounds))
    print(f"{solver}, {planes * SIDE * SIDE:,} rows, {large.stat().st_size / 1e6:.0f} MB: {ours_s:.2f} s and {peak_mib:.0f} MiB, loadtxt {numpy_s:.2f} s")
    print(f"  ratio {ratio:.2f} (target 1); ten times the rows take {time_growth:.1f} times the time and {memory_growth:.1f} times the memory (target 12)")
    return ratio <= 1 and max(time_growth, memory_growth) <= 12


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, usage=argparse.SUPPRESS)
parser.add_argument("sargpu", type=shlex.split, help="the built program, or a command that starts it")
parser.add_argument("--planes", type=int, default=200)
parser.add_argument("--pairs", type=int, default=3)
args = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    raise SystemExit(not all([measure(args.sargpu, Path(scratch), solver, args.planes, args.pairs) for solver in ("CST", "HFSS")]))
