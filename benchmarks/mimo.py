#!/usr/bin/env python3
"""Time the MIMO studies against one `average` of the same sources, as whole processes side by side.

usage: mimo.py SARGPU HEAD.h5 SOURCES [--rounds N] [-- OPTION...]

SARGPU is the built program, or a command that starts it. HEAD.h5 holds that many fields. Options after -- go to every run.
With eight sources it fails unless the worst case at a total power takes at most 5 times the average, and 1,024 beams at most 10 times;
and unless best-drive takes at most 3 times that worst case, observation points 20 times, and its report 1.5 times.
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
MOST_OVER_WORST_CASE = {"best-drive": 3, "matrices --margin 5": 20, "worst-case --report": 1.5}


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
        channel = Path(folder, "channel.csv")
        draw = random.Random(2)
        channel.write_text(",".join(f"{draw.gauss(0, 1):.4f}{draw.gauss(0, 1):+.4f}j" for _ in range(args.sources)) + "\n")
        # Half of the SAR that the best drive gives with no limit, so that the limit binds.
        best = ["best-drive", "--channel", channel, "--total-power", 1]
        free = run(args.sargpu, *best, "--sar-limit", 1e9, args.head, "--backend", "cpu", *args.options).result
        limit_w_kg = max(mass["peak_sar_w_kg"] for mass in free["averages"]) / 2
        jobs = {
            "average": ["average"],
            "worst-case --total-power": ["worst-case", "--total-power", 1],
            "worst-case --power": ["worst-case", "--power", 1 / args.sources],
            "sweep": ["sweep", "--codebook", codebook],
            "worst-case --report": ["worst-case", "--total-power", 1, "--report", Path(folder, "worst.html")],
            "best-drive": [*best, "--sar-limit", limit_w_kg],
        }
        if args.sources <= 8:
            jobs["matrices --margin 5"] = ["matrices", "--margin", 5, "-o", Path(folder, "points.h5")]
        rounds = [{name: run(args.sargpu, *words, args.head, "--backend", "cpu", *args.options) for name, words in jobs.items()} for _ in range(args.rounds)]

    missed = []
    for name in jobs:
        ratio = statistics.median(costs[name].wall_s / costs["average"].wall_s for costs in rounds)
        wall_s, peak_mib = statistics.median(costs[name].wall_s for costs in rounds), max(costs[name].peak_mib for costs in rounds)
        over_worst = statistics.median(costs[name].wall_s / costs["worst-case --total-power"].wall_s for costs in rounds)
        print(f"{name:25} {wall_s:6.2f} s {ratio:5.1f} x average {over_worst:5.2f} x worst case {peak_mib:5.0f} MiB")
        if args.sources == 8 and (ratio > MOST_AT_EIGHT.get(name, ratio) or over_worst > MOST_OVER_WORST_CASE.get(name, over_worst)):
            missed.append(name)
    if missed:
        raise SystemExit(f"Too slow: {', '.join(missed)}")


if __name__ == "__main__":
    main()
