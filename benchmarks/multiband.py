#!/usr/bin/env python3
"""Time the sample study, two bands by all four methods, against `average` on the 1 mm benchmark head. Both are whole processes, in alternating pairs.

usage: multiband.py SARGPU HEAD.h5 [--pairs N]
"""
import argparse
import shlex
import statistics
from pathlib import Path

from process import run

STUDY = Path(__file__).resolve().parent.parent / "data" / "study" / "study.toml"
TARGET = 2

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, usage=argparse.SUPPRESS)
parser.add_argument("sargpu", type=shlex.split, help="the built program, or a command that starts it")
parser.add_argument("head", help="the benchmark head at 1 mm")
parser.add_argument("--pairs", type=int, default=5)
args = parser.parse_args()

pairs = [(run(args.sargpu, "multiband", STUDY).wall_s, run(args.sargpu, "average", args.head, "--backend", "cpu").wall_s) for _ in range(args.pairs)]
study_s, average_s = (statistics.median(times) for times in zip(*pairs))
ratio = statistics.median(study / average for study, average in pairs)
print(f"multiband {study_s:.2f} s, average {average_s:.2f} s: ratio {ratio:.2f}, target at most {TARGET}")
raise SystemExit(ratio > TARGET)
