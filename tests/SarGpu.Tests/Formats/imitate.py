"""Write one field in every binary layout that SarGpu reads, and the faulty files of the tests.

usage: imitate.py FOLDER

h5py, SciPy and NumPy write them, never SarGpu. Imitations.cs has the same field in C#.
"""
import os
import struct
import sys
import uuid

import h5py
import numpy as np
import scipy.io

SHAPE, STEP_MM, CORNER_MM = (13, 15, 17), (2.0, 2.5, 1.5), (-10.0, 4.0, 20.0)
EDGES = [(corner + step * np.arange(n + 1)) * 1e-3 for n, step, corner in zip(SHAPE, STEP_MM, CORNER_MM)]
CENTRES = [(e[1:] + e[:-1]) / 2 for e in EDGES]


def component(axis, points):
    x, y, z = (p * 1e3 for p in np.meshgrid(*points, indexing="ij"))
    size = (60 + 25 * axis) * np.exp(-((x - 1 - 2 * axis) ** 2 / 500 + (y - 27) ** 2 / 900 + (z - 30 + axis) ** 2 / 400))
    return size * np.exp(1j * (0.05 * x - 0.03 * y + 0.04 * z + axis))


E = np.stack([component(axis, CENTRES) for axis in range(3)])
SAR = 1.4 * (abs(E) ** 2).sum(0) / 2000
RHO, SIGMA = np.full(SHAPE, 1000.0), np.full(SHAPE, 1.4)
XYZ = dict(zip("xyz", CENTRES))


def h5(name, datasets, attrs={}, storage={}, **options):
    """A key such as 'path@name' in attrs is an attribute of that path."""
    with h5py.File(name, "w", **options) as f:
        for path, data in datasets.items():
            f.create_dataset(path, data=data, **(storage if np.ndim(data) >= 3 else {}))
        for key, value in attrs.items():
            path, _, attr = key.rpartition("@")
            (f[path] if path in f else f.require_group(path or "/")).attrs[attr] = value


def compound(values, names, real="f8"):
    out = np.empty(values.shape, [(names[0], real), (names[1], real)])
    out[names[0]], out[names[1]] = values.real, values.imag
    return out


def volume(name, attrs={}, storage={}, edges=EDGES, libver=None, **datasets):
    datasets = {**{f"{a}_edges": e for a, e in zip("xyz", edges)}, **datasets}
    amplitude = {"e_field@amplitude": "peak"} if "e_field" in datasets else {}
    attrs = {k: v for k, v in {"format": "sargpu", "version": 1, **amplitude, **attrs}.items() if v is not None}
    h5(name, datasets, attrs, storage, libver=libver)


def mat73(name, variables):
    stored = {k: np.atleast_2d(v).T for k, v in variables.items()}
    stored = {k: compound(v, ("real", "imag")) if np.iscomplexobj(v) else v for k, v in stored.items()}
    with h5py.File(name, "w", userblock_size=512) as f:
        for path, data in stored.items():
            big = dict(compression="gzip", maxshape=(None,) * data.ndim) if data.size > 50 else {}
            f.create_dataset(path, data=data, **big).attrs["MATLAB_class"] = np.bytes_("double")
        f.create_dataset("density_unused", data=np.zeros(2, "u8")).attrs["MATLAB_empty"] = np.uint8(1)
    with open(name, "r+b") as f:
        f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def mat5_big_endian(name, variables):
    def element(kind, data):
        return struct.pack(">II", kind, len(data)) + data + bytes(-len(data) % 8)

    with open(name, "wb") as f:
        f.write(b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI")
        for key, value in variables.items():
            value = np.atleast_2d(value)
            head = element(6, struct.pack(">II", 6, 0)) + element(5, np.array(value.shape, ">i4").tobytes()) + element(1, key.encode())
            f.write(element(14, head + element(9, value.astype(">f8").tobytes("F"))))


def cst(name, quantity, data, unit, mesh_unit=b"mm"):
    lines = {f"Mesh line {a}": c * 1e3 for a, c in XYZ.items()}
    units = {f"{line}@unit": np.bytes_(mesh_unit) for line in lines if mesh_unit}
    h5(name, {**lines, quantity: data}, {**units, f"{quantity}@unit": np.bytes_(unit)})


def cst_vector(field):
    out = np.empty(field.shape[:0:-1], [(a, [("re", "f4"), ("im", "f4")]) for a in "xyz"])
    for a, values in zip("xyz", field):
        out[a]["re"], out[a]["im"] = values.T.real, values.T.imag
    return out


def cst_points(name, field, keep=slice(None)):
    positions = np.rec.fromarrays([g.ravel() * 1e3 for g in np.meshgrid(*CENTRES, indexing="ij")], names="x,y,z")
    h5(name, {"Position": positions[keep], "E-Field": cst_vector(field).T.ravel()[keep]}, {"Position@unit": "mm"})


def openems(name, datasets, attrs={}, frequencies=(1.95e9,)):
    mesh = {f"Mesh/{a}": c.astype("f4") for a, c in XYZ.items()}
    h5(name, {**mesh, **datasets}, {"openEMS_HDF5_version": [0.2], "FieldData/FD@frequency": frequencies, **attrs})


def legacy(field, index=0):
    reversed_axes = field.transpose(0, 3, 2, 1)
    return {f"FieldData/FD/f{index}_real": reversed_axes.real.astype("f4"), f"FieldData/FD/f{index}_imag": reversed_axes.imag.astype("f4")}


def sim4life_mat(values, axes=EDGES, prefix=""):
    rows = np.stack([v.ravel("F") for v in values], 1)
    return {**{f"{prefix}Axis{n}": a for n, a in enumerate(axes)}, f"{prefix}Snapshot0": rows}


def sim4life_output(name, letter="E", sensors=("Overall Field",), field=component):
    datasets = {f"Meshes/b/axis_{a}": e for a, e in zip("xyz", EDGES)} | {f"Meshes/a/axis_{a}": np.arange(4.0) for a in "xyz"}
    for n, axis in np.ndindex(len(sensors), 3):
        staggered = field(axis, [CENTRES[a] if a == axis else EDGES[a] for a in range(3)])
        path = f"FieldGroups/{n}/AllFields/EM {letter}(x,y,z,f0)/_Object/Snapshots/0/comp{axis}"
        datasets[path] = np.stack([staggered.real, staggered.imag], -1).astype("f4")
    h5(name, datasets, {f"FieldGroups/{n}/_Object@name": np.bytes_(sensor) for n, sensor in enumerate(sensors)})


def gprmax(name, order=slice(None), attrs={}, valid=(1,), shape=SHAPE):
    cells = np.argwhere(np.ones(shape))[order]
    data = dict(cell_indices=cells + (2, 0, 3), density=np.full(len(cells), 1000.0), valid=np.uint8(valid))
    data |= dict(frequency=1e9 * np.arange(1, len(valid) + 1), sar=np.stack([SAR[tuple(cells.T)] * (n + 1) for n in range(len(valid))]))
    step = np.array(STEP_MM) * 1e-3
    own = dict(SchemaVersion=1, CellIndexOrigin=np.array(CORNER_MM) * 1e-3 - step * (2, 0, 3), CellCentreOffset=step / 2, **attrs)
    root = dict(gprMax="4", dx_dy_dz=step, nx_ny_nz=np.add(shape, (5, 1, 4)))
    h5(name, {f"sar/head/{k}": v for k, v in data.items()}, root | {f"sar/head@{k}": v for k, v in own.items()})


def solver_exports():
    openems("openems_10.h5", legacy(E))
    cells = dict(Density=RHO, Conductivity=SIGMA, Volume=np.full(SHAPE, np.prod(STEP_MM) * 1e-9))
    openems("openems_29.h5", legacy(E) | {f"CellData/{k}": v.T.astype("f4") for k, v in cells.items()})
    openems("openems_20.h5", {"FieldData/FD/f0": SAR.T.astype("f4")})
    openems("openems_2026.h5", {"FieldData/FD/f0": E.astype("c8")}, {"dump_type": 0, "dual_mesh": 1, "FieldData/FD/f0@d_order": "NXYZ"})
    openems("openems_two.h5", legacy(2 * E) | legacy(E, 1), frequencies=(9e8, 1.95e9))
    cst("e-field (f=1.95) [AC1].h5", "E-Field", cst_vector(E), "V/m")
    cst("SAR (f=447) [AC1] (Point).h5", "SAR", SAR.T, "W/kg")
    cst_points("cst_points.h5", E)
    cst("cst_loss.h5", "Power Loss Density", 1000 * SAR.T, "W/m^3")
    scipy.io.savemat("sim4life.mat", sim4life_mat(E))
    scipy.io.savemat("sim4life_nodes.mat", sim4life_mat(E, CENTRES, "EM_E_x_y_z_f0_"), do_compression=True)
    scipy.io.savemat("sim4life_sar.mat", sim4life_mat([SAR + 0j]))
    mat73("sim4life_73.mat", sim4life_mat(E))
    sim4life_output("sim4life_Output.h5", sensors=("Box", "Overall Field"))
    sim4life_output("sim4life_linear.h5", field=lambda axis, p: (axis + 1j) * sum(w * g for w, g in zip((1, 2, 3), np.meshgrid(*p, indexing="ij"))))
    gprmax("gprmax.h5")
    gprmax("gprmax_shuffled.h5", np.random.default_rng(1).permutation(SAR.size), dict(Normalisation="accepted_power", TargetPower=2.0), (0, 1))


def plain_arrays():
    last = np.moveaxis(E, 0, -1)
    mm = {k: v * 1e3 for k, v in XYZ.items()}
    scipy.io.savemat("v5.mat", dict(E=last, rho=RHO.astype("u2"), sigma=1.4, note="text", **mm))
    scipy.io.savemat("v5_struct.mat", dict(run=dict(E=last.astype("c8"), grid=mm, cells=np.array([1, "a"], object))), do_compression=True)
    scipy.io.savemat("v5_meshgrid.mat", dict(SAR=SAR.transpose(1, 0, 2), **dict(zip("XYZ", np.meshgrid(*CENTRES)))), do_compression=True)
    mat5_big_endian("v5_big_endian.mat", dict(sar=SAR, **mm))
    mat73("v73.mat", {"out/E": last, "out/rho": RHO, **mm})
    mat73("v73_channels.mat", dict(efMapArrayN=np.stack([last / 4, 3 * last / 4], -1), XDim=mm["x"], YDim=mm["y"], ZDim=mm["z"]))
    h5("named.h5", {"a/data": E.transpose(3, 2, 1, 0) / np.sqrt(2), "g/u": EDGES[0], "g/v": EDGES[1], "g/w": EDGES[2]})
    h5("parts.h5", {f"E{a}_{p}": getattr(e, p) for a, e in zip("xyz", E) for p in ("real", "imag")} | {f"{k}_mm": v for k, v in mm.items()})
    h5("units.h5", dict(sar=SAR * 1e3, density=RHO / 1e3, **mm), {"sar@units": "mW/kg", "density@unit": "g/cm^3", **{f"{a}@Units": "mm" for a in "xyz"}})
    np.savez("plain.npz", e_field=E, **XYZ)
    np.savez_compressed("deflated.npz", sar=np.asfortranarray(SAR.astype(">f8")), names=np.array(["a"]), **XYZ)
    np.save("field.npy", np.asfortranarray(last.astype("c8")))
    np.save("pairs.npy", np.stack([E.real, E.imag], -1))
    np.save("values.npy", SAR.T.astype("longdouble").copy())


def spellings():
    def field(name, values=E, **options):
        volume(f"spelling_{name}.h5", e_field=values, **{"density": 1000, "conductivity": SIGMA, **options})

    for name in ("<c8", ">c8", "<c16", ">c16", "clongdouble"):
        field(name.replace("<", "little_").replace(">", "big_"), E.astype(name))
    for names in (("real", "imag"), ("re", "im"), ("Real", "Imaginary")):
        field(names[0] + "_" + names[1], compound(E, names, ">f4"))
    swapped = np.empty(E.shape, dict(names=["i", "r"], formats=["f4", "f8"], offsets=[0, 8], itemsize=20))
    swapped["r"], swapped["i"] = E.real, E.imag
    field("padded", swapped)
    for name in ("<i2", ">u2", ">i4", "<u4", ">i8", "<u8", "<f2", ">f2", ">f8"):
        field("density_" + name.replace("<", "little_").replace(">", "big_"), density=RHO.astype(name))
    field("gzip", storage=dict(compression="gzip", shuffle=True, fletcher32=True))
    field("lzf", storage=dict(compression="lzf"))
    field("lzf_shuffle", storage=dict(compression="lzf", shuffle=True, fletcher32=True))
    field("latest", storage=dict(compression="gzip"), libver="latest")
    field("attributes", attrs={"format": None, "version": None, "e_field@amplitude": None, "FORMAT": np.array([b"SarGpu"]),
                               "Version": np.array([1], ">i2"), "e_field@Amplitude": np.array(["PEAK"], h5py.string_dtype())})
    volume("spelling_tiny.h5", {"source_power_w": 1e-120}, e_field=E * 1e-60, density=RHO, conductivity=1.4)

    # Noise does not shrink, so LZF is skipped for some chunks and not for others.
    noise = np.random.default_rng(2).integers(0x30000000, 0x50000000, SHAPE, dtype="u4").view("f4")
    noise[:6] = 1
    np.save("noise.npy", noise)
    layouts = dict(lzf=dict(compression="lzf", shuffle=True), plain={}, roomy=dict(maxshape=(20, 30, 40)), first=dict(maxshape=(None, 30, 40)),
                   middle=dict(maxshape=(20, None, 40)), last=dict(maxshape=(20, 30, None)),
                   all=dict(maxshape=(None,) * 3, compression="gzip"))
    for (name, storage), libver in ((layout, libver) for layout in layouts.items() for libver in ("earliest", "latest")):
        volume(f"chunks_{name}_{libver}.h5", storage=dict(chunks=(3, 4, 5), **storage), libver=libver, sar=noise)
    h5("chunks_reversed.h5", dict(sar=noise.T, **XYZ), {f"{a}@unit": "m" for a in "xyz"}, dict(chunks=(5, 4, 3), compression="gzip"))
    h5("chunks_none_reversed.h5", dict(sar=noise.T, **XYZ), {f"{a}@unit": "m" for a in "xyz"})


def materials():
    labels = np.zeros(SHAPE, "u1")
    labels[1:, 1:-1, 1:], labels[4:9, 3:11, 5:14], labels[10:, 5:9, 2:7] = 1, 2, 7
    table = {0: (0, 0), 1: (1100, 0.8), 2: (1040, 1.6), 7: (1150, 1.2)}
    rho, sigma = (np.vectorize(lambda label: float(table[label][n]))(labels) for n in (0, 1))
    volume("body.h5", e_field=E, density=rho, conductivity=sigma)
    volume("body_no_ear.h5", e_field=E, density=rho * (labels != 7), conductivity=sigma)
    volume("body_in_air.h5", e_field=E, density=np.where(rho > 0, rho, 1.2), conductivity=sigma)
    volume("body_g_cm3.h5", e_field=E, density=np.where(rho > 0, rho, 1.2) / 1e3, conductivity=sigma)
    volume("mask.h5", density=np.ones(SHAPE, bool))
    volume("labels.h5", labels=labels)
    np.save("labels.npy", labels.T)
    cell_kg = rho * np.prod(STEP_MM) * 1e-9
    power = sigma * (abs(E) ** 2).sum(0) / 2 * np.prod(STEP_MM) * 1e-9
    np.savetxt("tissues.txt", [[cell_kg[at].sum(), power[at].sum(), (power[at] / cell_kg[at]).max()] for at in (labels == n for n in (2, 7, 1))])

    def finer(values):
        return np.pad(values.repeat(3, 0).repeat(3, 1).repeat(3, 2), 7)

    wide = [e[0] + (e[1] - e[0]) / 3 * np.arange(-7, 3 * n + 8) for e, n in zip(EDGES, SHAPE)]
    volume("finer.h5", edges=wide, density=finer(rho), conductivity=finer(sigma))
    volume("half.h5", edges=[EDGES[0][:8], *EDGES[1:]], density=rho[:7], conductivity=sigma[:7])
    volume("half_field.h5", edges=[EDGES[0][:8], *EDGES[1:]], e_field=E[:, :7])
    volume("elsewhere.h5", edges=[e * 1e3 for e in EDGES], density=rho, conductivity=sigma)
    ids = [uuid.UUID(int=n + 1) for n in range(8)]
    names = {0: "Background", 1: "Skin", 2: "Brain", 7: "Ear"}
    mesh = {f"Meshes/m/axis_{a}": e for a, e in zip("xyz", EDGES)}
    mesh |= {"Meshes/m/voxels": labels.astype("u2"), "Meshes/m/id_map": np.array([list(i.bytes) for i in ids], "u1")}
    h5("sim4life_Input.h5", mesh, {f"AllMaterialMaps/g/{ids[n]}/Property_0/_Object@material_name": np.bytes_(name) for n, name in names.items()})


def faults():
    openems("h_openems.h5", legacy(E), {"dump_type": 1})
    openems("averaged_openems.h5", {"FieldData/FD/f0": SAR.T}, {"dump_type": 22})
    h5("time_openems.h5", {"Mesh/x": CENTRES[0], "FieldData/TD/00000010": E.real}, {"openEMS_HDF5_version": [0.2]})
    cst("h_cst.h5", "H-Field", cst_vector(E), "A/m")
    cst("SAR (f=447) [AC1] (10g).h5", "SAR", SAR.T, "W/kg")
    cst_points("holed_cst.h5", E, np.arange(SAR.size) != 100)
    cst("no_unit_cst.h5", "SAR", SAR.T, "W/kg", None)
    scipy.io.savemat("b1.mat", sim4life_mat(E[:2]))
    scipy.io.savemat("real_sim4life.mat", sim4life_mat(E.real))
    scipy.io.savemat("two_snapshots.mat", sim4life_mat(E) | dict(Snapshot1=np.ones((SAR.size, 3))))
    sim4life_output("h_Output.h5", "H")
    gprmax("flat_gprmax.h5", attrs=dict(Dimensionality=2))
    np.savez("h.npz", H=E, **XYZ)
    np.savez("averaged.npz", sar_10g=SAR, **XYZ)
    np.savez("cubic.npz", sar=SAR[:, :13, :13], x=CENTRES[0], y=CENTRES[1][:13], z=CENTRES[2][:13])
    np.save("objects.npy", np.array([{}], object))
    volume("real.h5", e_field=E.real)
    volume("zero.h5", e_field=0 * E)
    volume("both.h5", e_field=E, sar=SAR)
    volume("no_amplitude.h5", {"e_field@amplitude": None}, e_field=E)
    volume("version_2.h5", {"version": 2}, sar=SAR)
    volume("swapped.h5", sar=SAR.T)
    volume("backwards.h5", edges=[EDGES[0], EDGES[1][::-1], EDGES[2]], sar=SAR)
    volume("powers.h5", {"source_power_w": [1, 2]}, sar=SAR)
    volume("scaleoffset.h5", storage=dict(scaleoffset=3), sar=SAR)
    for name, chunks in (("hollow.h5", None), ("nearly_hollow.h5", (8, 8, 8))):
        volume(name, edges=[np.arange(5001.0)] * 3)
        with h5py.File(name, "a") as f:
            sar = f.create_dataset("sar", (5000,) * 3, "f4", chunks=chunks)
            if chunks:
                sar[0, 0, 0] = 1
    volume("many_chunks.h5", libver="latest")
    with h5py.File("many_chunks.h5", "a", libver="latest") as f:
        f.create_dataset("sar", (60, 60, 60), "f4", chunks=(1, 1, 1), maxshape=(None, 60, 60))[-1, -1, -1] = 1
    for name, link in (("soft_loop.h5", h5py.SoftLink("sar")), ("external.h5", h5py.ExternalLink(os.path.abspath("powers.h5"), "sar"))):
        volume(name, libver="latest")
        with h5py.File(name, "a", libver="latest") as f:
            f["sar"] = link
    with h5py.File("hard_loop.h5", "w") as f:
        f["a/b"] = f.create_group("a")
    nested = dict(sar=SAR)
    for _ in range(20):
        nested = dict(inner=nested)
    scipy.io.savemat("deep.mat", nested)
    with open("hollow.npy", "wb") as f:
        np.lib.format.write_array_header_1_0(f, dict(descr="<c8", fortran_order=False, shape=(3, 5000, 5000, 5000)))
    volume("checksum.h5", storage=dict(fletcher32=True, chunks=SHAPE), sar=SAR)
    with open("checksum.h5", "r+b") as f:
        f.seek(f.read().index(SAR.tobytes()[:64]) + 800)
        f.write(b"\x01\x02")


def seeds():
    """Small files for the mutation tests, so that most of their bytes are structure."""
    global SHAPE, EDGES, CENTRES, XYZ
    SHAPE, EDGES, CENTRES = (2, 4, 5), [e[:n + 1] for e, n in zip(EDGES, (2, 4, 5))], [c[:n] for c, n in zip(CENTRES, (2, 4, 5))]
    XYZ, e = dict(zip("xyz", CENTRES)), E[:, :2, :4, :5].astype("c8")
    sar, rho = SAR[:2, :4, :5].astype("f4"), np.full(SHAPE, 1000, "u2")
    volume("seed_volume.h5", {"frequency_hz": 1e9}, edges=EDGES, e_field=e, density=rho, conductivity=1.4)
    volume("seed_gzip.h5", {}, dict(compression="gzip", shuffle=True, fletcher32=True, chunks=(2, 3, 4)), EDGES, sar=sar, density=rho)
    volume("seed_lzf.h5", {}, dict(compression="lzf", chunks=(1, 4, 5), maxshape=(None, 4, 5)), EDGES, "latest", sar=sar, density=rho)
    openems("seed_openems.h5", legacy(e) | {f"CellData/{k}": rho.T for k in ("Density", "Conductivity", "Volume")})
    cst("seed_cst.h5", "E-Field", cst_vector(e), "V/m")
    cst_points("seed_points.h5", e)
    sim4life_output("seed_Output.h5")
    gprmax("seed_gprmax.h5", shape=SHAPE)
    scipy.io.savemat("seed_sim4life.mat", sim4life_mat(e, EDGES))
    scipy.io.savemat("seed_v5.mat", dict(run=dict(E=np.moveaxis(e, 0, -1), rho=rho, note="a"), **XYZ))
    scipy.io.savemat("seed_v7.mat", dict(sar=sar, grid=XYZ), do_compression=True)
    mat73("seed_v73.mat", dict(sar=sar, **XYZ))
    np.savez("seed_stored.npz", sar=sar, **XYZ)
    np.savez_compressed("seed_deflated.npz", sar=sar, **XYZ)
    np.save("seed_field.npy", e)


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    for write in (solver_exports, plain_arrays, spellings, materials, faults, seeds):
        write()
