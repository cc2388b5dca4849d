#!/usr/bin/python3
"""Makes the tutorial's files: two dipoles beside a wrist at 2450 MHz, solved with openEMS (Debian's python3-openems).

usage: simulate_wrist.py FOLDER
It prints the incident power of each run, which is the --source-power of its dump.
"""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

# openEMS 0.0.35 still uses these aliases.
vars(np).update(float=float, int=int, complex=complex)

FREQUENCY_HZ = 2.45e9
STEP_MM = 2
HALF_LENGTH_MM = 26
FEEDS_MM = [(28, -12, 0), (28, 12, 0)]


class Tissue(NamedTuple):
    """A cylinder along z. Each one replaces those before it."""

    name: str
    permittivity: float
    conductivity_s_m: float
    density_kg_m3: int
    radius_mm: float
    centre_x_mm: float = 0


TISSUES = [
    Tissue("Skin", 38.0, 1.46, 1109, 22),
    Tissue("Fat", 5.3, 0.10, 911, 20),
    Tissue("Muscle", 52.7, 1.74, 1090, 17),
    Tissue("Bone", 11.4, 0.39, 1908, 7, -4),
]


def mesh_lines_mm(low: int, high: int) -> NDArray[np.float64]:
    """Even steps from low to high, and growing ones in the air beyond."""
    air = np.array([3, 7, 13, 21, 30, 40, 50, 60.0])
    return np.concatenate([low - air[::-1], np.arange(low, high + 1, STEP_MM), high + air])


def solve(driven: int, dump: Path) -> float:
    """Drives one port, with the other terminated in 50 ohm. Returns its incident power in watts."""
    from CSXCAD import ContinuousStructure
    from openEMS import openEMS

    fdtd = openEMS(NrTS=4000, EndCriteria=1e-9, CellConstantMaterial=True)
    fdtd.SetGaussExcite(FREQUENCY_HZ, 1e9)
    fdtd.SetBoundaryCond(["MUR"] * 6)
    model = ContinuousStructure()
    fdtd.SetCSX(model)
    grid = model.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for axis, low, high in [("x", -24, 30), ("y", -24, 24), ("z", -28, 28)]:
        grid.SetLines(axis, mesh_lines_mm(low, high))

    for priority, tissue in enumerate(TISSUES):
        material = model.AddMaterial(tissue.name, epsilon=tissue.permittivity, kappa=tissue.conductivity_s_m)
        ends = ([tissue.centre_x_mm, 0, z] for z in (-HALF_LENGTH_MM, HALF_LENGTH_MM))
        material.AddCylinder(*ends, tissue.radius_mm, priority=priority)

    metal = model.AddMetal("dipoles")
    ports = []
    for number, (x, y, _) in enumerate(FEEDS_MM, 1):
        for side in (-1, 1):
            metal.AddBox([x, y, side * STEP_MM], [x, y, side * 26], priority=10)
        gap = ([x, y, z] for z in (-STEP_MM, STEP_MM))
        ports.append(fdtd.AddLumpedPort(number, 50, *gap, "z", int(number == driven), priority=11))

    field = model.AddDump("e", dump_type=10, dump_mode=2, file_type=1, frequency=[FREQUENCY_HZ])
    field.AddBox([-22, -22, -HALF_LENGTH_MM], [22, 22, HALF_LENGTH_MM])
    # openEMS changes to its folder, and stays there.
    with tempfile.TemporaryDirectory() as run, contextlib.chdir(run):
        fdtd.Run(run, verbose=0, numThreads=1)
        ports[driven - 1].CalcPort(run, np.array([FREQUENCY_HZ]))
        shutil.copy(Path(run, "e.h5"), dump)
    return float(ports[driven - 1].P_inc[0])


def labels_of(dump: Path) -> NDArray[np.uint8]:
    """The tissue at the centre of each cell of a dump, from 1; 0 is air."""
    with h5py.File(dump) as file:
        x, y, z = np.meshgrid(*(file["Mesh"][axis][:] * 1e3 for axis in "xyz"), indexing="ij")
    labels = np.zeros(x.shape, np.uint8)
    for label, tissue in enumerate(TISSUES, 1):
        labels[(np.hypot(x - tissue.centre_x_mm, y) < tissue.radius_mm) & (abs(z) < HALF_LENGTH_MM)] = label
    return labels


def main(folder: Path) -> None:
    """Writes both dumps, the labels and their table."""
    powers_w = [solve(port, folder / f"antenna{port}.h5") for port in (1, 2)]
    np.save(folder / "labels.npy", labels_of(folder / "antenna1.h5"))
    rows = [f"{n},{t.name},{t.density_kg_m3},{t.conductivity_s_m}\n" for n, t in enumerate(TISSUES, 1)]
    (folder / "tissues.csv").write_text("label,name,density (kg/m3),conductivity (S/m)\n" + "".join(rows))
    print("Incident power (W):", *powers_w)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
