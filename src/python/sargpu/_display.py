"""Tables, pictures and progress, for a terminal and for a notebook."""

from __future__ import annotations

import base64
import contextlib
import html
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ._errors import InputError

Progress: TypeAlias = bool | Callable[[float], object] | None

# A call that is over sooner shows no bar.
BAR_AFTER_S = 0.7


@dataclass(frozen=True)
class Figure:
    """One picture of a result's report. A notebook shows it, and `png` is the image."""

    title: str
    caption: str
    png: bytes = field(repr=False)

    def _repr_html_(self) -> str:
        source = f"data:image/png;base64,{base64.b64encode(self.png).decode()}"
        return (
            f'<figure style="margin:1em 0"><img src="{source}" alt="{html.escape(self.title)}" '
            f'style="width:900px;max-width:100%"><figcaption><b>{html.escape(self.title)}.</b> '
            f"{html.escape(self.caption)}</figcaption></figure>"
        )


@dataclass(frozen=True)
class Table:
    """A part of a result as the command prints it. One without headers is a list of facts."""

    title: str
    headers: list[str]
    rows: list[list[str]]
    rows_left_out: int

    def text(self) -> str:
        """In aligned columns, without the control characters with which a name could move the cursor."""
        rows = [self.headers] * bool(self.headers) + self.rows
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        text = "\n".join(line for line in (self.title.strip(), *lines, self._rest()) if line)
        return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)

    def html(self) -> str:
        """Every string stays text."""
        style = "" if self.headers else ' style="text-align:left"'
        head = "".join(f"<th>{html.escape(header)}</th>" for header in self.headers)
        body = "".join(
            f"<tr>{''.join(f'<td{style}>{html.escape(cell)}</td>' for cell in row)}</tr>" for row in self.rows
        )
        table = f"<table>{f'<thead><tr>{head}</tr></thead>' if head else ''}<tbody>{body}</tbody></table>"
        return paragraph(self.title.strip()) + (table if body else "") + paragraph(self._rest())

    def _rest(self) -> str:
        return f"... and {self.rows_left_out:,} more rows" if self.rows_left_out else ""


def paragraph(text: str) -> str:
    """Text as HTML; nothing if it is empty."""
    return f'<p style="white-space:pre-line">{html.escape(text)}</p>' if text else ""


def in_notebook() -> bool:
    """Whether this is the kernel of a notebook. IPython is never imported for the answer."""
    ipython = sys.modules.get("IPython")
    return hasattr(ipython, "get_ipython") and hasattr(ipython and ipython.get_ipython(), "kernel")


@contextlib.contextmanager
def watching(progress: Progress, label: str) -> Iterator[Callable[[float], object] | None]:
    """What is to be told the fraction done: the user's function, a bar, or nothing."""
    if callable(progress):
        yield progress
        progress(1.0)
    elif progress not in (None, True, False):
        raise InputError(f"progress must be True, False or a function of the fraction done, not {progress!r}.")
    elif progress or (progress is None and (in_notebook() or (sys.stderr is not None and sys.stderr.isatty()))):
        with contextlib.closing(_Bar(label, 0 if progress else BAR_AFTER_S)) as bar:
            yield bar.show
    else:
        yield None


class _Bar:
    """It appears once the work lasts, and leaves no trace."""

    def __init__(self, label: str, after_s: float) -> None:
        self._label = label
        self._from_s = time.monotonic() + after_s
        self._line = ""
        self._output: Any = None

    def show(self, fraction: float) -> None:
        if time.monotonic() < self._from_s:
            return
        if in_notebook():
            bar = {
                "text/html": f'{self._label} <progress value="{fraction:.3f}"></progress> {fraction:.0%}',
                "text/plain": f"{self._label} {fraction:.0%}",
            }
            if self._output is None:
                self._output = sys.modules["IPython.display"].display(bar, raw=True, display_id=True)
            else:
                self._output.update(bar, raw=True)
        else:
            self._line = f"{self._label} [{'#' * round(30 * fraction):30}] {fraction:4.0%}"
            print(f"\r{self._line}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._output is not None:
            self._output.update({"text/html": "", "text/plain": ""}, raw=True)
        if self._line:
            print(f"\r{' ' * len(self._line)}\r", end="", file=sys.stderr, flush=True)
