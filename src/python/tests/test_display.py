"""Tables, pictures and progress, in a terminal and in a notebook's kernel."""

import io
import os
import shutil
import sys

import pytest
from support import DRIVE, DRIVE_OPTIONS, HEAD, command, head_arrays, output

import sargpu


def test_a_result_prints_the_command_s_peaks(head):
    def peaks(table):
        return [line.split() for line in table.splitlines() if line.startswith(("1 ", "10 "))]

    printed = output(f"average {HEAD} {DRIVE_OPTIONS}")[1]
    assert len(peaks(repr(head.average(DRIVE)))) == 2
    assert all(row[1] in printed for row in peaks(repr(head.average(DRIVE))))


def test_the_first_figure_is_the_command_s(head, tmp_path):
    options = "--color-range 0,20 --figure-width 88 --figure-panel 2"
    command(f"average {HEAD} {DRIVE_OPTIONS} --figures {tmp_path}/spot.png {options}")
    result = head.average(DRIVE, figures=True, color_range_w_kg=(0, 20), figure_width_mm=88, figure_panel=2)
    assert result.figures()[0].png == (tmp_path / "spot.png").read_bytes()
    assert len(result.figures()) == len(list(tmp_path.iterdir()))


@pytest.mark.parametrize(
    "job",
    [
        lambda model: model.average(DRIVE),
        lambda model: model.worst_case(total_power_w=1),
        lambda model: model.sweep([DRIVE, [1, 0, 0, 0]]),
        lambda model: model.correlation(DRIVE, draws=10),
        lambda model: model.best_drive(DRIVE, total_power_w=1, limit="icnirp"),
        lambda _: sargpu.scan("data/study/1950_zoom.csv"),
        lambda _: sargpu.multiband("data/study/study.toml"),
    ],
)
def test_a_result_shows_its_table_and_a_picture(job):
    model = sargpu.Model(**head_arrays())
    page = job(model)._repr_html_()
    assert "<table>" in page
    assert page.count('src="data:image/png;base64,iVBORw0KGgo') == 1


def test_drawing_writes_no_output_again(head, tmp_path):
    result = head.average(DRIVE, output=tmp_path / "out.h5")
    (tmp_path / "out.h5").unlink()
    assert result.figures()
    assert list(tmp_path.iterdir()) == []


def test_a_result_is_not_drawn_from_changed_inputs(head, tmp_path):
    (tmp_path / "r.csv").write_text("1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1\n")
    result = head.average(covariance=tmp_path / "r.csv")
    (tmp_path / "r.csv").write_text("2,0,0,0\n0,2,0,0\n0,0,2,0\n0,0,0,2\n")
    with pytest.raises(sargpu.InputError, match="inputs have changed"):
        result.figures()


def test_names_stay_text(tmp_path):
    path = shutil.copy(HEAD, tmp_path / "<script>\x1b[2J.h5")
    result = sargpu.open(path).average(DRIVE)
    assert "&lt;script&gt;" in result._repr_html_()
    assert "<script>" not in result._repr_html_()
    assert "\x1b" not in repr(result)


def test_a_progress_function_is_told_fractions_up_to_one(head):
    fractions = []
    head.average(DRIVE, resolution_mm=0.3, progress=fractions.append)
    assert any(0 < fraction < 1 for fraction in fractions)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(
    ("is_terminal", "progress", "is_shown"), [(True, None, True), (False, None, False), (True, False, False)]
)
def test_a_bar_shows_only_in_a_terminal_and_is_wiped(head, monkeypatch, is_terminal, progress, is_shown):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("sargpu._display.BAR_AFTER_S", 0)
    head.average(DRIVE, resolution_mm=0.4, progress=progress)
    text = screen.getvalue()
    assert (text.startswith("\raverage [") and text.endswith("  \r")) if is_shown else text == ""


def test_a_notebook_shows_progress_is_interrupted_and_then_shows_a_picture(tmp_path):
    pytest.importorskip("ipykernel")
    from jupyter_client import KernelManager

    # The kernel talks through socket files, so that the test opens no port either.
    manager = KernelManager(transport="ipc", ip=str(tmp_path / "k"), connection_file=str(tmp_path / "kernel.json"))
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel(env={**os.environ, "IPYTHONDIR": str(tmp_path)})
    client = manager.client()
    shown = []

    def on_output(message):
        page = message["content"].get("data", {}).get("text/html", "")
        if "<progress" in page and not any(shown):
            manager.interrupt_kernel()
        shown.append(page)

    def cell(code):
        return client.execute_interactive(code, output_hook=on_output, timeout=240, stop_on_error=False)["content"]

    try:
        client.start_channels()
        client.wait_for_ready(120)
        assert cell("import sargpu; from support import *; model = sargpu.Model(**head_arrays())")["status"] == "ok"
        assert cell("model.average(DRIVE, **ENDLESS)")["ename"] == "KeyboardInterrupt"
        assert cell("model.average(DRIVE)")["status"] == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert any("<table>" in page and "<img " in page for page in shown)
