#!/usr/bin/python3
"""Write the sample volume from four openEMS runs of simulate_head.py, one for each port.

usage: make_sample.py OUT.h5 PORT1.h5 WATTS1 PORT2.h5 WATTS2 ...   (WATTS is the run's incident power)

Keeps the side of the head that faces the antennas and scales each field to 1 W. Needs Debian's python3-h5py.
"""
import sys

import h5py
import numpy as np

KEPT_MM = {"x": (24, 70.5), "y": (-69, 69), "z": (-75, 75)}  # mesh lines of the model
MANTISSA_BITS = 15  # rounding to 2e-5 lets the file compress


def crop(centres_m, low_mm, high_mm):
    """The kept cells of one axis, and their edges in m. Each edge mirrors the last in the centre between them."""
    kept = np.flatnonzero((centres_m > low_mm * 1e-3) & (centres_m < high_mm * 1e-3))
    edges_mm = [low_mm]
    for centre in centres_m[kept]:
        edges_mm.append(round(2e3 * float(centre) - edges_mm[-1], 3))
    assert edges_mm[-1] == high_mm
    return slice(kept[0], kept[-1] + 1), np.array(edges_mm) * 1e-3


def rounded(values):
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.round(np.ldexp(mantissa, MANTISSA_BITS + 1)), exponent - MANTISSA_BITS - 1)


def main(path, dumps, powers_w):
    runs = [h5py.File(dump) for dump in dumps]
    cells, edges = zip(*(crop(runs[0]["Mesh"][axis][:], *KEPT_MM[axis]) for axis in "xyz"))

    def read(run, name):  # openEMS stores x fastest
        return np.swapaxes(run[name][:].astype("f8"), -1, -3)[(..., *cells)]

    density = read(runs[0], "CellData/Density")
    fields = []
    for run, power_w in zip(runs, powers_w):
        real, imag = (np.where(density > 0, rounded(read(run, f"FieldData/FD/f0_{part}") / np.sqrt(power_w)), 0) for part in ("real", "imag"))
        fields.append(real + 1j * imag)

    packed = dict(compression="gzip", compression_opts=9, shuffle=True, track_times=False)
    with h5py.File(path, "w") as out:
        out.attrs.update(format="sargpu", version=1, frequency_hz=runs[0]["FieldData/FD"].attrs["frequency"][0], source_power_w=1.0)
        for axis, edges_m in zip("xyz", edges):
            out.create_dataset(f"{axis}_edges", data=edges_m, track_times=False)
        out.create_dataset("density", data=density, dtype="f4", chunks=density.shape, **packed)
        out.create_dataset("conductivity", data=read(runs[0], "CellData/Conductivity"), dtype="f4", chunks=density.shape, **packed)
        out.create_dataset("e_field", data=np.array(fields, "c8"), chunks=(1, 1, *density.shape), **packed).attrs["amplitude"] = "peak"


if __name__ == "__main__":
    if len(sys.argv) < 4 or len(sys.argv) % 2:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2::2], [float(watts) for watts in sys.argv[3::2]])
