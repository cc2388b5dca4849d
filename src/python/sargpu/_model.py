"""A body and its sources, open for any number of jobs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from numpy.typing import ArrayLike

from ._arrays import pack
from ._display import Progress
from ._errors import KeywordError
from ._inputs import Inputs, job_named, paths_of
from ._options import Path, Request, Value
from ._results import AverageResult, BestDriveResult, MatricesResult, PeakResult, Result, SweepResult, WorstCaseResult
from ._worker import turns


class Model:
    """A body and its sources. It keeps its checked inputs, its cubes and its matrices, so later calls are quicker.

    Each method takes every option of its command as a keyword, which `sargpu.keywords` lists. `progress` is True or
    False for a bar, or a function that is told the fraction done. Ctrl-C stops a call and leaves the model usable.
    """

    def __init__(
        self,
        *,
        edges_mm: Sequence[ArrayLike],
        density: ArrayLike,
        conductivity: ArrayLike | None = None,
        e_field: ArrayLike | None = None,
        amplitude: Literal["peak", "rms"] | None = None,
        sar: ArrayLike | None = None,
        labels: ArrayLike | None = None,
        frequency_hz: ArrayLike | None = None,
        source_power_w: ArrayLike | None = None,
        **options: Value,
    ) -> None:
        """Copies arrays of any order, stride and type of number. Later changes to them do not reach the model.

        Args:
            edges_mm: The edges of the cells along x, y and z: nx + 1, ny + 1 and nz + 1 values that increase.
            density: In kg/m³, as (nx, ny, nz) or one number. Cells with 0, NaN or less than 10 are background.
            conductivity: In S/m, for `e_field`: (nx, ny, nz) or one number, or one of those for each source.
            e_field: Complex E in V/m with the time factor exp(+jωt), as (sources, 3, nx, ny, nz) or (3, nx, ny, nz).
            amplitude: Whether `e_field` holds peak or rms values.
            sar: In place of a field, local SAR in W/kg, as (sources, nx, ny, nz) or (nx, ny, nz).
            labels: The tissue of each cell, for the table that `tissues` names.
            frequency_hz: One value, or one for each source. Sources on different frequencies add as SAR.
            source_power_w: The power at which each source was computed; one value serves all. The default is 1.
            options: How to read the arrays and where to compute, such as `backend`, `memory` and `threads`.
        """
        # The worker starts while the arrays are copied.
        with turns.take():
            pass
        arrays = pack(
            edges_mm,
            density=density,
            conductivity=conductivity,
            e_field=e_field,
            amplitude=amplitude,
            sar=sar,
            labels=labels,
            frequency_hz=frequency_hz,
        )
        self._inputs = Inputs((), arrays, _opening({"source_power_w": source_power_w, **options}))
        self._inputs.open()

    def average(
        self,
        drive: ArrayLike | None = None,
        *,
        mass_g: ArrayLike | None = None,
        resolution_mm: float | None = None,
        volumes: bool = False,
        progress: Progress = None,
        **options: Value,
    ) -> AverageResult:
        """The peak spatial-average SAR at one drive: a complex amplitude in √W for each source, or one for all.

        `power_w` with `phase_deg`, `covariance` or `signals` may take the place of `drive`.
        With `volumes`, the result also has every cell's local SAR, averages and status.
        """
        given = {"drive": drive, "mass_g": mass_g, "resolution_mm": resolution_mm, "volumes": volumes}
        return self._inputs.run(AverageResult, "average", given | options, progress)

    def worst_case(
        self,
        *,
        total_power_w: float | None = None,
        power_w: ArrayLike | None = None,
        mass_g: ArrayLike | None = None,
        progress: Progress = None,
        **options: Value,
    ) -> WorstCaseResult:
        """The largest peak of any drive that shares `total_power_w`, or of any phases at the fixed `power_w`."""
        given = {"total_power_w": total_power_w, "power_w": power_w, "mass_g": mass_g}
        return self._inputs.run(WorstCaseResult, "worst-case", given | options, progress)

    def sweep(
        self,
        codebook: ArrayLike | Path,
        *,
        mass_g: ArrayLike | None = None,
        progress: Progress = None,
        **options: Value,
    ) -> SweepResult:
        """The peaks of every beam of a codebook.

        That is (beams, sources) in √W, or (beams, sources, layers), or a file, or a name such as "nr-uplink:4".
        """
        return self._inputs.run(SweepResult, "sweep", {"codebook": codebook, "mass_g": mass_g, **options}, progress)

    def correlation(
        self,
        drive: ArrayLike | None = None,
        *,
        mass_g: ArrayLike | None = None,
        progress: Progress = None,
        **options: Value,
    ) -> Result:
        """Each rule of summing beside the worst case, the peak against correlation, and its spread over phases."""
        return self._inputs.run(Result, "correlation", {"drive": drive, "mass_g": mass_g, **options}, progress)

    def matrices(
        self,
        *,
        mass_g: ArrayLike | None = None,
        margin_percent: float | None = None,
        cube_mm: ArrayLike | None = None,
        progress: Progress = None,
        **options: Value,
    ) -> MatricesResult:
        """SAR matrices: virtual observation points, or the exact ones of the cubes at the positions `cube_mm`."""
        given = {"mass_g": mass_g, "margin_percent": margin_percent, "cube_mm": cube_mm, "keep_matrices": True}
        return self._inputs.run(MatricesResult, "matrices", given | options, progress)

    def best_drive(
        self,
        channel: ArrayLike | Path,
        *,
        total_power_w: float,
        limit: str | None = None,
        sar_limit_w_kg: float | None = None,
        progress: Progress = None,
        **options: Value,
    ) -> BestDriveResult:
        """The drive a with the most gain |hᴴa|² within the power, and within a regulation's limit or one of your own.

        `channel` is h, as (sources,). With (receiving antennas, sources) and `noise`, the rate is maximised instead.
        """
        given = {"channel": channel, "total_power_w": total_power_w, "limit": limit, "sar_limit_w_kg": sar_limit_w_kg}
        return self._inputs.run(BestDriveResult, "best-drive", given | options, progress)

    def fit(
        self, settings: ArrayLike | Path, drive: ArrayLike | None = None, *, progress: Progress = None, **options: Value
    ) -> PeakResult:
        """For a model of scalar SAR at the drives `settings`, one a row, predicts one drive and the worst phases."""
        return self._inputs.run(PeakResult, "fit", {"settings": settings, "drive": drive, **options}, progress)

    def verify(self, drive: ArrayLike | None = None, *, progress: Progress = None, **options: Value) -> Result:
        """Averages on the model's back end and on the plain reference, and compares every cell."""
        return self._inputs.run(Result, "verify", {"drive": drive, **options}, progress)

    def convert(self, output: Path, *, progress: Progress = None, **options: Value) -> Result:
        """Writes the model as one SarGpu volume, which the command reads."""
        return self._inputs.run(Result, "convert", {"output": output, **options}, progress)

    def info(self, **options: Value) -> Result:
        """The inputs as they were read, and where each assumption came from."""
        return self._inputs.run(Result, "info", options, None)

    def close(self) -> None:
        """Frees the model's files and memory, as dropping the last reference to it does."""
        self._inputs.close()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        inputs = self._inputs
        return f"<{'closed ' * inputs.is_closed}sargpu.Model of {', '.join(inputs.files) or 'arrays'}>"


def open(files: Path | Iterable[Path], *, source_power_w: ArrayLike | None = None, **options: Value) -> Model:
    """Opens volumes in any format that the command reads, or a file of matrices. They are streamed, not loaded.

    Sources are numbered in the order of the files, then within a file. The options say how to read them and where to
    compute, such as `materials`, `amplitude`, `backend`, `memory` and `threads`.
    """
    model = Model.__new__(Model)
    model._inputs = Inputs(paths_of(files), None, _opening({"source_power_w": source_power_w, **options}))
    model._inputs.open()
    return model


def _opening(keywords: Mapping[str, object]) -> Request:
    request = job_named("average").request(keywords)
    for option, _ in (*request.settings, *request.attached):
        if not option.is_of_model:
            keyword = request.spellings.get(option.keyword, option.keyword)
            raise KeywordError(f"{keyword} belongs to a job, not to the model. Give it to a method such as average.")
    return request
