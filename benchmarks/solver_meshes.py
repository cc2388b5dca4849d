#!/usr/bin/python3
"""Solves one staircase body in openEMS on a coarse and a fine mesh, and shows how near resampling brings the two.

usage: solver_meshes.py FOLDER SARGPU...
It needs Debian's python3-openems, and takes a few minutes. Runs that FOLDER already holds are not repeated.
"""

import contextlib
import itertools
import json
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

# openEMS 0.0.35 still uses these aliases.
vars(np).update(float=float, int=int, complex=complex)

FREQUENCY_HZ = 2.45e9
VOXEL_MM = 2
FINE_MM = 0.5
HALF_SIDE_MM = 18
DIPOLE_X_MM = 24

# Cylinders along z, from the outside in: permittivity, S/m, kg/m³ and radius in mm.
TISSUES = {"skin": (38.0, 1.46, 1109, 18), "fat": (5.3, 0.10, 911, 16), "muscle": (52.7, 1.74, 1090, 12)}


def mesh_lines_mm(low: float, high: float, step_mm: float) -> NDArray[np.float64]:
    """Even steps from low to high, and growing ones in the air beyond."""
    air = np.array([2, 4, 6, 8, 11, 15, 20, 27, 35, 44, 54.0])
    return np.concatenate([low - air[::-1], np.arange(low, high + step_mm / 2, step_mm), high + air])


def solve(step_mm: float, run: Path) -> float:
    """Leaves the raw dump in the folder, and returns the accepted power in watts."""
    from CSXCAD import ContinuousStructure
    from openEMS import openEMS

    fdtd = openEMS(NrTS=round(3000 / step_mm), EndCriteria=1e-9, CellConstantMaterial=True)
    fdtd.SetGaussExcite(FREQUENCY_HZ, 1.5e9)
    fdtd.SetBoundaryCond(["MUR"] * 6)
    model = ContinuousStructure()
    fdtd.SetCSX(model)
    grid = model.GetGrid()
    grid.SetDeltaUnit(1e-3)
    side = HALF_SIDE_MM + VOXEL_MM
    for axis, high in zip("xyz", (DIPOLE_X_MM + 2 * VOXEL_MM, side, side), strict=True):
        grid.SetLines(axis, mesh_lines_mm(-side, high, step_mm))

    corners = range(-HALF_SIDE_MM, HALF_SIDE_MM, VOXEL_MM)
    for priority, (name, (permittivity, conductivity, density, radius_mm)) in enumerate(TISSUES.items()):
        material = model.AddMaterial(name, epsilon=permittivity, kappa=conductivity, density=density)
        for x, y in itertools.product(corners, corners):
            if np.hypot(x + VOXEL_MM / 2, y + VOXEL_MM / 2) < radius_mm:
                material.AddBox([x, y, -HALF_SIDE_MM], [x + VOXEL_MM, y + VOXEL_MM, HALF_SIDE_MM], priority=priority)

    # The arms are solid bars, since a wire would be as thin as each mesh makes it.
    arms = model.AddMetal("dipole")
    for end in (-1, 1):
        arms.AddBox([DIPOLE_X_MM, 0, end * 2], [DIPOLE_X_MM + 2, 2, end * 26], priority=10)
    port = fdtd.AddLumpedPort(1, 50, [DIPOLE_X_MM, 0, -2], [DIPOLE_X_MM + 2, 2, 2], "z", 1, priority=11)
    dump = model.AddDump("raw", dump_type=29, dump_mode=2, file_type=1, frequency=[FREQUENCY_HZ])
    dump.AddBox([-side] * 3, [side] * 3)

    # openEMS changes to its folder, and stays there.
    with contextlib.chdir(run.parent):
        fdtd.Run(str(run), cleanup=True, verbose=0)
        port.CalcPort(str(run), np.array([FREQUENCY_HZ]))
    return float(port.P_acc[0])


def volume_at_one_watt(step_mm: float, folder: Path, sargpu: list[str]) -> Path:
    """One run as a SarGpu volume."""
    path, run = folder / f"{step_mm:g}mm.h5", folder / f"run-{step_mm:g}mm"
    if not path.exists():
        options = ["--source-power", str(solve(step_mm, run)), "-o", str(path)]
        subprocess.run([*sargpu, "convert", str(run / "raw.h5"), *options], check=True, capture_output=True)
    return path


def thinned(fine: Path, coarse: Path) -> Path:
    """The coarse volume with the fine run's field at its centres, so free of the coarse solver's own error."""
    path = coarse.with_name("thinned.h5")
    path.write_bytes(coarse.read_bytes())
    with h5py.File(fine) as source, h5py.File(path, "r+") as target:
        field = source["e_field"][:]
        for axis, name in enumerate(("x_edges", "y_edges", "z_edges"), -3):
            edges = target[name][:]
            above = np.abs(source[name][:] - (edges[1:] + edges[:-1])[:, None] / 2).argmin(axis=1)
            field = (field.take(above - 1, axis, mode="clip") + field.take(above, axis, mode="clip")) / 2
        target["e_field"][...] = field
    return path


def main(folder: Path, sargpu: list[str]) -> None:
    """Prints each pair of peaks, and its distance from those of the fine run."""

    def peaks(path: Path, *options: str) -> NDArray[np.float64]:
        output = subprocess.run([*sargpu, "average", str(path), *options, "--json"], check=True, capture_output=True)
        return np.array([mass["peak_sar_w_kg"] for mass in json.loads(output.stdout)["averages"]])

    folder.mkdir(parents=True, exist_ok=True)
    fine, middle, coarse = (volume_at_one_watt(step_mm, folder, sargpu) for step_mm in (FINE_MM, 1, VOXEL_MM))
    truth = peaks(fine)
    print(f"{FINE_MM} mm: {truth.round(2)} W/kg at 1 g and 10 g")
    for name, path in {"1 mm": middle, "2 mm": coarse, "the fine field at 2 mm": thinned(fine, coarse)}.items():
        plain, resampled = (100 * (peaks(path, *more) / truth - 1) for more in ([], ["--resolution", str(FINE_MM)]))
        print(f"{name}: {plain.round(1)} % as it is, {resampled.round(1)} % resampled")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
