import os
import shutil

import pytest
from support import HEAD, PACKAGE, ROOT, head_arrays

import sargpu

# The engine is the one that `dotnet build` makes, unless another is named. Other interpreters inherit both.
os.environ.setdefault("SARGPU_PROGRAM", str(ROOT / "src/SarGpu.Cli/bin/Debug/net10.0/SarGpu.Cli"))
os.environ["PYTHONPATH"] = os.pathsep.join([str(PACKAGE), str(PACKAGE / "tests")])


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::sargpu.SarWarning")


@pytest.fixture(scope="session", autouse=True)
def _clone(tmp_path_factory):
    """Works in a copy of a clone's data."""
    folder = tmp_path_factory.mktemp("clone")
    shutil.copytree(ROOT / "data", folder / "data")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        yield


@pytest.fixture(scope="session")
def head(_clone):
    return sargpu.open(HEAD)


@pytest.fixture(scope="session", params=["file", "C", "F"])
def any_head(request, head):
    """The sample from its file, and from arrays in each order."""
    return head if request.param == "file" else sargpu.Model(**head_arrays(request.param))
