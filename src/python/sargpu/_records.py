"""JSON as attributes. Numbers in lists become arrays, and a key of a list's objects becomes a column."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

# JSON writes 10.0 as 10. Keys with a unit are measures all the same, and the others that look whole are counts.
MEASURE = re.compile(r"(_(g|kg|m3|mm|w|deg|hz|mhz|db|percent|s)|gain|correlation)$")


class Record:
    """One object of a result's JSON. Its keys are attributes.

    Where it has `power_w` and `phase_deg`, `drive` gives those as complex amplitudes in √W.
    """

    def __init__(self, keys: dict[str, Any]) -> None:
        self._keys = keys

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = self._find(name)
        if value is None:
            raise AttributeError(f"This result has no {name}. It has {', '.join(self._names())}.")
        self.__dict__[name] = wrapped = _wrap(value, name)
        return wrapped

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        """The complex amplitudes of a record that describes a drive, so that it can be given as `drive`."""
        amplitudes = (
            _pick(self._keys, "drive") if "power_w" in self._keys else _pick(self._keys.get("sources"), "drive")
        )
        if _first(amplitudes) is None or isinstance(_first(amplitudes), dict):
            raise ValueError(f"This record is no array. Take one of {', '.join(self._names())}.")
        return np.array(amplitudes, dtype)

    def __dir__(self) -> Iterable[str]:
        return {*super().__dir__(), *self._names()}

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{name}={getattr(self, name)!r}' for name in self._keys)})"

    def _find(self, name: str) -> Any:
        return _pick(self._keys, name)

    def _names(self) -> list[str]:
        return list(self._keys)


class Records(Sequence[Any]):
    """A list of objects. An attribute gives that key of each: as an array if they are numbers, with NaN for a gap."""

    def __init__(self, items: list[Any]) -> None:
        self._items = items

    def __getattr__(self, name: str) -> Any:
        column = None if name.startswith("_") else column_of(self._items, name)
        if column is None:
            raise AttributeError(f"These records have no {name}." if not name.startswith("_") else name)
        return _wrap(column, name)

    @overload
    def __getitem__(self, index: int) -> Any: ...

    @overload
    def __getitem__(self, index: slice) -> Records: ...

    def __getitem__(self, index: int | slice) -> Any:
        return _wrap(self._items[index], "")

    def __iter__(self) -> Iterator[Any]:
        return (_wrap(item, "") for item in self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __dir__(self) -> Iterable[str]:
        return {*super().__dir__(), *names_in(self._items)}

    def __repr__(self) -> str:
        return f"<{len(self)} records of {', '.join(names_in(self._items))}>"


def column_of(value: Any, name: str) -> Any:
    """A key of an object, or of each object in lists of them. None if none has it."""
    column = _pick(value, name)
    return None if _first(column) is None and not _has(value, name) else column


def names_in(value: Any) -> list[str]:
    """The keys of the first object in lists of them."""
    first = _first(value)
    return list(first) if isinstance(first, dict) else []


def _has(value: Any, name: str) -> bool:
    if isinstance(value, list):
        return any(_has(item, name) for item in value)
    return isinstance(value, dict) and name in value


def _pick(value: Any, name: str) -> Any:
    if isinstance(value, list):
        return [_pick(item, name) for item in value]
    if not isinstance(value, dict):
        return None
    if name == "drive" and name not in value and "power_w" in value and "phase_deg" in value:
        return np.sqrt(value["power_w"]) * np.exp(1j * np.radians(value["phase_deg"]))
    return value.get(name)


def _first(value: Any) -> Any:
    """The first item that is there, at any depth of lists."""
    if not isinstance(value, list):
        return value
    return next((found for found in map(_first, value) if found is not None), None)


def _wrap(value: Any, name: str) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if not isinstance(value, list):
        return float(value) if type(value) is int and MEASURE.search(name) else value
    first = _first(value)
    if isinstance(first, dict):
        return Records(value)
    if isinstance(first, np.ndarray) and name != "drive":
        return value
    if first is None or isinstance(first, str):
        return list(value)
    return _stack(value, name)


def _stack(values: list[Any], name: str) -> Any:
    """Numbers as one array; or, if the rows differ in length, as a list of arrays."""
    rows = [_stack(row, name) if isinstance(row, list) else row for row in values]
    shapes = {getattr(row, "shape", ()) for row in rows if row is not None}
    if len(shapes) > 1 or any(isinstance(row, list) for row in rows):
        return rows
    gap = np.full(shapes.pop() if shapes else (), np.nan)
    array = np.array([gap if row is None else row for row in rows])
    return array.astype(float) if array.dtype.kind == "i" and MEASURE.search(name) else array
