"""Builds the engine into the wheel. SARGPU_ENGINE_FOLDER may name the output of `dotnet publish` to take instead."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent / "SarGpu.Cli"
SDK = 10


def version() -> str:
    """The engine's version, which is the package's too."""
    if not PROJECT.is_dir():
        sys.exit("error: The engine's source is missing. Build sargpu in a whole clone, with: pip wheel src/python")
    return ElementTree.parse(HERE.parents[1] / "Directory.Build.props").findtext("PropertyGroup/Version", "")


def runtime() -> str:
    """.NET's name for this platform."""
    system = {"linux": "linux", "win32": "win", "darwin": "osx"}.get(sys.platform)
    machine = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}.get(platform.machine().lower())
    if system is None or machine is None:
        sys.exit(f"error: SarGpu's engine cannot be built for {sys.platform} on {platform.machine()}.")
    is_musl = system == "linux" and platform.libc_ver()[0] != "glibc"
    return f"{system}{'-musl' * is_musl}-{machine}"


def dotnet() -> str:
    """The program of an SDK that is new enough."""
    program = shutil.which("dotnet")
    listing = subprocess.run([program, "--list-sdks"], capture_output=True, text=True, check=False) if program else None
    majors = [line.partition(".")[0] for line in listing.stdout.splitlines()] if listing else []
    if program is None or not any(major.isdigit() and int(major) >= SDK for major in majors):
        sys.exit(
            f"error: The .NET {SDK} SDK is missing, and building sargpu from source needs it. Install it from "
            "https://dotnet.microsoft.com/download and put dotnet on the path, or install a wheel, which needs no .NET."
        )
    return program


def publish(folder: Path) -> None:
    """Puts the self-contained engine in a folder."""
    shutil.rmtree(folder, ignore_errors=True)
    if published := os.environ.get("SARGPU_ENGINE_FOLDER"):
        if not any(Path(published, name).is_file() for name in ("sargpu", "sargpu.exe")):
            sys.exit(f"error: SARGPU_ENGINE_FOLDER is {published}, which holds no sargpu. Give its whole path.")
        shutil.copytree(published, folder)
    else:
        words = ["publish", PROJECT, "-r", runtime(), "-o", folder.resolve(), "--disable-build-servers", "--nologo"]
        if subprocess.run([dotnet(), *words], cwd=PROJECT, check=False).returncode:
            sys.exit("error: The engine did not build. The lines above say why.")


class BuildWithEngine(build_py):
    def run(self) -> None:
        super().run()
        publish((HERE if self.editable_mode else Path(self.build_lib)) / "sargpu_engine" / "program")


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class AnyPythonWheel(bdist_wheel):
    """The engine ties the wheel to a platform, but to no version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=version(),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithEngine, "bdist_wheel": AnyPythonWheel},
)
