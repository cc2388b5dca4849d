#!/usr/bin/python3
"""Time `sargpu average` on the benchmark head, for 1 g + 10 g, against its yardsticks. Each run is a fresh process, and each ratio the median of alternating pairs.

usage: speed.py [CHECK...] [--against COMMIT] [--body FILE]... [--sargpu COMMAND] [--heads FOLDER] [--pairs N]

With no CHECK it runs: scipy memory sources graded bandwidth cliffs. Name these to run them: scaling (3.6 GB of input), opencl, huge (2.6 G cells).
With --against it builds that commit too, and runs: heads bodies antennas ordinary. Name pocl to compare on OpenCL too.
Their targets are those set against commit 0f6d8fb, with DOTNET_EnableAVX512=0. Each --body is one more volume to compare on.
It builds the program and makes the heads unless told where they are. It needs h5py and SciPy, and exits with 1 if a target is missed.
"""
import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np

import make_hard_body
import make_head
from mimo import write_codebook
from process import run

HERE = Path(__file__).resolve().parent
PEAKS_W_KG = {1: (25.63499, 7.333234), 0.5: (26.31010, 7.390140)}
missed = []


def made(name, write):
    path = args.heads / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)
    return path


def head(step_mm, sources=0, graded=False):
    name = f"{'graded' if graded else f'f{sources}' if sources else 'sar'}_{step_mm:g}.h5"
    return made(name, lambda path: make_head.main(path, step_mm, sources, graded))


def average(path, *options, backend="cpu"):
    return run(args.sargpu, "average", path, "--backend", backend, *options)


def script(name, path):
    return json.loads(subprocess.check_output([sys.executable, HERE / name, path]))


def compute_s(cost):
    return cost.result["timing"]["compute_s"]


def cells(cost):
    return np.prod(cost.result["grid"]["shape"], dtype=float)


def peaks(cost):
    return [mass["peak_sar_w_kg"] for mass in cost.result["averages"]]


def judge(what, value, most=np.inf, least=0):
    met = least <= value <= most
    print(f"{what}: {value:.3g} ({f'at least {least:g}' if least else f'at most {most:g}'}{'' if met else ', MISSED'})", flush=True)
    missed.extend([] if met else [what])


def judge_pairs(what, pairs, most):
    ours, theirs = (median(values) for values in zip(*pairs))
    judge(f"{what}, {ours:.3g} against {theirs:.3g}", median(a / b for a, b in pairs), most)


def judge_same(what, one, other):
    figures = [[(mass["cells"], mass["position_mm"]) for mass in cost.result["averages"]] for cost in (one, other)]
    judge(f"{what}: difference of the peaks", max(abs(np.divide(peaks(one), peaks(other)) - 1)) if figures[0] == figures[1] else np.inf, 1e-6)


def scipy():
    for step_mm, most in (1, 1.0), (0.5, 0.35):
        pairs = [(average(head(step_mm)), script("scipy_baseline.py", head(step_mm))["compute_s"]) for _ in range(args.pairs)]
        judge(f"{step_mm} mm: error of the peaks", max(abs(np.divide(peaks(pairs[0][0]), PEAKS_W_KG[step_mm]) - 1)), 1e-6)
        judge_pairs(f"{step_mm} mm: compute_s over SciPy's", [(compute_s(ours), theirs) for ours, theirs in pairs], most)
    judge_pairs("0.5 mm: whole process over SciPy's compute_s", [(ours.wall_s, theirs) for ours, theirs in pairs], 0.6)
    judge("0.5 mm: CPU time over wall time, start-up included", median(ours.cpu_s / ours.wall_s for ours, _ in pairs), least=1.7)


def memory():
    with tempfile.TemporaryDirectory() as folder:
        for budget_mib in 1024, 320:
            bounded = average(head(0.5), "--memory", f"{budget_mib}M", "-o", Path(folder, "out.h5"))
            judge(f"0.5 mm with -o in {budget_mib}M, {bounded.wall_s:.3g} s: resident MiB", bounded.peak_mib, budget_mib)
            judge_same(f"0.5 mm with -o in {budget_mib}M", bounded, average(head(0.5)))


def sources():
    pairs = [(average(head(1, 8)), script("numpy_sum.py", head(1, 8))) for _ in range(args.pairs)]
    judge("8 sources: error of the local peak", abs(pairs[0][0].result["peak_local_sar_w_kg"] / pairs[0][1]["peak_local_sar_w_kg"] - 1), 1e-5)
    judge_pairs("8 sources: whole process over NumPy's reading and summing", [(ours.wall_s, theirs["read_and_sum_s"]) for ours, theirs in pairs], 0.5)


def graded():
    pairs = [(compute_s(average(head(0.5, graded=True))), compute_s(average(head(0.5)))) for _ in range(args.pairs)]
    judge_pairs("0.5 mm: compute_s, graded over uniform", pairs, 3)


def scaling():
    pairs = [(average(head(0.25), "--memory", "4G"), average(head(0.5))) for _ in range(args.pairs)]
    judge_pairs("ns a cell, 0.25 mm in 4G over 0.5 mm", [[1e9 * compute_s(cost) / cells(cost) for cost in pair] for pair in pairs], 1.5)
    judge("0.25 mm in 4G: resident MiB", max(fine.peak_mib for fine, _ in pairs), 4096)


def opencl():
    """The 4 mm head has too few cells to count, so its time is that of compiling the kernels."""
    average(head(4), backend="opencl")
    runs = [[average(head(step_mm), backend="opencl") for step_mm in (0.5, 1, 4)] for _ in range(args.pairs)]
    pairs = [[1e9 * (compute_s(cost) - compute_s(tiny)) / (cells(cost) - cells(tiny)) for cost in costs] for *costs, tiny in runs]
    judge_pairs(f"opencl, after {median(compute_s(tiny) for *_, tiny in runs):.2g} s of compiling: ns a cell, 0.5 mm over 1 mm", pairs, 1.5)
    quarter = head(0.5).stat().st_size // 4 >> 20
    judge_same(f"opencl in {quarter}M of the device", average(head(0.5), "--device-memory", f"{quarter}M", backend="opencl"), runs[0][0])


def huge():
    cost = average(head(1), "--resolution", 0.14, "--memory", "16G")
    judge(f"{cells(cost):.3g} cells in 16G, {cost.wall_s:.3g} s: resident MiB", cost.peak_mib, 16384)
    judge(f"Their 10 g peak of {peaks(cost)[1]:.6g} W/kg: change from 1 mm", abs(peaks(cost)[1] / PEAKS_W_KG[1][1] - 1), 0.03)


def bandwidth():
    """Two threads copy arrays far larger than the cache. A byte read and a byte written count as two."""
    arrays = [(np.ones(1 << 26), np.ones(1 << 26)) for _ in range(2)]
    times = []
    with ThreadPoolExecutor(len(arrays)) as threads:
        for _ in range(args.pairs):
            start = time.perf_counter()
            list(threads.map(lambda pair: np.copyto(*pair), arrays))
            times.append(time.perf_counter() - start)
    print(f"memory bandwidth: {4 * arrays[0][0].nbytes / median(times) / 1e9:.3g} GB/s")


def cliffs():
    """The hard bodies share the plain head's grid, so a ratio of times is one of the cost of a cell."""
    for kind, step_mm, budget in ("light-cells", 0.5, "4G"), ("fingers", 0.5, "4G"), ("light-cells", 0.5, "1G"), ("fingers", 0.5, "1G"), ("foam", 1.2, "200M"):
        paths = [made(f"{name}_{step_mm:g}.h5", lambda path: make_hard_body.write(path, name, step_mm)) for name in (kind, "plain")]
        pairs = [[average(path, "--memory", budget).wall_s for path in paths] for _ in range(args.pairs)]
        judge_pairs(f"{kind} over the plain head, {step_mm} mm in {budget}", pairs, 2)


def race(what, least, *words, ours=(), backend="cpu"):
    """Runs one command on both builds, with the options in `ours` on this one alone, and returns the last pair."""
    pairs = [(run(args.sargpu, *words, *ours, "--backend", backend), run(args.earlier, *words, "--backend", backend)) for _ in range(args.pairs)]
    now_s, then_s = (median(cost.wall_s for cost in costs) for costs in zip(*pairs))
    judge(f"{what}, {now_s:.3g} s against {then_s:.3g} s: times as fast", median(then.wall_s / now.wall_s for now, then in pairs), least=least)
    return pairs[-1]


def read_s(path):
    """The time to read a file from the page cache, on one thread."""
    buffer, start = bytearray(1 << 20), time.perf_counter()
    with open(path, "rb", buffering=0) as file:
        while file.readinto(buffer):
            pass
    return time.perf_counter() - start


def race_volume(what, path, least_peaks, least_full):
    print(f"{what}: reading the input takes {median(read_s(path) for _ in range(args.pairs)):.2g} s")
    now, then = race(f"{what}, --peaks-only", least_peaks, "average", path, ours=["--peaks-only"])
    judge(f"{what}, --peaks-only: difference of the peaks", max(abs(np.divide(peaks(now), peaks(then)) - 1)), 1e-6)
    judge_same(f"{what}, full run", *race(f"{what}, full run", least_full, "average", path))


def heads():
    race_volume("0.5 mm", head(0.5), 4, 1.5)
    with tempfile.TemporaryDirectory() as folder:
        judge_same("0.5 mm with -o", *race("0.5 mm with -o", 1.7, "average", head(0.5), "-o", Path(folder, "out.h5")))


def bodies():
    for path in args.body:
        race_volume(path.name, path, 2, 1.3)


def antennas():
    with tempfile.TemporaryDirectory() as folder:
        write_codebook(Path(folder, "beams.csv"), 32)
        costs = race("1,024 beams of 32 sources", 3, "sweep", head(1.5, 32), "--codebook", Path(folder, "beams.csv"))
    now, then = ([[beam["peak_sar_w_kg"] for beam in entry["averages"]] for entry in cost.result["excitations"]] for cost in costs)
    judge("Their peaks: largest difference", abs(np.divide(now, then) - 1).max(), 1e-4)
    costs = race("The worst phases of 32 sources", 2, "worst-case", head(1.5, 32), "--power", 1 / 32)
    now, then = (np.array([mass["upper_bound_w_kg"] / mass["peak_sar_w_kg"] - 1 for mass in cost.result["averages"]]) for cost in costs)
    judge(f"Their gaps, {now} against {then}: largest growth", max(now - then), 1e-6)


def ordinary():
    """The other jobs of this script, and the README's, must not have become slower."""
    race("1 mm", 1, "average", head(1))
    race("0.5 mm, graded", 1, "average", head(0.5, graded=True))
    race("8 sources", 1, "average", head(1, 8))
    with tempfile.TemporaryDirectory() as folder:
        for budget in "1G", "320M":
            race(f"0.5 mm with -o in {budget}", 1, "average", head(0.5), "--memory", budget, "-o", Path(folder, "out.h5"))
        drive = "--power", 0.25, "--phase", "0,90,180,270", "--resolution", 0.75
        race("The README's example", 1 / 1.2, "average", HERE.parent / "data/head.h5", *drive, "--report", Path(folder, "report.html"))


def pocl():
    for sargpu in args.sargpu, args.earlier:
        run(sargpu, "average", head(4), "--backend", "opencl")
    race("opencl at 1 mm", 2, "average", head(1), backend="opencl")


def build(checkout=HERE.parent):
    subprocess.check_call(["dotnet", "build", checkout / "src/SarGpu.Cli", "-c", "Release", "-v", "quiet"], stdout=sys.stderr)
    return ["dotnet", checkout / "src/SarGpu.Cli/bin/Release/net10.0/SarGpu.Cli.dll"]


def build_commit(commit):
    """The copy lies outside this checkout, whose build settings would apply to it."""
    name = subprocess.check_output(["git", "-C", HERE, "rev-parse", commit], text=True).strip()
    checkout = Path(tempfile.gettempdir(), f"sargpu-{os.getuid()}-{name}")
    if not checkout.exists():
        subprocess.check_call(["git", "clone", "-q", "--no-checkout", HERE.parent, checkout])
    subprocess.check_call(["git", "-C", checkout, "checkout", "-q", "--detach", name])
    return build(checkout)


comparisons = {check.__name__: check for check in (heads, bodies, antennas, ordinary, pocl)}
checks = {check.__name__: check for check in (scipy, memory, sources, graded, bandwidth, cliffs, scaling, opencl, huge)} | comparisons
parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, usage=argparse.SUPPRESS)
parser.add_argument("checks", nargs="*", metavar="CHECK")
parser.add_argument("--against", metavar="COMMIT", help="the commit to compare with")
parser.add_argument("--body", type=Path, action="append", default=[], metavar="FILE", help="a volume of your own to compare on")
parser.add_argument("--sargpu", type=shlex.split, help="the built program, or a command that starts it")
parser.add_argument("--heads", type=Path, default=HERE.parent / "artifacts" / "heads", help="where the inputs are kept")
parser.add_argument("--pairs", type=int, default=5)
args = parser.parse_args()
if unknown := set(args.checks) - set(checks):
    parser.error(f"no such check: {', '.join(unknown)}")
if not args.against and (named := set(args.checks) & set(comparisons)):
    parser.error(f"--against is needed for: {', '.join(named)}")
args.checks = args.checks or (list(comparisons)[:4] if args.against else list(checks)[:6])
args.sargpu = args.sargpu or build()
args.earlier = args.against and build_commit(args.against)
for name in args.checks:
    checks[name]()
sys.exit(bool(missed))
