"""Frames to and from the worker: the kind, then the count of parts and each one's length in 64 bits, then the parts."""

from __future__ import annotations

import contextlib
import enum
import io
import struct
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]


class Kind(enum.IntEnum):
    """The first byte of a frame, as in the worker's `FrameKind`."""

    OPEN = 1
    RUN = 2
    CLOSE = 3
    CANCEL = 4
    PROGRESS = 5
    REPLY = 6


class Pipe:
    """Both directions, unbuffered, so that it knows whether a KeyboardInterrupt fell within a frame."""

    def __init__(self, reader: io.FileIO, writer: io.FileIO) -> None:
        self._reader = reader
        self._writer = writer
        self._is_sending = False

        # The read itself sets this byte, so no interrupt can fall between a frame's start and the record of it.
        self._incoming = bytearray(1)
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.fcntl(reader, fcntl.F_SETPIPE_SZ, 1 << 20)

    @property
    def is_torn(self) -> bool:
        """Whether a frame was left half sent or half read. No other can follow it."""
        return self._is_sending or any(self._incoming)

    def send(self, kind: Kind, parts: Sequence[bytes | memoryview] = ()) -> None:
        """Raises OSError if the worker has ended."""
        self._is_sending = True
        for part in (struct.pack(f"=B{1 + len(parts)}q", kind, len(parts), *map(len, parts)), *parts):
            rest = memoryview(part)
            while rest:
                rest = rest[self._writer.write(rest) :]
        self._is_sending = False

    def receive(self) -> tuple[Kind, list[Bytes]]:
        """Raises EOFError if the worker has ended."""
        if not self._reader.readinto(self._incoming):
            raise EOFError
        kind = Kind(self._incoming[0])
        count = int(self._read(8).view(np.int64)[0])
        parts = [self._read(length) for length in self._read(8 * count).view(np.int64).tolist()]
        self._incoming[0] = 0
        return kind, parts

    def close(self) -> None:
        """The worker ends once every process has closed its end."""
        self._writer.close()
        self._reader.close()

    def _read(self, length: int) -> Bytes:
        part = np.empty(length, np.uint8)
        rest = part.data
        while rest:
            count = self._reader.readinto(rest)
            if not count:
                raise EOFError
            rest = rest[count:]
        return part
