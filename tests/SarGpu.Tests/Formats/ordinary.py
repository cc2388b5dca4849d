"""Write the field of imitate.py in the further forms that people and solvers save, and with what their files state.

usage: ordinary.py FOLDER
"""

import os
import sys

import h5py
import numpy as np
import scipy.io
from imitate import CENTRES, EDGES, RHO, SAR, SHAPE, SIGMA, XYZ, E, compound, h5, legacy, openems, sim4life_mat, volume

LAST = np.moveaxis(E, 0, -1)
METRES = {f"{axis}_m": centres for axis, centres in XYZ.items()}
MAGNITUDE = np.sqrt((abs(E) ** 2).sum(0))


def statements():
    in_mm = {f"{axis}_edges@units": "mm" for axis in "xyz"}
    units = {"e_field@units": "kV/m", "density@unit": "g/cm3", "conductivity@unit": "mS/m"}
    volume(
        "stated_units.h5",
        in_mm | units,
        edges=[e * 1e3 for e in EDGES],
        e_field=E / 1e3,
        density=RHO / 1e3,
        conductivity=SIGMA * 1e3,
    )
    volume("stated_loss.h5", {"sar@units": "W/m^3"}, sar=SAR * 1000, density=RHO)
    volume("stated_power.h5", {"e_field@source_power_w": 4}, e_field=2 * E, density=RHO, conductivity=SIGMA)
    volume("stated_twice.h5", sar=SAR, density=2 * RHO, rho_true=RHO)
    packing = {"sar@scale_factor": 1e-6, "sar@add_offset": 2.0, "density@scale_factor": 0.1}
    packed = {"sar": np.round((SAR - 2) * 1e6).astype(">i4"), "density": (10 * RHO).astype("u2")}
    volume("stated_packing.h5", packing, {"compression": "gzip"}, **packed)
    volume("stated_scale.h5", {"sar@scale": 4.0}, sar=SAR / 4, density=RHO)
    volume("stated_mass.h5", {"sar@averaging_mass_g": 10}, sar=SAR, density=RHO)
    volume("stated_convention.h5", {"time_convention": "exp(-iwt)"}, e_field=E, density=RHO, conductivity=SIGMA)
    np.savez("stated_port.npz", sar=SAR / 4, accepted_power=0.25, **METRES)
    np.savez("stated_mask.npz", sar=SAR, body_mask=SAR > 1, **METRES)
    np.savez("stated_times.npz", sar=np.stack([SAR, SAR]), time=[0, 60], **METRES)
    np.savez("stated_frequencies.npz", E=np.stack([2 * E, E]), freq=[9e8, 1.95e9], **METRES)
    np.savez("stated_letters.npz", E=E, sigma=0.003, rho=2 * RHO, **METRES)
    np.savez("indices.npz", sar=SAR, **{axis: np.arange(n) for axis, n in zip("xyz", SHAPE, strict=True)})
    for name, extra in {
        "half_900MHz": {},
        "half_1.8GHz": {},
        "half_a": {"frequency": 9e8},
        "half_b": {"frequency": 1.8e9},
    }.items():
        np.savez(f"{name}.npz", E=E / np.sqrt(2), **extra, **METRES)


def fills():
    """The field's box with two more cells of air on each side, marked in several ways."""
    edges = [e[0] + (e[1] - e[0]) * np.arange(-2, len(e) + 2) for e in EDGES]

    def padded(values, mark):
        return np.pad(values, [(0, 0)] * (values.ndim - 3) + [(2, 2)] * 3, constant_values=mark)

    volume(
        "fill_value.h5",
        {"density@_FillValue": 65535},
        edges=edges,
        sar=padded(SAR, 0),
        density=padded(RHO, 65535).astype("u2"),
    )
    volume(
        "fill_missing.h5",
        {"density@missing_value": -999.9},
        edges=edges,
        sar=padded(SAR, 0),
        density=padded(RHO, -999.9).astype("f4"),
    )
    volume("fill_unmarked.h5", edges=edges, sar=padded(SAR, 0), density=padded(RHO, 65535))
    volume("fill_netcdf.h5", edges=edges, sar=padded(SAR, 0), density=padded(RHO, 9.969209968386869e36).astype("f4"))
    with h5py.File("fill_netcdf.h5", "a") as f:
        f["x"] = np.arange(SHAPE[0] + 4)
        f["x"].make_scale()
        f["density"].dims[0].attach_scale(f["x"])
    volume("air_nan.h5", edges=edges, e_field=padded(E, np.nan))
    volume("air_zero.h5", edges=edges, e_field=padded(E, 0))
    volume("air_lossless.h5", edges=edges, e_field=padded(E, 500), conductivity=padded(SIGMA, 0))
    volume("air_layer.h5", edges=edges, e_field=padded(E, 900 + 900j))
    volume("shell_sar.h5", edges=edges, sar=padded(SAR, 0), density=padded(RHO, 1400))
    volume(
        "shell_lossy.h5",
        {"frequency_hz": 2e9},
        edges=edges,
        e_field=padded(E, 50),
        density=padded(RHO, 1040),
        conductivity=padded(SIGMA, 1e-3),
    )
    volume("foil.h5", edges=edges, e_field=padded(E, 0), density=padded(RHO, 2700), conductivity=padded(SIGMA, 3.5e7))
    volume("platinum.h5", edges=edges, sar=padded(SAR, 0), density=padded(RHO, 21450))
    volume("tonnes.h5", edges=[e * 1e3 for e in EDGES], sar=1e-9 * SAR, density=RHO)
    volume("snapshot.h5", e_field=E.real + 0j, density=RHO, conductivity=SIGMA)
    volume("magnitudes.h5", e_field=abs(E) + 0j, density=RHO, conductivity=SIGMA)


def links():
    volume("link_soft.h5", density=RHO, **{"data/values": SAR})
    volume("link_density.h5", sar=SAR)
    h5("link_field.h5", METRES)
    with h5py.File("link_soft.h5", "a") as f:
        f["sar"], f["dangling"], f["elsewhere"] = (
            h5py.SoftLink("/data/values"),
            h5py.SoftLink("/none"),
            h5py.ExternalLink("absent.h5", "/"),
        )
    with h5py.File("link_density.h5", "a") as f:
        f["density"] = h5py.ExternalLink("link_soft.h5", "/density")
    with h5py.File("link_field.h5", "a") as f:
        f["run/E"] = h5py.ExternalLink("stated_power.h5", "/e_field")
    for name, options in {
        "many": {},
        "many_latest": {"libver": "latest"},
        "user_block": {"userblock_size": 4096},
    }.items():
        log = {f"log/step{n}": n for n in range(500 if "many" in name else 0)}
        h5(f"{name}.h5", dict(sar=SAR, **METRES, **log), storage={"compression": "gzip"}, **options)
    with open("user_block.h5", "r+b") as f:
        f.write(b"x, y, z and SAR of the second run\n")
    with open("added_block.h5", "wb") as f, open("link_soft.h5", "rb") as whole:
        f.write(b"A note that was put in front later".ljust(1024) + whole.read())


def mat73_lists(name, lists, variables):
    """A list under 'port/E' is a field of a struct array, and one under 'E' a cell."""
    with h5py.File(name, "w", userblock_size=512) as f:

        def store(path, values):
            values = np.atleast_2d(values).T
            f[path] = compound(values, ("real", "imag")) if np.iscomplexobj(values) else values
            f[path].attrs["MATLAB_class"] = np.bytes_("double")
            return f[path].ref

        for path, values in variables.items():
            store(path, values)
        for path, elements in lists.items():
            references = [[store(f"#refs#/{path[-1]}{n}", values)] for n, values in enumerate(elements)]
            f.create_dataset(path, data=references, dtype=h5py.ref_dtype)
            if "/" not in path:
                f[path].attrs["MATLAB_class"] = np.bytes_("cell")
    with open(name, "r+b") as f:
        f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def cell(*elements):
    out = np.empty((1, len(elements)), object)
    for n, element in enumerate(elements):
        out[0, n] = element
    return out


def matlab():
    quarters = [LAST / 4, 3 * LAST / 4]
    ports = np.zeros((1, 2), [("E", object), ("note", object)])
    for n, field in enumerate(quarters):
        ports[0, n] = (field, "text")
    scipy.io.savemat("cell_ports.mat", dict(E=cell(*quarters), log=cell(*range(1500)), **METRES), do_compression=True)
    scipy.io.savemat("cell_components.mat", dict(E=cell(*E), **METRES))
    scipy.io.savemat("cell_long.mat", dict(E=cell(*range(1500)), **METRES))
    scipy.io.savemat("struct_ports.mat", dict(port=ports, **METRES))
    scipy.io.savemat("real_component.mat", dict(Ex=abs(E[0]), Ey=E[1], Ez=E[2], **METRES))
    np.savez("real_component.npz", Ex=E[0].real, Ey=E[1], Ez=E[2], **METRES)
    mat73_lists("cell_ports_73.mat", {"E": quarters}, METRES)
    mat73_lists("struct_ports_73.mat", {"port/E": quarters}, METRES)
    small = {f"{axis}_m": centres[:n] for (axis, centres), n in zip(XYZ.items(), (2, 4, 5), strict=True)}
    ports[0, 0], ports[0, 1] = (LAST[:2, :4, :5], cell(1, "a")), (LAST[:2, :4, :5], "b")
    scipy.io.savemat("seed_lists.mat", dict(port=ports, freq=1e9, **small))
    mat73_lists("seed_lists_73.mat", {"port/E": [LAST[:2, :4, :5]] * 2, "c": [1, 2]}, small)
    attributes = {"sar@scale_factor": 0.5, "sar@_FillValue": -1, "frequency": "2 GHz", "scale": 2}
    h5(
        "seed_packed.h5",
        {"a/sar": np.ones((2, 4, 5), "i2"), **small},
        {f"a/{k}" if "@" in k else k: v for k, v in attributes.items()},
    )
    with h5py.File("seed_packed.h5", "a") as f:
        f["b"], f["density"] = h5py.SoftLink("/x_m"), h5py.ExternalLink("other.h5", "/rho")
    np.savez(
        "seed_flat.npz",
        E=LAST[:2, :4, :5].reshape(-1, 3),
        **dict(zip("xyz", (g.ravel() for g in np.meshgrid(*small.values(), indexing="ij")), strict=True)),
    )


def lists():
    points = dict(zip(METRES, (grid.ravel() for grid in np.meshgrid(*CENTRES, indexing="ij")), strict=True))
    np.savez("flat_points.npz", E=LAST.reshape(-1, 3), rho=RHO.ravel(), **points)
    np.savez("flat_c.npz", E=np.stack([E.reshape(3, -1) / 2] * 2), **METRES)
    scipy.io.savemat("flat_column.mat", dict(sar=SAR.reshape(-1, 1, order="F"), **METRES))
    np.savez("loss.npz", loss_density=1000 * SAR, **METRES)
    np.savez("unnamed.npz", q=1000 * SAR, size=MAGNITUDE, **METRES)
    scipy.io.savemat("current.mat", sim4life_mat(E, prefix="EM_J_x_y_z_f0_"))

    # Each component is absorbed with its own conductivity, which here makes up for its size.
    sigma = np.stack([SIGMA / 4, SIGMA, 4 * SIGMA])
    np.savez(
        "per_component.npz",
        E=E * np.sqrt(SIGMA / sigma),
        sigma=sigma,
        rho=np.stack([0.9 * RHO, RHO, 1.1 * RHO]),
        **METRES,
    )

    # A field that is linear has, at a cell's centre, the mean of its four edges. The last samples lie outside.
    def linear(axis, at):
        return (axis + 1j) * (
            40 + sum(1e3 * w * g for w, g in zip((1, 2, 3), np.meshgrid(*at, indexing="ij"), strict=True))
        )

    beyond = [np.append(centres, 1) for centres in CENTRES]
    yee = np.stack([linear(axis, [beyond[a] if a == axis else EDGES[a] for a in range(3)]) for axis in range(3)])
    openems("mode_0.h5", legacy(yee) | {f"Mesh/{axis}": edges for axis, edges in zip("xyz", EDGES, strict=True)})
    volume("mode_2.h5", e_field=np.stack([linear(axis, CENTRES) for axis in range(3)]), density=RHO, conductivity=SIGMA)
    openems("cubes.h5", {"FieldData/FD/f0": SAR.T}, {"FieldData/FD@valid_cubes": 90, "FieldData/FD@used_cubes": 10})


def bodies():
    """The labels of imitate.py's body, in other forms."""
    labels = np.load("labels.npy").T
    rho, sigma = (h5py.File("body.h5")[name][:] for name in ("density", "conductivity"))
    np.save("a.npy", rho)
    np.save("b.npy", sigma)
    np.save("labels_fine.npy", labels.repeat(2, 0).repeat(2, 1).repeat(2, 2))
    np.save("labels_cropped.npy", labels[1:, 1:-1, 1:])
    np.savez("body_mm.npz", density=rho, conductivity=sigma, **{axis: 1e3 * centres for axis, centres in XYZ.items()})
    np.savez("bare.npz", E=E, **XYZ)
    np.savez("left.npz", sar=SAR * (np.indices(SHAPE)[0] < 7), **METRES)
    np.savez("right.npz", density=RHO * (np.indices(SHAPE)[0] > 4), **METRES)
    scipy.io.savemat("sigma_export.mat", sim4life_mat([sigma]))
    scipy.io.savemat("density_export.mat", sim4life_mat([rho]))
    for name, cells in {"voxels": labels, "voxels_wide": np.pad(labels, 3), "voxels_short": labels}.items():
        with open(f"{name}.raw", "wb") as f:
            f.write(cells.tobytes("F")[: -1 if "short" in name else None])
        with open(f"{name}.txt", "w") as f:
            f.writelines(
                f"{n}\t0.5\t1\t0\tAdult_1/{tissue}\n" for n, tissue in {1: "Skin", 2: "Brain", 7: "Ear"}.items()
            )
            f.write("\nGrid extent (number of cells)\nnx\t{}\nny\t{}\nnz\t{}\n".format(*cells.shape))
            f.write("\nSpatial steps [m]\ndx\t0.002\ndy\t0.0025\ndz\t0.0015\n")


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    for write in (statements, fills, links, matlab, lists, bodies):
        write()
