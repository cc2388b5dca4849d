#!/usr/bin/python3
"""Measure how noise in scalar SAR reaches the predictions of a fit, on the sample head. Needs h5py.

usage: mimo_noise.py SARGPU [--trials N]

NumPy sums the fields at each planned setting, and noise is put on that SAR: on every reading apart, or as one gain error for each setting.
The fit's 10 g psSAR for 200 unseen sets of phases, and its worst case, are compared with those of the fields themselves.
"""
import argparse
import shlex
import tempfile
from pathlib import Path

import h5py
import numpy as np

from process import run

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "head.h5"
PLANS = [[], ["--extra", "16"], ["--phases-only"]]
NOISE, POWER_W, BEAMS = 0.02, 0.25, 200


def predictions(sargpu, codebook, *inputs):
    """Each beam's peak, and last the worst case."""
    beams = run(sargpu, "sweep", *inputs, "--mass", 10, "--codebook", codebook).result["excitations"]
    worst = run(sargpu, "worst-case", *inputs, "--mass", 10, "--power", POWER_W).result
    return np.array([result["averages"][0]["peak_sar_w_kg"] for result in [*beams, worst]])


def local_sar(head, settings):
    drives = np.array([np.sqrt(setting["power_w"]) * np.exp(1j * np.radians(setting["phase_deg"])) for setting in settings])
    fields = np.einsum("mk,kwxyz->mwxyz", drives, head["e_field"][()])
    return (abs(fields) ** 2).sum(1) * head["conductivity"][()] / (2 * np.maximum(head["density"][()], 1))


def write_volume(path, head, sar):
    with h5py.File(path, "w") as out:
        out.attrs.update(format="sargpu", version=1)
        for name in ("x_edges", "y_edges", "z_edges", "density"):
            out[name] = head[name][()]
        out["sar"] = sar.astype("f4")
    return path


def study(sargpu, folder, head, trials):
    random = np.random.default_rng(1)
    codebook, settings = folder / "beams.csv", folder / "settings.csv"
    beams = np.stack([np.full((BEAMS, 4), POWER_W), random.uniform(0, 360, (BEAMS, 4))], axis=2).reshape(BEAMS, 8)
    np.savetxt(codebook, beams, delimiter=",", comments="", header=",".join(f"power_{k},phase_{k}" for k in range(1, 5)))
    truth = predictions(sargpu, codebook, SAMPLE)

    def errors(sar):
        return 100 * (predictions(sargpu, codebook, write_volume(folder / "sar.h5", head, sar), "--settings", settings) / truth - 1)

    for plan in PLANS:
        sar = local_sar(head, run(sargpu, "settings", 4, "--power", POWER_W, *plan, "-o", settings).result["settings"])
        print(f"{len(sar)} settings {' '.join(plan)}: without noise at most {abs(errors(sar)).max():.1g} %")
        for kind, shape in (("each reading", sar.shape), ("each setting", (len(sar), 1, 1, 1))):
            percent = np.array([errors(sar * (1 + NOISE * random.standard_normal(shape))) for _ in range(trials)])
            rms = np.sqrt((percent**2).mean(0))
            print(f"  {NOISE:.0%} on {kind}: beams {np.sqrt((rms[:-1] ** 2).mean()):.2f} % rms, {abs(percent).max():.2f} % at most; worst case {rms[-1]:.2f} % rms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sargpu", type=shlex.split)
    parser.add_argument("--trials", type=int, default=6)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, h5py.File(SAMPLE) as sample:
        study(args.sargpu, Path(scratch), sample, args.trials)
