"""Each result equals the command's JSON, from the file and from arrays in C and Fortran order."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import DRIVE, DRIVE_OPTIONS, HEAD, assert_equals_command, command, head_arrays

import sargpu

CODEBOOK = "data/mimo/codebook.csv"
COVARIANCE = "data/mimo/covariance.csv"
CHANNEL = np.array([[1, 0.5j, -0.3 + 0.2j, 0.1], [0.2j, -0.4, 0.6, 0.5 - 0.5j]])
SIGNALS = np.random.default_rng(1).normal(size=(50, 4, 2)) @ [0.3, 0.3j]
S_PARAMETERS = 0.1 * np.exp(1j * np.add.outer(np.arange(4), 2 * np.arange(4))) + 0.2 * np.eye(4)


def beams():
    table = np.loadtxt(CODEBOOK, delimiter=",", skiprows=1, usecols=range(1, 9))
    return np.sqrt(table[:, 0::2]) * np.exp(1j * np.radians(table[:, 1::2]))


@pytest.fixture(scope="module", autouse=True)
def _files(_clone):
    """The arrays above as text, for the command."""
    for name, rows in {"h.csv": CHANNEL[:1], "two.csv": CHANNEL, "signals.csv": SIGNALS}.items():
        Path(name).write_text("".join(",".join(f"{z.real:.17g}{z.imag:+.17g}j" for z in row) + "\n" for row in rows))
    rows = (" ".join(f"{z.real:.17g} {z.imag:.17g}" for z in row) for row in S_PARAMETERS)
    Path("ports.s4p").write_text("# MHz S RI R 50\n1950 " + "\n".join(rows) + "\n")


JOBS = {
    f"average {DRIVE_OPTIONS}": lambda model: model.average(DRIVE),
    f"average {DRIVE_OPTIONS} --mass 2,5 --resolution 1.25 --limit icnirp --body-mass 70": lambda model: model.average(
        drive=DRIVE, mass_g=[2, 5], resolution_mm=1.25, limit="icnirp", body_mass_kg=70
    ),
    "average --power 0.1,0.2,0.3,0 --combine scs --peaks-only": lambda model: model.average(
        power_w=np.array([0.1, 0.2, 0.3, 0]), combine="scs", peaks_only=True
    ),
    f"average --covariance {COVARIANCE}": lambda model: model.average(
        covariance=np.asfortranarray(np.loadtxt(COVARIANCE, complex, delimiter=","))
    ),
    "average --signals signals.csv": lambda model: model.average(signals=SIGNALS),
    f"verify {DRIVE_OPTIONS} --mass 1": lambda model: model.verify(DRIVE, mass_g=1),
    "worst-case --total-power 0.1 --limit fcc": lambda model: model.worst_case(total_power_w=0.1, limit="fcc"),
    "worst-case --power 0.25": lambda model: model.worst_case(power_w=0.25),
    "worst-case --total-power 1 --s-parameters ports.s4p --power-reference accepted": lambda model: model.worst_case(
        total_power_w=1, s_parameters=S_PARAMETERS, power_reference="accepted"
    ),
    f"sweep --codebook {CODEBOOK} --s-parameters ports.s4p": lambda model: model.sweep(
        Path(CODEBOOK), s_parameters="ports.s4p"
    ),
    "sweep --codebook nr-uplink:4 --layers 2 --total-power 0.2": lambda model: model.sweep(
        "nr-uplink:4", layers=2, total_power_w=0.2
    ),
    f"correlation {DRIVE_OPTIONS} --draws 50 --steps 4": lambda model: model.correlation(DRIVE, draws=50, steps=4),
    "matrices --margin 10 -o points.h5": lambda model: model.matrices(margin_percent=10),
    "best-drive --channel h.csv --total-power 1 --limit icnirp": lambda model: model.best_drive(
        CHANNEL[0], total_power_w=1, limit="icnirp"
    ),
    "best-drive --channel two.csv --total-power 1 --sar-limit 2 --noise 0.01 --curve 3": lambda model: model.best_drive(
        np.asfortranarray(CHANNEL), total_power_w=1, sar_limit_w_kg=2, noise=0.01, curve=3
    ),
}


@pytest.mark.filterwarnings("ignore::sargpu.SarWarning")
@pytest.mark.parametrize("words", JOBS)
def test_a_job_on_a_model(any_head, words):
    job, options = words.split(" ", 1)
    assert_equals_command(JOBS[words](any_head), f"{job} {HEAD} {options}")


@pytest.mark.parametrize(
    ("words", "call"),
    {
        "scan data/study/1950_zoom.csv --mass 10 --limit icnirp": lambda: sargpu.scan(
            "data/study/1950_zoom.csv", mass_g=10, limit="icnirp"
        ),
        "multiband data/study/study.toml": lambda: sargpu.multiband(Path("data/study/study.toml")),
        "settings 3 --phases-only": lambda: sargpu.run("settings", 3, phases_only=True),
        f"info {HEAD}": lambda: sargpu.open(HEAD).info(),
    }.items(),
)
def test_a_job_on_files(words, call):
    assert_equals_command(call(), words)


@pytest.mark.parametrize("order", "CF")
def test_a_sweep_has_a_row_for_each_beam(any_head, order):
    rows = command(f"sweep {HEAD} --codebook {CODEBOOK} --s-parameters ports.s4p")["excitations"]
    result = any_head.sweep(np.asarray(beams(), order=order))
    assert result.peak_sar_w_kg.shape == (16, 2)
    assert_array_equal(result.mass_g, [1, 10])
    assert_allclose(result.peak_sar_w_kg, [[at["peak_sar_w_kg"] for at in row["averages"]] for row in rows], rtol=1e-6)


def test_as_many_beams_as_sources_are_still_rows(head):
    assert_allclose(head.sweep(beams()[:4]).peak_sar_w_kg, head.sweep(beams()).peak_sar_w_kg[:4], rtol=1e-6)


def test_the_layers_of_a_precoder_add_as_power(head):
    layers = beams()[[1, 6]].T
    expected = head.average(covariance=layers @ layers.conj().T).peak_sar_w_kg
    assert_allclose(head.sweep(layers[np.newaxis]).peak_sar_w_kg, [expected], rtol=1e-5)


def test_the_worst_drive_gives_the_worst_case(head):
    worst = head.worst_case(total_power_w=2)
    assert worst.drive.shape == (2, 4)
    assert_allclose((abs(worst.drive) ** 2).sum(axis=1), 2)
    for mass, drive in enumerate(worst.drive):
        assert head.average(drive).peak_sar_w_kg[mass] == pytest.approx(worst.peak_sar_w_kg[mass], rel=1e-5)


def test_the_best_drive_gives_its_gain_at_the_limit(head):
    best = head.best_drive(CHANNEL[0], total_power_w=1, sar_limit_w_kg=2, mass_g=10)
    assert abs(CHANNEL[0].conj() @ best.drive) ** 2 == pytest.approx(best.gain, rel=1e-6)
    assert head.average(best.drive, mass_g=10).peak_sar_w_kg == pytest.approx([2], rel=1e-3)


def test_the_best_streams_give_their_rate(head):
    best = head.best_drive(CHANNEL, total_power_w=1, sar_limit_w_kg=2, noise=0.01)
    seen = CHANNEL.conj() @ best.streams.drive.T
    rate = np.log2(np.linalg.det(np.eye(2) + seen @ seen.conj().T / 0.01).real)
    assert rate == pytest.approx(best.rate_bit_s_hz, rel=1e-6)


def test_a_result_s_drive_can_be_given_again(head):
    first = head.average(DRIVE)
    assert_allclose(np.asarray(first.drive), DRIVE, atol=1e-15)
    assert_allclose(head.average(first.drive).peak_sar_w_kg, first.peak_sar_w_kg, rtol=1e-6)


def test_the_volumes_are_those_that_the_command_writes(any_head):
    command(f"average {HEAD} {DRIVE_OPTIONS} --resolution 1.25 -o volumes.h5")
    result = any_head.average(DRIVE, resolution_mm=1.25, volumes=True)
    with pytest.importorskip("h5py").File("volumes.h5") as file:
        for axis in "xyz":
            assert_allclose(getattr(result, f"{axis}_edges_mm"), 1000 * file[f"{axis}_edges"][()], atol=1e-9)
        assert_allclose(result.density_kg_m3, file["density"], rtol=1e-6)
        assert_allclose(result.local_sar_w_kg, file["sar"], rtol=1e-6)
        assert_allclose(result.average_sar_w_kg, [file["average/1g/sar"], file["average/10g/sar"]], rtol=1e-6)
        assert_array_equal(result.status, [file["average/1g/status"], file["average/10g/status"]])
    assert any_head.average(DRIVE).volumes is None


def test_the_matrices_are_those_that_the_command_writes(any_head):
    command(f"matrices {HEAD} --margin 10 -o points.h5")
    result = any_head.matrices(margin_percent=10)
    with pytest.importorskip("h5py").File("points.h5") as file:
        for mass, group in enumerate((file["matrices/1g"], file["matrices/10g"])):
            assert_allclose(result.q[mass], group["q"], rtol=1e-6)
            assert_allclose(result.position_mm[mass], 1000 * group["position"][()], atol=1e-9)


def test_a_cube_s_matrix_gives_its_average(head):
    peak = head.average(DRIVE, mass_g=10)
    q = head.matrices(cube_mm=peak.position_mm, mass_g=10).q[0]
    assert np.einsum("k,nkl,l->n", np.conj(DRIVE), q, DRIVE).real.max() == pytest.approx(
        peak.peak_sar_w_kg[0], rel=1e-5
    )


def test_a_file_of_matrices_opens_as_a_model():
    command(f"matrices {HEAD} --margin 10 -o points.h5")
    with pytest.warns(sargpu.SarWarning, match="matrices-are-bounds"):
        result = sargpu.open("points.h5").worst_case(total_power_w=1)
    assert_equals_command(result, "worst-case points.h5 --total-power 1")


@pytest.mark.filterwarnings("ignore::sargpu.SarWarning")
def test_a_fit_to_scalar_volumes_predicts_another_drive(head):
    settings = sargpu.run("settings", 4).settings.drive
    volumes = [head.average(drive, volumes=True).local_sar_w_kg for drive in settings]
    body = head_arrays()
    fitted = sargpu.Model(edges_mm=body["edges_mm"], density=body["density"], sar=volumes).fit(settings, DRIVE)
    assert_allclose(fitted.peak_sar_w_kg, head.average(DRIVE).peak_sar_w_kg, rtol=1e-4)


def test_a_converted_model_gives_the_command_the_same_result(any_head, tmp_path):
    any_head.convert(tmp_path / "copy.h5")
    expected = command(f"average {HEAD} {DRIVE_OPTIONS}")["averages"]
    result = sargpu.open(tmp_path / "copy.h5").average(DRIVE)
    assert_allclose(result.peak_sar_w_kg, [at["peak_sar_w_kg"] for at in expected], rtol=1e-6)


def test_a_result_survives_pickling(head):
    result = pickle.loads(pickle.dumps(head.average(DRIVE, volumes=True)))
    assert_equals_command(result, f"average {HEAD} {DRIVE_OPTIONS}")
    assert result.status.shape == (2, 27, 58, 50)


def test_a_missing_attribute_lists_those_that_exist(head):
    with pytest.raises(AttributeError, match=r"no peak\. It has .*peak_sar_w_kg"):
        _ = head.average(DRIVE).peak
