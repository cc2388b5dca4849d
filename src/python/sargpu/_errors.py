"""What the package raises, and what it warns with."""

from __future__ import annotations

import inspect
import warnings


class InputError(ValueError):
    """The arrays, files or keywords cannot give a result. The message names the cause and the remedy."""


class KeywordError(InputError, TypeError):
    """A keyword that the job does not take, which Python's own functions report as a TypeError."""


class MachineError(RuntimeError):
    """The machine cannot do the job: a back end is absent, or memory or disk space is short."""


class SarWarning(UserWarning):
    """Something was assumed, or looks wrong. `code` is the warning's stable name, such as `density-too-low`."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def error_of(exit_status: int, message: str) -> Exception:
    """The exception for what the command would end with."""
    return {2: InputError, 3: MachineError}.get(exit_status, RuntimeError)(message)


def warn(message: str, code: str) -> None:
    """Warns from the line that called the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(SarWarning(f"{message} [{code}]", code), stacklevel=level)
