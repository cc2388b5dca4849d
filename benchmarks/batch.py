#!/usr/bin/env python3
"""Measure what batches and shards cost. Each figure is a ratio of runs made side by side.

usage: batch.py SARGPU cases|memory|shards [--head HEAD.h5] [--rounds N]

SARGPU is the built program, or a command that starts it.
  cases   200 drives of the sample head as one batch, against 200 processes
  memory  peak resident memory of a batch of 100 such cases and of 1,000
  shards  CPU time of four shards of HEAD.h5 and their merge, against a single run; all write their volumes
"""
import argparse
import shlex
import shutil
import statistics
import tempfile
from pathlib import Path

from process import run

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "head.h5"


def phases(case):
    return ",".join(str(37 * case * antenna % 360) for antenna in range(4))


def run_batch(sargpu, folder, cases):
    manifest = folder / "cases.toml"
    manifest.write_text("".join(f"[[case]]\nname = '{n}'\nfiles = '{SAMPLE}'\nphase = [{phases(n)}]\n" for n in range(cases)))
    shutil.rmtree(folder / "results", ignore_errors=True)
    return run(sargpu, "batch", manifest, "-o", folder / "results", "--backend", "cpu")


def cases(sargpu, folder, _):
    batch_s = run_batch(sargpu, folder, 200).wall_s
    apart_s = sum(run(sargpu, "average", SAMPLE, "--phase", phases(n), "--backend", "cpu").wall_s for n in range(200))
    print(f"200 cases: batch {batch_s:.2f} s, separate processes {apart_s:.1f} s")
    return batch_s / apart_s


def memory(sargpu, folder, _):
    few, many = (run_batch(sargpu, folder, count).peak_mib for count in (100, 1000))
    print(f"peak memory: 100 cases {few:.0f} MiB, 1,000 cases {many:.0f} MiB")
    return many / few


def shards(sargpu, folder, head):
    if head is None:
        raise SystemExit("shards needs --head.")
    single = run(sargpu, "average", head, "--backend", "cpu", "-o", folder / "single.h5")
    paths = [folder / f"part{n}.h5" for n in range(4)]
    parts = [run(sargpu, "average", head, "--backend", "cpu", "--shard", f"{n}/4", "-o", path) for n, path in enumerate(paths)]
    merge = run(sargpu, "merge", *paths, "-o", folder / "merged.h5")
    each = " + ".join(f"{part.cpu_s:.2f}" for part in parts)
    print(f"CPU time: single {single.cpu_s:.2f} s, shards {each} s, merge {merge.cpu_s:.2f} s; wall time: single {single.wall_s:.2f} s, merge {merge.wall_s:.2f} s")
    return (sum(part.cpu_s for part in parts) + merge.cpu_s) / single.cpu_s


if __name__ == "__main__":
    measures = {"cases": (cases, 0.2), "memory": (memory, 1.1), "shards": (shards, 2.5)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, usage=argparse.SUPPRESS)
    parser.add_argument("sargpu", type=shlex.split)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--head", help="the benchmark head at 0.5 mm")
    parser.add_argument("--rounds", type=int, default=1, help="report the median of so many")
    args = parser.parse_args()
    measure, target = measures[args.measure]
    with tempfile.TemporaryDirectory() as scratch:
        ratio = statistics.median(measure(args.sargpu, Path(scratch), args.head) for _ in range(args.rounds))
    print(f"ratio {ratio:.3f}, target at most {target}")
    raise SystemExit(ratio > target)
