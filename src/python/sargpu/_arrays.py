"""Checks the shapes of a model's arrays, and lays them out for the engine. Their values are for the engine to check."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._memory import Memory

Cells = NDArray[Any]
Shape = tuple[int, ...]

REAL = np.dtype(np.float32)
COMPLEX = np.dtype(np.complex64)
MOST_FLOATS = 2**31 - 1

# As for a file, a value within 2^±90 leaves a float 100 dB of room on either side.
SAFE_EXPONENT = 90


@dataclass(frozen=True)
class Arrays:
    """A body and its sources in memory, and the JSON that tells the worker where each array lies."""

    memory: Memory
    description: dict[str, Any]


def pack(
    edges_mm: Sequence[ArrayLike],
    *,
    density: ArrayLike,
    conductivity: ArrayLike | None,
    e_field: ArrayLike | None,
    amplitude: str | None,
    sar: ArrayLike | None,
    labels: ArrayLike | None,
    frequency_hz: ArrayLike | None,
) -> Arrays:
    """Copies the arguments of `Model`."""
    edges = _edges(edges_mm)
    layout = _Layout(tuple(len(axis) - 1 for axis in edges))
    description = {
        "edges_mm": edges,
        "density": layout.materials("density", density, 1)[0],
        "labels": None if labels is None else layout.add(_split("labels", labels, (), layout.grid)[0], REAL),
    }
    if e_field is not None and sar is None:
        sources = _fields(layout, e_field, conductivity, amplitude)
    elif sar is not None and e_field is None:
        sources = [layout.source([cells], REAL) for cells in _split("sar", sar, (None,), layout.grid)]
    else:
        raise InputError("Give either e_field, with conductivity and amplitude, or sar.")
    for source, hz in zip(sources, _frequencies(frequency_hz, len(sources)), strict=True):
        source["frequency_hz"] = hz
    return Arrays(layout.copy(), {**description, "sources": sources})


class _Layout:
    """The place of each array in the memory that will hold them all."""

    def __init__(self, grid: Shape) -> None:
        self.grid = grid
        self._size = 0
        self._placed: list[tuple[int, Cells, np.dtype[Any], float]] = []

    def add(self, cells: Cells, dtype: np.dtype[Any], unit: float = 1) -> tuple[int, int]:
        """Returns its first byte and its count of floats."""
        floats = cells.size * dtype.itemsize // 4
        if floats > MOST_FLOATS:
            raise InputError(
                f"edges_mm makes {cells.size:,} cells, past the limit of {MOST_FLOATS * 4 // dtype.itemsize:,} "
                "for arrays. Save them to a file and use sargpu.open, which streams it."
            )
        offset = self._size
        self._placed.append((offset, cells, dtype, unit))
        self._size += -(-floats // 16) * 64
        return offset, floats

    def materials(self, keyword: str, value: ArrayLike, sources: int) -> list[tuple[int, int]]:
        """For each source, the place of a material that is a number, a volume, or one of those for each source."""
        if isinstance(value, (list, tuple)) and value and all(np.ndim(item) in (0, 3) for item in value):
            places = [self.materials(keyword, item, 1)[0] for item in value]
        elif (array := _numeric(keyword, value)).ndim == 0 or array.shape == (sources,):
            places = [self.add(number, REAL) for number in array.reshape(-1, 1, 1, 1)]
        else:
            places = [self.add(cells, REAL) for cells in _split(keyword, array, (None,) * (sources > 1), self.grid)]
        if len(places) not in (1, sources):
            raise InputError(f"{keyword} has {len(places)} entries for {sources} source(s). Give one, or one for each.")
        return places * (sources // len(places))

    def source(self, values: list[Cells], dtype: np.dtype[Any]) -> dict[str, Any]:
        """Places the SAR of one source, or the three components of its field."""
        unit = _unit(values)
        return {"values": [self.add(cells, dtype, unit) for cells in values], "unit": unit}

    def copy(self) -> Memory:
        """Fills the memory."""
        memory = Memory(self._size)
        for offset, cells, dtype, unit in self._placed:
            memory.write_cells(offset, cells, dtype, unit)
        return memory


def _fields(
    layout: _Layout, e_field: ArrayLike, conductivity: ArrayLike | None, amplitude: str | None
) -> list[dict[str, Any]]:
    if not isinstance(amplitude, str) or amplitude.lower() not in ("peak", "rms"):
        raise InputError(
            f"amplitude must be 'peak' or 'rms' for e_field, not {amplitude!r}. A mistake is a factor of two in SAR."
        )
    if conductivity is None:
        raise InputError("e_field needs conductivity, in S/m.")
    components = _split("e_field", e_field, (None, 3), layout.grid)
    places = layout.materials("conductivity", conductivity, len(components) // 3)
    return [
        {**layout.source(components[3 * n : 3 * n + 3], COMPLEX), "conductivity": place, "amplitude": amplitude}
        for n, place in enumerate(places)
    ]


def _edges(edges_mm: Sequence[ArrayLike]) -> list[list[float]]:
    if not hasattr(edges_mm, "__len__") or len(edges_mm) != 3:
        raise InputError("edges_mm must be three arrays: the edges of the cells along x, y and z.")
    axes = [_numeric("edges_mm", edges).astype(float) for edges in edges_mm]
    for name, edges in zip("xyz", axes, strict=True):
        if edges.ndim != 1 or len(edges) < 2 or not np.isfinite(edges).all() or not (np.diff(edges) > 0).all():
            raise InputError(f"edges_mm along {name} must be one row of two or more finite edges that increase.")
    return [edges.tolist() for edges in axes]


def _frequencies(frequency_hz: ArrayLike | None, sources: int) -> list[float | None]:
    if frequency_hz is None:
        return [None] * sources
    values = _numeric("frequency_hz", frequency_hz).astype(float).ravel()
    if len(values) not in (1, sources) or not (np.isfinite(values) & (values > 0)).all():
        raise InputError(f"frequency_hz must be finite and above 0: one value, or one for each of {sources} source(s).")
    return [float(hz) for hz in np.broadcast_to(values, sources)]


def _numeric(keyword: str, value: object) -> Cells:
    try:
        array = value if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind == "c" and keyword != "e_field":
        raise InputError(f"{keyword} is complex, where real values are expected. Check that it is the right array.")
    if array.dtype.kind not in "biufc":
        raise InputError(f"{keyword} must be an array of numbers.")
    return array


def _split(keyword: str, value: object, leading: tuple[int | None, ...], grid: Shape) -> list[Cells]:
    """The volumes of an array, or of lists of arrays, which are not stacked.

    `leading` has the sizes before the grid's. None stands for any count of sources, which a lone source may leave out.
    """
    shape, volumes = _volumes(keyword, value)
    count = shape[0] if shape else 0
    wanted = tuple(count if size is None else size for size in leading) + grid
    if volumes and (shape == wanted or (None in leading and shape == wanted[1:])):
        return volumes

    described = ", ".join("sources" if size is None else str(size) for size in (*leading, *grid))
    remedy = (
        "Edges number one more than cells, and these are as many: they may be the cells' centres."
        if shape[-3:] == tuple(size + 1 for size in grid)
        else "Put its axes in that order, as with transpose."
    )
    raise InputError(f"{keyword} has the shape {shape}, and edges_mm calls for ({described}). {remedy}")


def _volumes(keyword: str, value: object) -> tuple[Shape, list[Cells]]:
    if isinstance(value, (list, tuple)) and value:
        innermost: object = value
        while isinstance(innermost, (list, tuple)) and innermost:
            innermost = innermost[0]
        if getattr(innermost, "ndim", 0) >= 3:
            items = [_volumes(keyword, item) for item in value]
            if len(shapes := {shape for shape, _ in items}) > 1:
                raise InputError(f"{keyword} holds arrays of the shapes {sorted(shapes)}. Give them all one shape.")
            return (len(items), *items[0][0]), [cells for _, volumes in items for cells in volumes]
    array = _numeric(keyword, value)
    return array.shape, [array[index] for index in np.ndindex(*array.shape[:-3])] if array.ndim >= 3 else []


def _unit(values: list[Cells]) -> float:
    """1 as soon as any plane's largest value is safe in a float; otherwise the power of two at the largest of all."""
    largest = 0.0
    for cells in values:
        if cells.real.dtype.kind != "f" or cells.real.dtype.itemsize <= 4:
            return 1
        for plane in np.roll(np.arange(len(cells)), len(cells) // 2):
            sizes = np.abs(np.asarray(cells[plane]))
            size = float(np.max(sizes, where=np.isfinite(sizes), initial=0))
            if 2.0**-SAFE_EXPONENT <= size <= 2.0**SAFE_EXPONENT:
                return 1
            largest = max(largest, size)
    return 2.0 ** (math.frexp(largest)[1] - 1) if 0 < largest < math.inf else 1
