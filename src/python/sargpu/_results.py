"""What each job gives back. The attributes are the keys of the command's JSON; those typed here are the usual ones."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._display import Figure, Table, paragraph
from ._errors import InputError, MachineError
from ._records import Record, Records, column_of, names_in

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

# A notebook draws a result by running its job again, which it does unasked only if the job was quicker than this.
REDRAW_WITHIN_S = 30


@dataclass(frozen=True)
class Answer:
    """The worker's reply to a job."""

    exit_status: int
    json: bytes
    tables: list[Table]
    arrays: dict[str, NDArray[Any]]
    figures: list[Figure]
    elapsed_s: float


class Result(Record):
    """The result of any job. It prints as the command's table, and a notebook shows its first picture too.

    A key of the objects in `averages` is also an attribute of the result: an array with one value for each mass.
    """

    warnings: list[str]
    warning_codes: list[str]

    # The lists of objects whose keys are attributes too, and the keys that are None where the JSON leaves them out.
    _LIFTED: ClassVar[tuple[str, ...]] = ("averages", "excitations/averages", "excitations", "matrices", "volumes")
    _OPTIONAL: ClassVar[tuple[str, ...]] = ("limit", "resampling", "tissues", "volumes", "device_work")

    def __init__(self, answer: Answer, redraw: Callable[[], Answer] | None) -> None:
        super().__init__(json.loads(answer.json))
        self._answer = answer
        self._redraw = redraw
        self._figures = answer.figures
        for path, array in answer.arrays.items():
            *owners, name = path.split("/")
            keys: Any = self._keys
            for owner in owners:
                keys = keys[int(owner)] if owner.isdigit() else keys.setdefault(owner, {})
            keys[name] = array
        self.__dict__.update((name, None) for name in self._OPTIONAL if name not in self._keys)

    @property
    def exit_status(self) -> int:
        """What the command would exit with: 1 if a requested check failed or was inconclusive, and else 0."""
        return self._answer.exit_status

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._answer.json.decode()

    def to_dict(self) -> dict[str, Any]:
        """The same as plain lists and dictionaries."""
        keys: dict[str, Any] = json.loads(self._answer.json)
        return keys

    def figures(self) -> list[Figure]:
        """The report's pictures. Unless the job was given `figures=True`, it runs again to draw them."""
        if not self._figures and self._redraw is not None:
            again = self._redraw()
            before, now = (list(_sar_values(keys)) for keys in (self.to_dict(), json.loads(again.json)))
            if len(before) != len(now) or not np.allclose(before, now, rtol=1e-4, atol=0):
                raise InputError("The inputs have changed since this result, so it cannot be drawn. Run the job again.")
            self._figures = again.figures
        return list(self._figures)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_redraw": None}

    def __repr__(self) -> str:
        return "\n\n".join(table.text() for table in self._answer.tables)

    def _repr_html_(self) -> str:
        tables = "".join(table.html() for table in self._answer.tables)
        if not self._figures and self._redraw is not None and self._answer.elapsed_s > REDRAW_WITHIN_S:
            return tables + paragraph("Its figures() runs the job again to draw it; figures=True draws at once.")
        try:
            return tables + "".join(figure._repr_html_() for figure in self.figures()[:1])
        except (InputError, MachineError) as error:
            return tables + paragraph(str(error))

    def _find(self, name: str) -> Any:
        found = (column_of(rows, name) for rows in (self._keys, *self._lifted()))
        return next((column for column in found if column is not None), None)

    def _names(self) -> list[str]:
        return list(dict.fromkeys([*self._keys, *(name for rows in self._lifted() for name in names_in(rows))]))

    def _lifted(self) -> Iterator[Any]:
        for path in self._LIFTED:
            rows = self._keys
            for name in path.split("/"):
                rows = column_of(rows, name)
            yield rows


class PeakResult(Result):
    """A result with a peak for each mass."""

    mass_g: Floats
    peak_sar_w_kg: Floats
    position_mm: Floats
    averages: Records
    limit: Record | None


class AverageResult(PeakResult):
    """The peaks at one drive. `volumes=True` adds the arrays of cells, of which the last two have one for each mass."""

    tissue_mass_kg: float
    absorbed_power_w: float
    whole_body_sar_w_kg: float
    peak_local_sar_w_kg: float
    cube_side_mm: Floats
    drive: Record
    volumes: Record | None
    x_edges_mm: Floats
    y_edges_mm: Floats
    z_edges_mm: Floats
    density_kg_m3: NDArray[np.float32]
    local_sar_w_kg: NDArray[np.float32]
    average_sar_w_kg: NDArray[np.float32]
    status: NDArray[np.uint8]


class WorstCaseResult(PeakResult):
    """The largest peak that any drive gives. `drive` is (masses, sources), in √W."""

    upper_bound_w_kg: Floats
    power_w: Floats
    phase_deg: Floats
    drive: Complexes


class BestDriveResult(PeakResult):
    """The best drive for a channel, as (sources,) in √W. For the best rate, `streams.drive` is (streams, sources)."""

    gain: float
    gain_upper_bound: float
    adaptive_backoff_gain: float
    worst_case_backoff_gain: float
    rate_bit_s_hz: float
    power_w: Floats
    phase_deg: Floats
    drive: Complexes
    streams: Records


class SweepResult(Result):
    """The peaks of every beam. `peak_sar_w_kg` is (beams, masses)."""

    name: list[str]
    mass_g: Floats
    peak_sar_w_kg: Floats
    position_mm: Floats
    excitations: Records
    limit: Record | None

    def _find(self, name: str) -> Any:
        found = super()._find(name)
        return found[0] if name == "mass_g" else found


class MatricesResult(Result):
    """SAR matrices. `q[m]` is (count, sources, sources) for mass m, and a drive a gives a cube the SAR aᴴQa."""

    mass_g: Floats
    margin_w_kg_per_w: Floats
    q: list[Complexes]
    position_mm: list[Floats]
    matrices: Records


class MultibandResult(Result):
    """Several bands combined, for the governing condition."""

    mass_g: float
    sar_w_kg: float
    methods: Records
    bands: Records
    limit: Record | None


def _sar_values(value: Any, key: str = "") -> Iterator[float]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _sar_values(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from _sar_values(item, key)
    elif key.endswith("sar_w_kg") and value is not None:
        yield value
