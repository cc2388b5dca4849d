"""Two-band studies whose answers are known: half-wave dipoles under a half-space of head liquid, solved as a spectrum of plane waves.

usage: half_space.py FOLDER COUNT MHZ:DISTANCE_MM MHZ:DISTANCE_MM...
Each study takes two of the dipoles, at seeded positions, directions and powers. The true peaks go to standard output as JSON.
"""
import functools, json, os, sys
import numpy as np
from scipy.interpolate import RectBivariateSpline

LIQUIDS = {835: (41.5, 0.9), 1950: (40, 1.4), 2450: (39.2, 1.8), 3500: (37.9, 2.91), 5800: (35.3, 5.27)}
# MHz up to which it serves: area step, zoom step, zoom points a side, zoom depths
GRIDS = {2000: (15, 8, 5, 4 + 5 * np.arange(7)), 3000: (12, 5, 7, 2 + 5 * np.arange(7)), 6000: (10, 4, 8, 2 + 2 * np.arange(12))}
SIDES = {"1": 10, "10": 1e4 ** (1 / 3)}


def dipole(mhz, distance):
    """SAR(z) as a spline in x and y, for a sinusoidal current along y."""
    permittivity, conductivity = LIQUIDS[mhz]
    k0, liquid = 2 * np.pi * mhz / 299792.458, permittivity - 1j * conductivity / (2 * np.pi * mhz * 8.854e-6)
    count, step = 384, 1.5
    k, x = 2 * np.pi * np.fft.fftfreq(count, step), (np.arange(count) - count // 2) * step
    kx, ky = np.meshgrid(k + 1e-9, k, indexing="ij")
    kt2 = kx**2 + ky**2
    kz_air, kz = -1j * np.sqrt(kt2 - k0**2 + 1e-9j), -1j * np.sqrt(kt2 - k0**2 * liquid)
    along = np.linspace(-1, 1, 81) * np.pi / 2 / k0
    current = (np.cos(k0 * along) * np.exp(1j * np.outer(k, along))).sum(1) * np.exp(-1j * kz_air * distance)
    te, tm = current * kx / kt2 / (kz_air + kz), current * ky / kt2 * kz_air * kz / (k0**2 * (liquid * kz_air + kz))
    spectrum, near = np.array([kx * tm - ky * te, kx * te + ky * tm, -kt2 * tm / kz]), abs(x) < 110

    @functools.cache
    def plane(z):
        field = np.fft.fftshift(np.fft.ifft2(spectrum * np.exp(-1j * kz * z)), axes=(1, 2))
        return RectBivariateSpline(x[near], x[near], (abs(field) ** 2).sum(0)[near][:, near])

    return plane


def placed(plane, x0, y0, turned, scale):
    return lambda x, y, z: scale / plane(0)(0, 0) * (plane(z)(y - y0, x - x0).T if turned else plane(z)(x - x0, y - y0))


def peak(sar, side):
    cells = int(np.ceil(side / 0.5))
    x = np.arange(-55, 55, side / cells)
    mean = sum(weight / 2 * sar(x, x, (node + 1) / 2 * side) for node, weight in zip(*np.polynomial.legendre.leggauss(6)))
    table = np.pad(mean.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    return (table[cells:, cells:] - table[:-cells, cells:] - table[cells:, :-cells] + table[:-cells, :-cells]).max() / cells**2


def write(path, sar, x, y, depths):
    rows = [(a, b, z, value) for z in depths for a, line in zip(x, sar(x, y, z)) for b, value in zip(y, line)]
    np.savetxt(path, rows, "%.6g", ",", header="x_mm,y_mm,z_mm,sar_w_kg", comments="")
    return os.path.basename(path)


def study(name, dipoles, random):
    grids = [next(grid for top, grid in GRIDS.items() if mhz <= top) for mhz, _ in dipoles]
    _, fine_step, _, fine_depths = min(grids, key=lambda grid: (grid[1], len(grid[3])))
    text, bands = "", []
    for n, ((mhz, plane), (area_step, step, points, depths)) in enumerate(zip(dipoles, grids)):
        x0, y0 = random.uniform(-20, 20, 2).round(1)
        bands.append(sar := placed(plane, x0, y0, random.random() < 0.5, random.uniform(1, 3)))
        area, zoom, volume = np.arange(-60, 61, area_step), (np.arange(points) - (points - 1) / 2) * step, np.arange(-40, 41, fine_step)
        dx, dy = random.uniform(-2, 2, 2).round(1)
        text += f"""[[band]]\nfrequency_mhz = {mhz}
area = "{write(f'{name}_{n}_area.csv', sar, area, area, [4 if mhz <= 3000 else 2])}"
zoom = "{write(f'{name}_{n}_zoom.csv', sar, zoom + x0 + dx, zoom + y0 + dy, depths)}"
volume = "{write(f'{name}_{n}_volume.csv', sar, volume, volume, fine_depths)}"\n"""
    with open(f"{name}.toml", "w") as file:
        file.write(text)
    both = lambda x, y, z: bands[0](x, y, z) + bands[1](x, y, z)
    return {"name": name, **{f"{mass}g": [peak(sar, side) for sar in (*bands, both)] for mass, side in SIDES.items()}}


random = np.random.default_rng(62209)
dipoles = [(int(mhz), dipole(int(mhz), float(mm))) for mhz, mm in (word.split(":") for word in sys.argv[3:])]
pairs = ([dipoles[i] for i in random.choice(len(dipoles), 2, replace=False)] for _ in range(int(sys.argv[2])))
print(json.dumps([study(os.path.join(sys.argv[1], f"study{n}"), pair, random) for n, pair in enumerate(pairs)]))
