"""From Python's keywords to the engine's options, and from the engine's messages back. The engine lists the options."""

from __future__ import annotations

import difflib
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, KeywordError

Path: TypeAlias = str | os.PathLike[str]
Value: TypeAlias = ArrayLike | Path | Iterable[Path] | None


@dataclass(frozen=True)
class Option:
    """One option of one job, as the engine's `OptionInfo` describes it."""

    name: str
    keyword: str
    value_name: str
    description: str
    is_flag: bool
    is_repeatable: bool
    is_input_file: bool
    is_output_file: bool
    is_hidden: bool
    is_of_model: bool

    def texts(self, value: object) -> list[str | None]:
        """What the command line would give for a value: a text for each time that the option is named."""
        if self.is_flag:
            if not isinstance(value, (bool, np.bool_)):
                raise InputError(f"{self.keyword} must be True or False, not {value!r}.")
            return [None] if value else []
        if isinstance(value, (str, os.PathLike)):
            return [self._word(value)]

        items = np.array(list(value) if isinstance(value, (set, frozenset, Iterator)) else value, dtype=object)
        if items.size == 0 and self.keyword != self.name[2:].replace("-", "_"):
            raise InputError(f"{self.keyword} is empty. Give a value, or leave it out.")
        if self.is_repeatable and items.ndim == (1 if self.is_input_file else 2):
            return [text for item in items for text in self.texts(item)]
        if items.ndim > 1:
            raise InputError(f"{self.keyword} has the shape {items.shape}. Give one value or one row of them.")
        separator = "/" if self.value_name == "I/N" else ","
        return [separator.join(map(self._word, items.flat))] if items.size else []

    def _word(self, item: object) -> str:
        if isinstance(item, (str, os.PathLike)):
            return os.fsdecode(item)
        number = np.asarray(item) if np.isscalar(item) or isinstance(item, np.ndarray) else np.array(None)
        if number.ndim or number.dtype.kind not in "iuf" or self.is_input_file or self.is_output_file:
            wanted = "a path" if self.is_input_file or self.is_output_file else "real numbers or text"
            raise InputError(f"{self.keyword} takes {wanted}, not {item!r}.")
        return f"{float(number) / 1024!r}K" if self.value_name == "SIZE" else repr(float(number)).removesuffix(".0")


@dataclass(frozen=True)
class Request:
    """A job's keywords as the worker takes them. It shares no array with the caller."""

    job: Job
    folder: str = field(default_factory=os.getcwd)
    settings: tuple[tuple[Option, str | None], ...] = ()
    attached: tuple[tuple[Option, bytes], ...] = ()
    spellings: Mapping[str, str] = field(default_factory=dict)

    def message(self) -> dict[str, Any]:
        """The JSON of the call. The attached files follow it."""
        return {
            "job": self.job.name,
            "folder": self.folder,
            "settings": [(option.name, text) for option, text in self.settings],
            "attached": [option.name for option, _ in self.attached],
        }

    def translate(self, message: str) -> str:
        """A message of the engine's, with keywords in place of the command's options."""

        def keyword(name: re.Match[str]) -> str:
            found = next((option.keyword for option in self.job.options if option.name == name[0]), name[0])
            return self.spellings.get(found, found)

        message = re.sub(r" See 'sargpu [a-z-]+ --help'\.", "", message)
        message = re.sub(r"(?<=^arrays)(.*?: )(E[xyz]|SAR)(?= is )", _array_keyword, message)
        return re.sub(r"(?<![\w/\\.-])--[a-z][a-z0-9-]*[a-z0-9]", keyword, message)


@dataclass(frozen=True)
class Job:
    """A command of the engine's, with its options."""

    name: str
    options: tuple[Option, ...]

    @staticmethod
    def described(name: str, options: list[dict[str, Any]]) -> Job:
        """From the worker's catalogue."""
        return Job(name, tuple(Option(**option) for option in options))

    def request(self, keywords: Mapping[str, object]) -> Request:
        """Checks the keywords' names and types. Their values are for the engine to check."""
        keywords, spellings = _without_synonyms(self, keywords)
        settings: list[tuple[Option, str | None]] = []
        attached: list[tuple[Option, bytes]] = []
        for keyword, value in keywords.items():
            as_given = spellings.get(keyword, keyword)
            option = self._option(keyword, as_given)
            if option.is_input_file and not option.is_of_model and not isinstance(value, (str, os.PathLike)):
                attached.append((option, _npy(numbers(keyword, value))))
            else:
                settings.extend((option, text) for text in replace(option, keyword=as_given).texts(value))
        return Request(self, settings=tuple(settings), attached=tuple(attached), spellings=spellings)

    def takes(self, keyword: str) -> bool:
        """Whether one of its options has this keyword."""
        return any(option.keyword == keyword for option in self.options)

    def _option(self, keyword: str, as_given: str) -> Option:
        for option in self.options:
            if option.keyword == keyword:
                return option
        known = [option.keyword for option in self.options if not option.is_hidden]
        near = [word for word in known if word.startswith(f"{keyword}_")] or difflib.get_close_matches(keyword, known)
        remedy = f"Did you mean {near[0]}?" if near else f"sargpu.keywords({self.name!r}) lists those that it takes."
        raise KeywordError(f"{self.name} has no keyword {as_given}. {remedy}")


def numbers(keyword: str, value: object) -> NDArray[np.complex128]:
    """A small array as finite complex numbers."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "iufc" or array.size == 0:
        raise InputError(f"{keyword} must be an array of numbers, with rows of one length.")
    if np.any(getattr(value, "mask", False)) or not np.isfinite(array).all():
        raise InputError(f"{keyword} holds NaN, infinity or a masked value. Give finite numbers.")
    return np.array(array, np.complex128, order="C")


def _without_synonyms(job: Job, keywords: Mapping[str, object]) -> tuple[dict[str, object], dict[str, str]]:
    """The keywords that are given, as the engine's options, and for each that has changed, how the user spelt it."""
    plain = {keyword: value for keyword, value in keywords.items() if value is not None}
    spellings: dict[str, str] = {}

    def stand_for(given: str, **options: object) -> None:
        for keyword, value in options.items():
            if keyword in plain:
                raise InputError(f"{given} already sets {keyword}. Give one of them.")
            plain[keyword] = value
            spellings[keyword] = given

    for given, keyword in _SYNONYMS.items():
        if given in plain:
            stand_for(given, **{keyword: plain.pop(given)})
    if isinstance(plain.get("figures"), bool):
        stand_for("figures", keep_figures=plain.pop("figures"))
    if "drive" in plain:
        drive = numbers("drive", plain.pop("drive"))
        if drive.ndim > 1:
            raise InputError(f"drive has the shape {drive.shape}. Give one amplitude for each source, or use sweep.")
        stand_for("drive", power_w=drive.real**2 + drive.imag**2, phase_deg=np.degrees(np.angle(drive)))
        if job.takes("phases_in_degrees"):
            stand_for("drive", phases_in_degrees=True)
    return plain, spellings


_SYNONYMS = {"density": "density_kg_m3", "conductivity": "conductivity_s_m", "volumes": "keep_volumes"}


def _array_keyword(quantity: re.Match[str]) -> str:
    return quantity[1] + ("sar" if quantity[2] == "SAR" else f"{quantity[2]} of e_field")


def _npy(array: NDArray[np.complex128]) -> bytes:
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()
