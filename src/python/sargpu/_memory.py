"""The one copy of a model's arrays, in single precision and C order, which the engine reads in place."""

from __future__ import annotations

import contextlib
import mmap
import os
import sys
import weakref
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import MachineError

# Arrays are converted a tile at a time, so that no second copy exists and a transposition stays in the cache.
TILE_CELLS = 1 << 19
TRANSPOSED_PLANES = 64


class Memory:
    """Bytes with no name in the file system, which vanish with the last process that holds them.

    On Linux the worker maps them, and forked children share them. Elsewhere they go to the worker through its pipe.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._descriptor = _create(size)
        self._private = bytearray(size if self._descriptor is None else 0)
        if self._descriptor is not None:
            weakref.finalize(self, os.close, self._descriptor)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.view().tobytes(),)

    def path(self) -> str | None:
        """Where another process of this user can open it, if anywhere."""
        if self._descriptor is not None:
            with contextlib.suppress(OSError):
                return f"/proc/{os.readlink('/proc/self')}/fd/{self._descriptor}"
        return None

    def view(self) -> memoryview:
        """All of its bytes."""
        return memoryview(self._private if self._descriptor is None else mmap.mmap(self._descriptor, self.size))

    def write_cells(self, offset: int, cells: NDArray[Any], dtype: np.dtype[Any], unit: float) -> None:
        """Stores an array (nx, ny, nz) of any order, stride and type, as multiples of a unit."""
        _, ny, nz = cells.shape
        with np.errstate(all="ignore"):
            for i, j, tile in _tiles(cells, dtype, unit):
                for plane, rows in enumerate(tile, i):
                    self.write(offset + (plane * ny + j) * nz * dtype.itemsize, rows.data.cast("B"))

    def write(self, offset: int, data: memoryview) -> None:
        """Stores bytes."""
        if self._descriptor is None:
            self._private[offset : offset + len(data)] = data
            return
        try:
            while data:
                count = os.pwrite(self._descriptor, data, offset)
                offset += count
                data = data[count:]
        except OSError as error:
            raise MachineError(
                f"There is no room for a copy of the arrays, of {self.size / 1e6:,.0f} MB ({error.strerror}). "
                "Save them to a file and use sargpu.open, which streams it."
            ) from error


def _create(size: int) -> int | None:
    if sys.platform == "linux" and hasattr(os, "memfd_create"):
        with contextlib.suppress(OSError), contextlib.ExitStack() as undo:
            descriptor = os.memfd_create("sargpu")
            undo.callback(os.close, descriptor)
            os.ftruncate(descriptor, size)
            undo.pop_all()
            return descriptor
    return None


def _restore(data: bytes) -> Memory:
    memory = Memory(len(data))
    memory.write(0, memoryview(data))
    return memory


def _tiles(cells: NDArray[Any], dtype: np.dtype[Any], unit: float) -> Iterator[tuple[int, int, NDArray[Any]]]:
    """Each tile's first plane and row, and its values. The next tile takes the same memory."""
    nx, ny, nz = cells.shape
    is_transposed = 0 < abs(cells.strides[0]) < abs(cells.strides[2])
    planes = min(nx, TRANSPOSED_PLANES) if is_transposed else 1
    rows = min(ny, max(1, TILE_CELLS // (planes * nz)))
    buffer = np.empty((planes, rows, nz), dtype)
    for j in range(0, ny, rows):
        for i in range(0, nx, planes):
            part = cells[i : i + planes, j : j + rows]
            if isinstance(part, np.ma.MaskedArray):
                part = np.where(part.mask, np.nan, np.asarray(part))
            if unit != 1:
                part = part / unit
            if part.dtype == dtype and part.flags.c_contiguous and part.flags.aligned:
                yield i, j, part
                continue
            tile = buffer[: part.shape[0], : part.shape[1]]
            if is_transposed:
                for row in range(part.shape[1]):
                    tile[:, row] = part[:, row].copy(order="K")
            else:
                tile[...] = part
            yield i, j, tile
