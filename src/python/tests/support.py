"""The sample, a block with known answers, and the command to compare with."""

import functools
import json
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest

import sargpu

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE.parents[1]
HEAD = "data/head.h5"

DRIVE = [0.5, 0.5j, -0.5, -0.5j]
DRIVE_OPTIONS = "--power 0.25 --phase 0,90,180,-90"

# Enough work on the sample to outlast any test, in little memory.
ENDLESS = {"resolution_mm": 0.08, "mass_g": 0.1, "memory": "1G", "backend": "cpu"}


def head_arrays(order="C"):
    with pytest.importorskip("h5py").File(ROOT / HEAD) as file:
        return {
            "edges_mm": [1000 * file[f"{axis}_edges"][()] for axis in "xyz"],
            **{name: np.asarray(file[name], order=order) for name in ("density", "conductivity", "e_field")},
            "amplitude": file["e_field"].attrs["amplitude"],
            "frequency_hz": file.attrs["frequency_hz"],
            "source_power_w": file.attrs.get("source_power_w"),
        }


def block(shape=(30, 32, 34), **changes):
    """Cells of 1 mm with a hot spot at the centre. Unless a test gives a field, it has SAR."""
    edges = [np.arange(cells + 1.0) - cells / 2 for cells in shape]
    source = {} if "e_field" in changes else {"sar": spot(shape)}
    return {"edges_mm": edges, "density": np.full(shape, 1000.0), **source, **changes}


def spot(shape=(30, 32, 34)):
    """Values up to 100 that every type of number holds exactly, and that no swap of axes leaves alike."""
    x, y, z = np.ix_(*(np.arange(cells) + 0.5 - cells / 2 for cells in shape))
    return np.round(100 * np.exp(-((x - 1) ** 2) / 40 - (y + 2) ** 2 / 60 - (z - 3) ** 2 / 80))


@functools.cache
def output(words):
    """The command's exit status and what it prints."""
    program = os.environ["SARGPU_PROGRAM"]
    done = subprocess.run([program, *shlex.split(words)], capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return done.returncode, done.stdout


def command(words):
    return json.loads(output(f"{words} --json")[1])


def assert_equals_command(result, words):
    """Every key of the command's JSON, reached as an attribute, to 1e-6; and the result has no other key."""
    status, text = output(f"{words} --json")
    expected = json.loads(text if HEAD in result.to_json() else text.replace(HEAD, "arrays"))
    assert result.to_dict().keys() == expected.keys()
    assert result.exit_status == status
    _assert_same(result, expected, "result")


def _assert_same(actual, expected, path):
    if isinstance(expected, dict):
        assert isinstance(actual, sargpu.Record), path
        for key in expected.keys() - {"timing", "device_work"}:
            _assert_same(getattr(actual, key), expected[key], f"{path}.{key}")
    elif isinstance(expected, list):
        assert len(actual) == len(expected), path
        if expected and type(expected[0]) in (int, float):
            assert isinstance(actual, np.ndarray), path
        for place, item in enumerate(expected):
            _assert_same(actual[place], item, f"{path}[{place}]")
    elif type(expected) in (int, float):
        # Only a position or an angle may be 0 but for rounding.
        floor = 1e-9 if "_mm" in path or "_deg" in path else 0
        assert actual == pytest.approx(expected, rel=1e-6, abs=floor), path
    else:
        assert actual == expected, path
