#!/usr/bin/env python3
"""Time `average --report` against `average -o` alone, both within --memory 1G, as whole processes in alternating pairs.

usage: report.py SARGPU HEAD.h5 [--pairs N]
"""
import argparse
import shlex
import statistics
import tempfile
from pathlib import Path

from process import run

MOST_RATIO, MOST_PAGE_MB, MOST_MIB = 2, 10, 1024

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, usage=argparse.SUPPRESS)
parser.add_argument("sargpu", type=shlex.split, help="the built program, or a command that starts it")
parser.add_argument("head", help="the benchmark head at 0.5 mm")
parser.add_argument("--pairs", type=int, default=3)
args = parser.parse_args()

with tempfile.TemporaryDirectory() as folder:
    average = ["average", args.head, "--backend", "cpu", "--memory", "1G"]
    volume, page = ["-o", Path(folder, "out.h5")], ["--report", Path(folder, "out.html")]
    pairs = [(run(args.sargpu, *average, *volume), run(args.sargpu, *average, *volume, *page)) for _ in range(args.pairs)]
    page_mb = page[1].stat().st_size / 1e6

alone_s, both_s = (statistics.median(each.wall_s for each in side) for side in zip(*pairs))
ratio = statistics.median(both.wall_s / alone.wall_s for alone, both in pairs)
peak_mib = max(both.peak_mib for _, both in pairs)
print(f"-o {alone_s:.2f} s, -o and --report {both_s:.2f} s: ratio {ratio:.2f}, target at most {MOST_RATIO}")
print(f"the page has {page_mb:.2f} MB, and the process peaked at {peak_mib:.0f} MiB")
raise SystemExit(ratio > MOST_RATIO or page_mb > MOST_PAGE_MB or peak_mib > MOST_MIB)
