"""Every option of every command has a keyword, and errors and warnings speak of keywords."""

import keyword
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import DRIVE, HEAD, block, output, spot

import sargpu

# How a keyword must end, by what the command's help calls the value.
UNITS = {"G": "_g", "KG": "_kg", "MM": "_mm", "W": "_w", "DEG": "_deg", "MHZ": "_mhz", "PERCENT": "_percent"}
UNITS |= {"W/KG": "_w_kg", "KG/M3": "_kg_m3", "S/M": "_s_m"}

# Those whose help shows no unit.
OTHERS = {"--cube": "cube_mm", "--color-range": "color_range_w_kg", "--materials-origin": "materials_origin_mm"}

OWN_FUNCTIONS = {"scan", "multiband"}
THROUGH_RUN = {"batch", "merge", "export", "devices", "benchmark", "settings"}


def commands():
    return re.findall(r"(?m)^  ([a-z][a-z-]+) ", output("--help")[1].partition("Commands:")[2])


def test_every_option_in_the_help_has_its_keyword():
    assert len(commands()) > 15
    for job in commands():
        options = re.findall(r"(?m)^  (?:-\S, )*(--[a-z-]+)(?: <([^>,|\[]*))?", output(f"{job} --help")[1])
        expected = {
            OTHERS.get(name, name[2:].replace("-", "_") + UNITS.get(value, ""))
            for name, value in options
            if name not in ("--help", "--json")
        }
        assert set(sargpu.keywords(job)) - {"n"} == expected, job
        assert not any(map(keyword.iskeyword, expected)), job


def test_every_command_has_its_way_in():
    methods = {job for job in commands() if hasattr(sargpu.Model, job.replace("-", "_"))}
    functions = {job for job in commands() if hasattr(sargpu, job)}
    assert functions == OWN_FUNCTIONS
    assert set(commands()) - methods - functions == THROUGH_RUN


@pytest.mark.parametrize("job", ["average", "worst_case", "sweep", "correlation", "matrices", "best_drive", "info"])
def test_a_method_passes_on_every_keyword_of_its_command(head, job):
    needed = {"sweep": {"codebook": "nr-uplink:4"}, "best_drive": {"channel": DRIVE, "total_power_w": 1}}.get(job, {})
    for name in sargpu.keywords(job):
        with pytest.raises(sargpu.InputError, match=rf"^{name} (takes|must)"):
            getattr(head, job)(**{**needed, name: object()})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"mass_g": -1}, "^mass_g: -1 must be greater than 0"),
        ({"mass_g": []}, "^mass_g is empty"),
        ({"mass_g": float("nan")}, "^mass_g: 'nan' is not a number"),
        ({"mass_g": True}, "^mass_g takes real numbers"),
        ({"mass_g": [[1, 2], [3, 4]]}, r"^mass_g has the shape \(2, 2\)"),
        ({"mass": 10}, "Did you mean mass_g"),
        ({"resolution_mm": 0}, "^resolution_mm"),
        ({"power_w": [1j, 1, 1, 1]}, "^power_w takes real numbers"),
        ({"power_w": [1, 2]}, "power_w"),
        ({"drive": [1, 2]}, "^drive"),
        ({"drive": [1, 1, 1, np.nan]}, "^drive holds NaN"),
        ({"drive": np.ones((2, 4))}, "use sweep"),
        ({"drive": DRIVE, "phase_deg": 0}, "drive already sets phase_deg"),
        ({"covariance": np.ones((3, 4))}, "^covariance"),
        ({"covariance": -np.eye(4)}, "^covariance"),
        ({"limit": "mars"}, "^limit: 'mars' is not one of"),
        ({"volumes": "yes"}, "^volumes must be True or False"),
        ({"volumes": True, "peaks_only": True}, "peaks_only"),
        ({"output": HEAD}, "input"),
        ({"progress": "bar"}, "^progress"),
    ],
)
def test_an_error_names_the_keyword(head, keywords, message):
    with pytest.raises(sargpu.InputError, match=message) as refusal:
        head.average(**keywords)
    assert isinstance(refusal.value, ValueError)
    assert not re.search(r"--\w|/proc/|keep_", str(refusal.value))


def test_a_path_that_looks_like_an_option_stays_as_it_is():
    with pytest.raises(sargpu.InputError, match=r"runs/--mass\.h5"):
        sargpu.open("runs/--mass.h5")


def test_a_job_s_keyword_is_refused_by_the_model():
    with pytest.raises(TypeError, match="mass_g belongs to a job"):
        sargpu.open(HEAD, mass_g=10)


def test_the_machine_s_faults_have_their_own_error(head):
    with pytest.raises(sargpu.MachineError, match="raise memory"):
        head.average(DRIVE, resolution_mm=0.2, volumes=True, memory=256 * 2**20)


def test_a_call_s_own_reading_option_leaves_the_model_as_it_was(head):
    before = head.average(DRIVE).peak_sar_w_kg
    assert_allclose(head.average(DRIVE, source_power_w=2).peak_sar_w_kg, before / 2, rtol=1e-6)
    assert_allclose(head.average(DRIVE).peak_sar_w_kg, before, rtol=1e-6)


def test_a_warning_has_its_code_and_the_caller_s_line():
    model = sargpu.Model(**block(sar=[spot() / 50, spot() / 50]))
    with pytest.warns(sargpu.SarWarning, match="combine") as caught:
        result = model.average(mass_g=1)
    assert [warning.message.code for warning in caught] == result.warning_codes == ["sar-adds-as-power"]
    assert caught[0].filename == __file__
    assert "--" not in str(caught[0].message)


@pytest.mark.parametrize("drive", [np.exp(1j * np.radians([0, 1.5708, 3.1416, 4.7124])), 0.5, [1, 0, 0, 0]])
def test_a_plain_drive_raises_no_warning(head, drive):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert head.average(drive).warnings == head.correlation(drive, draws=2).warnings == []


def test_a_real_drive_scales_a_source_of_sar():
    result = sargpu.Model(**block(sar=spot() / 128)).average([0.5], mass_g=1)
    assert result.peak_local_sar_w_kg == spot().max() / 512


def test_paths_follow_the_working_folder(tmp_path, monkeypatch):
    model = sargpu.open(HEAD)
    before = model.average(DRIVE).peak_sar_w_kg
    monkeypatch.chdir(tmp_path)
    assert_allclose(model.average(DRIVE, output="é 1,2.h5").peak_sar_w_kg, before, rtol=1e-6)
    assert [path.name for path in Path().iterdir()] == ["é 1,2.h5"]


def test_shards_and_a_batch_run_through_run(head, tmp_path):
    parts = [tmp_path / f"{index}.h5" for index in range(2)]
    for index, part in enumerate(parts):
        head.average(DRIVE, shard=(index, 2), output=part)
    assert_allclose(sargpu.run("merge", parts).peak_sar_w_kg, head.average(DRIVE).peak_sar_w_kg, rtol=1e-6)
    assert sargpu.run("batch", HEAD, output=tmp_path / "batch").counts.done == 1


def test_a_closed_model_says_so():
    with sargpu.open(HEAD) as model:
        model.info()
    with pytest.raises(sargpu.InputError, match="closed"):
        model.average()
