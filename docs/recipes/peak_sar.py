"""Writes a volume, runs sargpu on it, and reads the result. Needs h5py, and sargpu on the search path."""
import json
import subprocess

import h5py
import numpy as np

# Cells of 1 mm, in metres. Arrays are indexed [x, y, z].
edges = [np.arange(-n, n + 1) * 1e-3 for n in (32, 28, 24)]
x, y, z = np.meshgrid(*[(e[:-1] + e[1:]) / 2 for e in edges], indexing="ij")

# Put your solver's field here: (3, nx, ny, nz), or (sources, 3, nx, ny, nz) for several antennas.
field = np.zeros((3, *x.shape), np.complex64)
field[2] = 100j * np.exp(-((x - 10.5e-3) ** 2 + (y + 4.5e-3) ** 2 + (z - 0.5e-3) ** 2) / (2 * 10e-3**2))

with h5py.File("volume.h5", "w") as f:
    f.attrs.update(format="sargpu", version=1, frequency_hz=1.95e9, source_power_w=1.0)
    f["x_edges"], f["y_edges"], f["z_edges"] = edges
    f["density"] = np.full(x.shape, 1000, np.float32)  # kg/m³; 0 for air
    f["conductivity"] = np.full(x.shape, 1.4, np.float32)  # S/m
    f["e_field"] = field  # V/m
    f["e_field"].attrs["amplitude"] = "peak"

# Warnings and errors go to standard error. With --limit, status 1 still has a result.
command = ["sargpu", "average", "volume.h5", "--power", "0.5", "-o", "result.h5", "--json"]
result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
for peak in result["averages"]:
    print(f"{peak['mass_g']} g: {peak['peak_sar_w_kg']:.4f} W/kg at {np.round(peak['position_mm'], 3).tolist()} mm")

with h5py.File("result.h5", "r") as f:
    averaged = f["average/10g/sar"][...]
print(f"Largest 10 g average in the volume: {averaged.max():.4f} W/kg")
