#!/usr/bin/env python3
"""Time the MIMO studies against one `average` of the same sources, as whole processes side by side.

usage: mimo.py SARGPU HEAD.h5 SOURCES [--rounds N] [-- OPTION...]

SARGPU is the built program, or a command that starts it. HEAD.h5 holds that many fields. Options after -- go to every run.
With eight sources it fails unless the worst case at a total power takes at most 5 times the average, and 1,024 beams at most 10 times.
"""
import argparse
import random
import shlex
import statistics
import tempfile
from pathlib import Path

from process import run

BEAMS = 1024
MOST_AT_EIGHT = {"worst-case --total-power": 5, "sweep": 10}


def write_codebook(path, sources):
    """Equal powers and seeded random phases: every beam has a peak of its own, so none rules out cubes for another."""
    draw = random.Random(1)
    header = "name," + ",".join(f"power_{k},phase_{k}" for k in range(1, sources + 1))
    rows = (f"beam{n}," + ",".join(f"{1 / sources},{draw.uniform(0, 360):.2f}" for _ in range(sources)) for n in range(BEAMS))
    path.write_text("\n".join([header, *rows]) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sargpu", type=shlex.split)
    parser.add_argument("head")
    parser.add_argument("sources", type=int)
    parser.add_argument("options", nargs="*")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_intermixed_args()

    with tempfile.TemporaryDirectory() as folder:
        codebook = Path(folder, "beams.csv")
        write_codebook(codebook, args.sources)
        jobs = {
            "average": ["average"],
            "worst-case --total-power": ["worst-case", "--total-power", 1],
            "worst-case --power": ["worst-case", "--power", 1 / args.sources],
            "sweep": ["sweep", "--codebook", codebook],
        }
        rounds = [{name: run(args.sargpu, *words, args.head, "--backend", "cpu", *args.options) for name, words in jobs.items()} for _ in range(args.rounds)]

    missed = []
    for name in jobs:
        ratio = statistics.median(costs[name].wall_s / costs["average"].wall_s for costs in rounds)
        wall_s, peak_mib = statistics.median(costs[name].wall_s for costs in rounds), max(costs[name].peak_mib for costs in rounds)
        print(f"{name:25} {wall_s:6.2f} s {ratio:5.1f} x average {peak_mib:5.0f} MiB")
        if args.sources == 8 and ratio > MOST_AT_EIGHT.get(name, ratio):
            missed.append(name)
    if missed:
        raise SystemExit(f"Too slow: {', '.join(missed)}")


if __name__ == "__main__":
    main()
