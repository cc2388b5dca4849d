"""Peak spatial-average SAR under simultaneous transmission, from NumPy arrays or solver files.

    model = sargpu.Model(edges_mm=(x, y, z), density=rho, conductivity=sigma, e_field=e, amplitude="peak")
    model.average(drive=a, mass_g=[1, 10]).peak_sar_w_kg
    model.worst_case(total_power_w=1).drive

The package computes nothing itself. It passes each call to the SarGpu engine, which runs in a process of its own.
"""

from importlib import metadata as _metadata

from ._display import Figure
from ._errors import InputError, MachineError, SarWarning
from ._jobs import keywords, multiband, run, scan
from ._model import Model, open
from ._records import Record, Records
from ._results import (
    AverageResult,
    BestDriveResult,
    MatricesResult,
    MultibandResult,
    PeakResult,
    Result,
    SweepResult,
    WorstCaseResult,
)

try:
    __version__ = _metadata.version(__name__)
except _metadata.PackageNotFoundError:
    __version__ = "0+not.installed"

__all__ = [
    "AverageResult",
    "BestDriveResult",
    "Figure",
    "InputError",
    "MachineError",
    "MatricesResult",
    "Model",
    "MultibandResult",
    "PeakResult",
    "Record",
    "Records",
    "Result",
    "SarWarning",
    "SweepResult",
    "WorstCaseResult",
    "keywords",
    "multiband",
    "open",
    "run",
    "scan",
]

# Tracebacks and help then show these names.
for _public in (InputError, MachineError, SarWarning, Model):
    _public.__module__ = __name__
