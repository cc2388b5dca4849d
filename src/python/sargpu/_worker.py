"""The engine's process. Each interpreter starts one when it is first needed, and another if that one ends."""

from __future__ import annotations

import atexit
import contextlib
import io
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

import numpy as np

import sargpu_engine

from ._errors import MachineError
from ._options import Job
from ._pipe import Bytes, Kind, Pipe

# How long a job may take to stop before its process is ended instead.
PATIENCE_S = 2.0


class Worker:
    """One process, and the numbers of the models that are open in it."""

    def __init__(self) -> None:
        # Without diagnostics .NET makes no socket and no pipes in the temporary folder. In a group of its own the
        # process gets no Ctrl-C from the terminal, and ends only when its pipe closes.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        try:
            self.process = subprocess.Popen(
                [sargpu_engine.program(), "python-worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                env={**os.environ, "DOTNET_EnableDiagnostics": "0"},
                start_new_session=True,
                creationflags=flags,
            )
        except OSError as error:
            raise MachineError(sargpu_engine.cannot_start(error)) from error
        self.models: set[int] = set()
        self._pipe = Pipe(cast(io.FileIO, self.process.stdout), cast(io.FileIO, self.process.stdin))
        self._jobs: dict[str, Job] = {}

    @property
    def jobs(self) -> dict[str, Job]:
        """Every job with its options, which the worker tells as it starts."""
        if not self._jobs:
            with self._exchange():
                catalogue = json.loads(self._reply(None)[0].tobytes())
                self._jobs = {name: Job.described(name, options) for name, options in catalogue.items()}
        return self._jobs

    def call(
        self,
        kind: Kind,
        message: dict[str, Any],
        arrays: Sequence[bytes | memoryview] = (),
        progress: Callable[[float], object] | None = None,
    ) -> list[Bytes]:
        """Sends a call, and waits for the parts of its reply. Any exception meanwhile, such as Ctrl-C, stops it."""
        with self._exchange():
            self._send(kind, [json.dumps(message).encode(), *arrays])
            return self._reply(progress)

    def close_model(self, number: int) -> None:
        """Frees a model, without waiting."""
        if number in self.models:
            self.models.remove(number)
            with contextlib.suppress(MachineError), self._exchange():
                self._send(Kind.CLOSE, [json.dumps({"model": number}).encode()])

    def stop(self) -> None:
        """Ends the process. It first gets the time to remove its unfinished outputs."""
        self._pipe.close()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()
            self.process.wait()

    def disown(self) -> None:
        """For a forked child, which must neither use its parent's worker nor keep it alive."""
        self._pipe.close()
        self.process.returncode = 0

    @contextlib.contextmanager
    def _exchange(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            is_idle = False
            try:
                is_idle = self._cancel()
            finally:
                if not is_idle:
                    self.stop()
            raise

    def _cancel(self) -> bool:
        """Whether the worker dropped its call in time, and can take another."""
        if self._pipe.is_torn or not self._jobs or self.process.poll() is not None:
            return False
        deadline = time.monotonic() + PATIENCE_S
        with contextlib.suppress(OSError, EOFError):
            self._pipe.send(Kind.CANCEL)
            while time.monotonic() < deadline:
                if self._pipe.receive()[0] == Kind.CANCEL:
                    return True
        return False

    def _send(self, kind: Kind, parts: Sequence[bytes | memoryview]) -> None:
        try:
            self._pipe.send(kind, parts)
        except BrokenPipeError:
            raise self._ended() from None

    def _reply(self, progress: Callable[[float], object] | None) -> list[Bytes]:
        while True:
            try:
                kind, parts = self._pipe.receive()
            except EOFError:
                raise self._ended() from None
            if kind == Kind.REPLY:
                return parts
            if progress is not None:
                progress(float(parts[0].view(np.float64)[0]))

    def _ended(self) -> MachineError:
        self.stop()
        return MachineError(
            f"The engine's process ended with status {self.process.returncode}. If the machine ran out of memory, "
            "give a smaller budget, such as memory='4G'. The next call starts another."
        )


class _Turns:
    """This interpreter's worker, which its threads use in turn."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._lock = threading.RLock()
        self._is_taken = False
        self._unwanted: list[int] = []

    @contextlib.contextmanager
    def take(self) -> Iterator[Worker]:
        """Waits for the calls of other threads, and gives a worker that is running."""
        with self._lock:
            if self._is_taken:
                raise RuntimeError("sargpu cannot be called from within a call, such as by its progress function.")
            try:
                self._is_taken = True
                if self._worker is None or self._worker.process.poll() is not None:
                    self.stop()
                    self._worker = Worker()
                yield self._worker
            finally:
                self._is_taken = False
                self.release()

    def release(self, *models: int) -> None:
        """Frees models now, or else after the call in hand. It never waits, since the garbage collector calls it."""
        self._unwanted.extend(models)
        if not self._unwanted or not self._lock.acquire(blocking=False):
            return
        was_taken = self._is_taken
        try:
            self._is_taken = True
            while self._unwanted and not was_taken:
                number = self._unwanted.pop()
                if self._worker is not None and self._worker.process.poll() is None:
                    self._worker.close_model(number)
        finally:
            self._is_taken = was_taken
            self._lock.release()

    def stop(self) -> None:
        """Ends the worker, if there is one."""
        worker, self._worker = self._worker, None
        if worker is not None:
            worker.stop()

    def after_fork(self) -> None:
        """Starts afresh. The child's models open again in a worker of its own."""
        if self._worker is not None:
            self._worker.disown()
        self._worker = None
        self._lock = threading.RLock()
        self._is_taken = False


turns = _Turns()
atexit.register(turns.stop)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=turns.after_fork)
