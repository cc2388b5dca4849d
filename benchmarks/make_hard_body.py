#!/usr/bin/python3
"""Write a body that is hard on the sweep, on the benchmark head's grid and with its local SAR.

light-cells  the head with three cells of 30 kg/m³
foam         the head on a pad of 30 kg/m³
fingers      25 fingers, 17 mm thick, in which many cells fit no centred cube of 10 g
plain        the head alone, to compare with
"""

import argparse
from pathlib import Path
from typing import Any

import h5py
import make_head
import numpy as np
from numpy.typing import NDArray

KINDS = ("plain", "light-cells", "foam", "fingers")
LIGHT_KG_M3 = 30
Array = NDArray[Any]


def density_kg_m3(kind: str, x_mm: Array, y_mm: Array, z_mm: Array) -> Array:
    if kind == "fingers":
        off_x_mm, off_y_mm = (x_mm + 15) % 30 - 15, (y_mm + 18) % 36 - 18
        in_hand = (abs(x_mm) < 75) & (abs(y_mm) < 90) & (abs(z_mm) < 100)
        return np.where(in_hand & (off_x_mm**2 + off_y_mm**2 < 8.5**2), 1100, 0).astype("f4")
    density: Array = make_head.materials(x_mm, y_mm, z_mm)[0]
    if kind == "foam":
        density[(density == 0) & (x_mm < -40)] = LIGHT_KG_M3
    if kind == "light-cells":
        for share in 0.3, 0.5, 0.7:
            density[tuple(int(share * count) for count in density.shape)] = LIGHT_KG_M3
    return density


def write(path: Path, kind: str, step_mm: float) -> None:
    counts = [round(side_mm / step_mm) for side_mm in make_head.BOX_MM]
    edges_mm = [(np.arange(count + 1) - count / 2) * step_mm for count in counts]
    centres_mm = [((edges[1:] + edges[:-1]) / 2).astype("f4") for edges in edges_mm]
    x_mm, y_mm, z_mm = np.meshgrid(*centres_mm, indexing="ij", sparse=True)
    distance_mm = np.sqrt((x_mm - 82) ** 2 + y_mm**2 + (z_mm - 12) ** 2) + 1
    with h5py.File(path, "w") as file:
        file.attrs.update(format="sargpu", version=1)
        for axis, edges in zip("xyz", edges_mm, strict=True):
            file[f"{axis}_edges"] = edges * 1e-3
        file["density"] = density_kg_m3(kind, x_mm, y_mm, z_mm)
        file["sar"] = (1e4 / distance_mm**2 * np.exp(-distance_mm / 22)).astype("f4")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output", type=Path, metavar="OUT.h5")
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("step_mm", type=float)
    args = parser.parse_args()
    write(args.output, args.kind, args.step_mm)
