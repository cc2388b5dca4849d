"""Runs a job on what a model was made from. That is kept here, so the model can open again in any worker."""

from __future__ import annotations

import itertools
import json
import os
import time
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ._arrays import Arrays
from ._display import Figure, Progress, Table, in_notebook, watching
from ._errors import InputError, error_of, warn
from ._options import Job, Option, Path, Request
from ._pipe import Bytes, Kind
from ._results import Answer, Result
from ._worker import Worker, turns

AnyResult = TypeVar("AnyResult", bound=Result)
Settings = tuple[tuple[Option, "str | None"], ...]

_numbers = itertools.count()


class _Handle:
    """A model's number in the worker. The model there is freed with it."""

    def __init__(self) -> None:
        self.number = next(_numbers)
        weakref.finalize(self, turns.release, self.number).atexit = False


class Inputs:
    """Files or arrays, and the options that say how to read them and where to compute."""

    def __init__(self, files: tuple[str, ...], arrays: Arrays | None, opening: Request | None) -> None:
        """Without `opening` no model is kept, and each job reads the files itself."""
        self.files = files
        self.arrays = arrays
        self.is_closed = False
        self._opening = opening
        self._handles: dict[Settings, _Handle] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_handles": {}}

    def open(self) -> None:
        """Opens the model now, so that a bad input is found at once."""
        with turns.take() as worker:
            self._model_in(worker, ())

    def close(self) -> None:
        """Frees the files and the arrays."""
        self.is_closed = True
        self.arrays = None
        self._handles = {}

    def run(self, kind: type[AnyResult], job: str, keywords: Mapping[str, object], progress: Progress) -> AnyResult:
        """Runs a job, and raises its warnings."""
        request = job_named(job).request(keywords)
        result = kind(self.answer(request, progress), _Redraw(self, request) if request.job.takes("figures") else None)
        for text, code in zip(result.warnings, result.warning_codes, strict=True):
            warn(request.translate(text), code)
        return result

    def answer(self, request: Request, progress: Progress) -> Answer:
        """The worker's reply to a request."""
        if self.is_closed:
            raise InputError("The model is closed. Make or open it again.")
        with watching(progress, request.job.name) as watcher, turns.take() as worker:
            start_s = time.monotonic()
            message = request.message()
            if self._opening is None:
                message["files"] = self.files
            else:
                self._follow(request.folder)
                own = tuple(setting for setting in request.settings if setting[0].is_of_model)
                message["model"] = self._model_in(worker, own)
            parts = worker.call(Kind.RUN, message, [file for _, file in request.attached], watcher)
            return _answer(_head(parts, request), parts, time.monotonic() - start_s)

    def unopened(self) -> Inputs | None:
        """The same files, holding nothing open. None for arrays, which are too large to keep for the sake of it."""
        return Inputs(self.files, None, self._opening) if self.arrays is None else None

    def _model_in(self, worker: Worker, own: Settings) -> int:
        """The model's number. A call with options of its own for reading or computing gets a second model."""
        assert self._opening is not None
        if own not in self._handles:
            self._handles = {key: handle for key, handle in self._handles.items() if not key} | {own: _Handle()}
        number = self._handles[own].number
        if number not in worker.models:
            replaced = {option.name for option, _ in own}
            kept = tuple(setting for setting in self._opening.settings if setting[0].name not in replaced)
            try:
                worker.models.add(number)
                self._open(worker, replace(self._opening, settings=kept + own), number)
            except BaseException:
                del self._handles[own]
                turns.release(number)
                raise
        return number

    def _open(self, worker: Worker, opening: Request, number: int) -> None:
        message = {**opening.message(), "model": number, "files": self.files}
        if self.arrays is None:
            _head(worker.call(Kind.OPEN, message), opening)
            return
        message["arrays"] = self.arrays.description
        shared = self.arrays.memory.path()
        if shared is None or not _head(worker.call(Kind.OPEN, {**message, "shared": shared}), opening)["is_open"]:
            _head(worker.call(Kind.OPEN, message, [self.arrays.memory.view()]), opening)

    def _follow(self, folder: str) -> None:
        """Keeps relative paths on their files when the working folder has changed."""
        assert self._opening is not None
        former = self._opening.folder
        if folder != former:
            files = tuple(os.path.join(former, path) for path in self.files)
            settings = tuple(
                (option, os.path.join(former, text) if option.is_input_file and text else text)
                for option, text in self._opening.settings
            )
            if (files, settings) != (self.files, self._opening.settings):
                self._handles = {}
            self.files = files
            self._opening = replace(self._opening, folder=folder, settings=settings)


class _Redraw:
    """Runs a result's job again for its pictures, and writes nothing. It keeps no model alive."""

    # But a notebook shows its last result after the cell has dropped the model.
    _latest: Inputs | None = None

    def __init__(self, inputs: Inputs, request: Request) -> None:
        self._inputs = weakref.ref(inputs)
        self._spare = inputs.unopened()
        self._request = request
        _Redraw._latest = inputs if in_notebook() else None

    def __call__(self) -> Answer:
        settings = [
            (option, text)
            for option, text in self._request.settings
            if not option.is_output_file and option.keyword not in ("keep_volumes", "keep_figures")
        ]
        request = replace(self._request, settings=(*settings, *self._request.job.request({"figures": True}).settings))
        inputs = self._inputs()
        if inputs is None or inputs.is_closed:
            inputs = self._spare and self._spare.unopened()
        if inputs is None:
            raise InputError("This result's model is gone, so it cannot be drawn. Give figures=True to draw at once.")
        return inputs.answer(request, None)


def job_named(name: str) -> Job:
    """A command of the engine's. Python may spell it with underscores."""
    with turns.take() as worker:
        jobs = worker.jobs
    job = jobs.get(name.replace("_", "-"))
    if job is None:
        raise InputError(f"There is no job {name!r}. The jobs are {', '.join(jobs)}.")
    return job


def paths_of(files: Path | Iterable[Path]) -> tuple[str, ...]:
    """One path, or several."""
    try:
        return tuple(map(os.fsdecode, [files] if isinstance(files, (str, bytes, os.PathLike)) else files))
    except TypeError:
        raise InputError("files must be a path or a list of paths. For arrays, use sargpu.Model.") from None


def _head(parts: list[Bytes], request: Request) -> dict[str, Any]:
    head: dict[str, Any] = json.loads(parts[0].tobytes())
    if "error" in head:
        raise error_of(head["exit_status"], request.translate(head["error"]))
    return head


def _answer(head: dict[str, Any], parts: list[Bytes], elapsed_s: float) -> Answer:
    rest = iter(parts[2:])
    return Answer(
        exit_status=head["exit_status"],
        json=parts[1].tobytes(),
        tables=[Table(**table) for table in head["tables"]],
        arrays={array["path"]: next(rest).view(array["type"]).reshape(array["shape"]) for array in head["arrays"]},
        figures=[Figure(title, caption, next(rest).tobytes()) for title, caption in head["figures"]],
        elapsed_s=elapsed_s,
    )
