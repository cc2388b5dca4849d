"""The jobs that need no model."""

from __future__ import annotations

from collections.abc import Iterable

from numpy.typing import ArrayLike

from ._display import Progress
from ._inputs import Inputs, job_named, paths_of
from ._options import Path, Value
from ._results import MultibandResult, PeakResult, Result


def scan(file: Path, *, mass_g: ArrayLike | None = None, progress: Progress = None, **options: Value) -> PeakResult:
    """The peak spatial-average SAR of a zoom or volume scan that was measured in a flat phantom."""
    return Inputs(paths_of(file), None, None).run(PeakResult, "scan", {"mass_g": mass_g, **options}, progress)


def multiband(study: Path, *, progress: Progress = None, **options: Value) -> MultibandResult:
    """Combines the bands of a TOML study, which were measured one at a time, by methods 1 to 4 of IEC 62209."""
    return Inputs(paths_of(study), None, None).run(MultibandResult, "multiband", options, progress)


def run(job: str, *operands: Path | Iterable[Path] | int, progress: Progress = None, **options: Value) -> Result:
    """Runs any other command, such as `run("devices")`, `run("settings", 4)` or `run("merge", parts)`."""
    words = (word for operand in operands for word in paths_of(str(operand) if isinstance(operand, int) else operand))
    return Inputs(tuple(words), None, None).run(Result, job, options, progress)


def keywords(job: str) -> dict[str, str]:
    """Every keyword of a job, such as "average" or "worst_case", with what it does."""
    request = job_named(job).request({})
    options = (option for option in request.job.options if not option.is_hidden)
    return {option.keyword: request.translate(option.description) for option in options}
