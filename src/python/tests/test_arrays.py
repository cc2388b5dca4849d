"""Arrays of any order, stride and type of number, and arrays that cannot be right."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import block, spot

import sargpu
from sargpu import _memory

pytestmark = pytest.mark.filterwarnings("ignore:.*(fields-unnormalised|sar-adds-as-power):sargpu.SarWarning")


def unaligned(array):
    moved = np.empty(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    moved[...] = array
    return moved


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


LAYOUTS = {
    "fortran": np.asfortranarray,
    "reversed": lambda array: np.flip(np.flip(array).copy()),
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "rolled axes": lambda array: np.moveaxis(np.moveaxis(array, -2, 0).copy(), 0, -2),
    "big-endian": lambda array: array.astype(array.dtype.newbyteorder(">")),
    "unaligned": unaligned,
    "read-only": read_only,
    "lists of arrays": lambda array: list(array) if array.ndim > 3 else array,
    "lists": np.ndarray.tolist,
}


def field():
    return np.array([[1, 2j, 1 - 1j], [3j, 1, -1]])[:, :, None, None, None] * spot()


def local_sar(drive=None, **arguments):
    return sargpu.Model(**block(**arguments)).average(drive, mass_g=1, volumes=True).local_sar_w_kg


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, np.longdouble, np.int16, np.uint64])
def test_every_type_of_number_reaches_its_cell(dtype):
    assert_array_equal(local_sar(sar=spot().astype(dtype), density=np.full((30, 32, 34), 1000, dtype)), spot())


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128, np.clongdouble])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_of_a_field_gives_the_definition_s_sar(layout, dtype, monkeypatch):
    monkeypatch.setattr(_memory, "TILE_CELLS", 1000)
    monkeypatch.setattr(_memory, "TRANSPOSED_PLANES", 7)
    sigma, rho, drive = 1 + spot() / 128, 1000 + spot()[::-1], np.array([0.6, 0.3 + 0.4j])
    arrays = {"e_field": field().astype(dtype), "conductivity": sigma, "density": rho}
    actual = local_sar(drive, amplitude="peak", **{name: LAYOUTS[layout](array) for name, array in arrays.items()})
    assert_allclose(actual, sigma * (abs(np.tensordot(drive, field(), 1)) ** 2).sum(axis=0) / (2 * rho), rtol=2e-6)


def test_rms_fields_and_constant_materials():
    actual = local_sar(
        e_field=field()[0], amplitude="rms", conductivity=1.5, density=np.broadcast_to(900, (30, 32, 34))
    )
    assert_allclose(actual, 1.5 * 7 * spot() ** 2 / 900, rtol=2e-6)


def test_sources_on_two_frequencies_have_their_own_conductivities_and_add_as_sar():
    actual = local_sar(e_field=field(), amplitude="rms", conductivity=[1, 2], frequency_hz=[9e8, 2.4e9])
    assert_allclose(actual, (7 + 2 * 11) * spot() ** 2 / 1000, rtol=2e-6)


@pytest.mark.parametrize("scale", [1e-50, 1e-13, 1e45])
def test_values_beyond_a_float_s_range_are_kept(scale):
    assert_allclose(local_sar(sar=scale * spot(), source_power_w=scale), spot(), rtol=2e-6)
    actual = local_sar(e_field=scale * field()[0], amplitude="rms", conductivity=1, source_power_w=scale**2)
    assert_allclose(actual, 7 * spot() ** 2 / 1000, rtol=2e-6)


def test_a_masked_density_is_background():
    density = np.ma.masked_where(spot() == 0, np.full((30, 32, 34), 1000))
    result = sargpu.Model(**block(density=density)).average(mass_g=1)
    assert result.tissue_mass_kg == pytest.approx(1e-6 * np.count_nonzero(spot()), rel=1e-6)


def test_datasets_of_h5py_serve_as_arrays(tmp_path):
    with pytest.importorskip("h5py").File(tmp_path / "spot.h5", "w") as file:
        file["sar"] = spot()
        assert_array_equal(local_sar(sar=file["sar"]), spot())
        assert_array_equal(local_sar(sar=[file["sar"], file["sar"]]), 2 * spot())


def test_the_model_keeps_its_own_copy():
    arrays = block(sar=spot().astype(np.float32))
    model = sargpu.Model(**arrays)
    arrays["sar"][...] = 0
    assert_array_equal(model.average(mass_g=1, volumes=True).local_sar_w_kg, spot())


@pytest.mark.parametrize(
    ("name", "stand_in"), [("_create", lambda size: None), ("Memory.path", lambda self: "/absent")]
)
def test_without_shared_memory_the_arrays_go_through_the_pipe(name, stand_in, monkeypatch):
    monkeypatch.setattr(f"sargpu._memory.{name}", stand_in)
    assert_array_equal(local_sar(), spot())


@pytest.mark.filterwarnings("ignore:.*peak-at-grid-edge")
def test_labels_give_figures_for_each_tissue(tmp_path):
    (tmp_path / "tissues.csv").write_text("label,name,density,conductivity\n1,skin,1000,1\n2,ear,1000,1\n")
    labels = np.where(spot() > 50, 2, 1).astype(np.uint8)
    model = sargpu.Model(**block(labels=labels), tissues=tmp_path / "tissues.csv")
    tissues = model.average(mass_g=1).tissues
    assert dict(zip(tissues.name, tissues.mass_kg, strict=True)) == pytest.approx(
        {"skin": 1e-6 * (labels == 1).sum(), "ear": 1e-6 * (labels == 2).sum()}
    )
    assert model.average(mass_g=1, exclude=["ear"]).peak_local_sar_w_kg == spot()[labels == 1].max()


def test_a_density_in_another_unit():
    model = sargpu.Model(**block(density=np.full((30, 32, 34), 1.1)), density_unit="g/cm3")
    assert model.average(mass_g=1).tissue_mass_kg == pytest.approx(30 * 32 * 34 * 1.1e-6, rel=1e-6)


def with_cell(array, value):
    array[..., 15, 16, 17] = value
    return array


FIELD = {"e_field": field(), "conductivity": 1, "amplitude": "peak"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"density": np.ones((34, 32, 30))}, r"density has the shape \(34, 32, 30\).*\(30, 32, 34\)"),
        ({"edges_mm": [np.arange(30), np.arange(32), np.arange(34)]}, "centres"),
        ({"edges_mm": [np.arange(31), -np.arange(33), np.arange(35)]}, "edges_mm along y"),
        ({"edges_mm": np.arange(31)}, "edges_mm must be three"),
        ({"edges_mm": [np.arange(cells) / 1000 for cells in (31, 33, 35)]}, "mass_g|edges_mm"),
        ({"density": "water"}, "density must be an array of numbers"),
        ({"density": None}, "density"),
        ({"density": with_cell(np.full((30, 32, 34), 1000.0), -1)}, "density"),
        ({"sar": spot() * 1j}, "sar is complex"),
        ({"sar": with_cell(spot(), np.nan)}, "sar is "),
        ({"sar": with_cell(spot(), -1)}, "sar is "),
        ({"sar": with_cell(spot(), 1e300)}, "sar is "),
        ({"sar": np.ma.masked_equal(spot(), 50)}, "sar is "),
        ({"sar": [spot(), spot()[1:]]}, "sar holds arrays of the shapes"),
        ({"sar": None}, "either e_field"),
        ({"frequency_hz": [1e9, 2e9]}, "frequency_hz"),
        ({"source_power_w": [1, 2]}, "source_power_w"),
        ({**FIELD, "sar": spot()}, "either e_field"),
        ({**FIELD, "amplitude": None}, "amplitude must be"),
        ({**FIELD, "conductivity": None}, "needs conductivity"),
        ({**FIELD, "conductivity": [1, 2, 3]}, "conductivity has 3 entries"),
        ({**FIELD, "e_field": np.moveaxis(field(), 1, -1)}, r"e_field has the shape.*\(sources, 3, 30, 32, 34\)"),
        ({**FIELD, "e_field": with_cell(field(), np.inf)}, "e_field is "),
        ({"axis_order": "zyx"}, "axis_order"),
        ({"length_unit": "m"}, "length_unit"),
        ({"cell_size_mm": 2}, "cell_size_mm"),
        ({"points": "nodes"}, "points"),
        ({"quantity": "power-density"}, "quantity"),
    ],
)
def test_bad_arrays_are_refused_by_their_keyword(changes, message):
    with pytest.raises(sargpu.InputError, match=message) as refusal:
        sargpu.Model(**block(**changes)).average(mass_g=1)
    assert "--" not in str(refusal.value)
