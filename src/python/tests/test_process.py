"""The engine's process: interrupts, other processes and threads, and what is left behind. They read Linux's /proc."""

import contextlib
import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import DRIVE, HEAD, block, head_arrays

import sargpu
from sargpu._worker import turns

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

DRIVES = np.exp(1j * np.outer(np.arange(4), np.arange(4)))


def engine_pid():
    with turns.take() as worker:
        return worker.process.pid


def is_running(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def descriptors(pid):
    found = []
    for link in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            found.append(os.readlink(link))
    return found


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def interpreter(script, temporary):
    """Another Python, in a group of its own as in a terminal, with a model and a folder for temporary files."""
    start = """
        import os, sys, time, sargpu
        from support import *
        model = sargpu.Model(**head_arrays())
        print(sargpu._worker.turns._worker.process.pid)
    """
    with subprocess.Popen(
        [sys.executable, "-u", "-c", textwrap.dedent(start) + textwrap.dedent(script)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env={**os.environ, "TMPDIR": str(temporary)},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process, int(process.stdout.readline())
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_ctrl_c_stops_a_call_and_leaves_the_model_usable(head, tmp_path):
    script = """
        try:
            model.average(DRIVE, output=os.environ["TMPDIR"] + "/out.h5", **ENDLESS)
        except KeyboardInterrupt:
            print(os.listdir(os.environ["TMPDIR"]))
            print(model.average(DRIVE).peak_sar_w_kg[0])
    """
    with interpreter(script, tmp_path) as (process, engine):
        wait_until(lambda: is_writing(tmp_path))
        os.killpg(process.pid, signal.SIGINT)
        files, peak = process.stdout.read().splitlines()
        assert process.wait() == 0
    assert files == "[]"
    assert float(peak) == pytest.approx(head.average(DRIVE).peak_sar_w_kg[0], rel=1e-6)
    assert not is_running(engine)


def is_writing(folder):
    with contextlib.suppress(FileNotFoundError):
        return any(path.stat().st_size for path in folder.glob(".out.h5.*"))
    return False


@pytest.mark.parametrize("job", ["average", "worst_case"])
def test_an_error_in_the_progress_function_stops_the_call(head, job):
    def stop(fraction):
        raise ZeroDivisionError

    before = head.worst_case(total_power_w=1).peak_sar_w_kg
    with pytest.raises(ZeroDivisionError):
        getattr(head, job)(progress=stop, resolution_mm=0.2)
    assert_allclose(head.worst_case(total_power_w=1).peak_sar_w_kg, before, rtol=1e-6)


@pytest.mark.parametrize("with_child", [False, True])
def test_a_killed_interpreter_leaves_no_process_and_no_file(with_child, tmp_path):
    script = f"""
        if {with_child} and os.fork() == 0:
            time.sleep(600)
        model.average(covariance=np.eye(4), output=os.environ["TMPDIR"] + "/out.h5", **ENDLESS)
    """
    with interpreter(script, tmp_path) as (process, engine):
        wait_until(lambda: is_writing(tmp_path))
        assert "/dev/shm" not in Path(f"/proc/{engine}/maps").read_text()
        process.kill()
        wait_until(lambda: not is_running(engine))
    assert list(tmp_path.iterdir()) == []


def test_no_socket_is_open_and_no_temporary_file_exists(tmp_path):
    with interpreter("model.average(DRIVE, figures=True); print('done'); input()", tmp_path) as (process, engine):
        assert process.stdout.readline() == "done\n"
        opened = descriptors(process.pid) + descriptors(engine)
        assert any(name.startswith("pipe:") for name in opened)
        assert [name for name in opened if name.startswith("socket:")] == []
        assert list(tmp_path.iterdir()) == []


def test_a_model_outlives_its_engine(any_head):
    before = any_head.average(DRIVE).peak_sar_w_kg
    engine = engine_pid()
    with pytest.raises(sargpu.MachineError, match="ended with status -9"):
        any_head.average(DRIVE, resolution_mm=0.1, progress=lambda _: os.kill(engine, signal.SIGKILL))
    assert_allclose(any_head.average(DRIVE).peak_sar_w_kg, before, rtol=1e-6)


def test_a_dropped_model_frees_its_arrays():
    def copies():
        gc.collect()
        sargpu.run("settings", 2)
        return Path(f"/proc/{engine_pid()}/maps").read_text().count("memfd:sargpu"), len(descriptors("self"))

    before = copies()
    model = sargpu.Model(**block())
    assert copies() == (before[0] + 1, before[1] + 1)
    del model
    assert copies() == before


def peak_and_engine(model, drive):
    return model.average(drive).peak_sar_w_kg, engine_pid()


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_models_go_to_other_processes(head, method):
    models = [head, sargpu.Model(**head_arrays("F"))] * 2
    with multiprocessing.get_context(method).Pool(2) as pool:
        peaks, engines = zip(*pool.starmap(peak_and_engine, zip(models, DRIVES, strict=True)), strict=True)
    assert_allclose(peaks, [head.average(drive).peak_sar_w_kg for drive in DRIVES], rtol=1e-6)
    assert engine_pid() not in engines
    wait_until(lambda: not any(map(is_running, engines)))


def test_a_forked_child_uses_the_model_that_it_inherits():
    model = sargpu.Model(**head_arrays())
    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    child = context.Process(target=lambda: results.put(model.average(DRIVE)))
    child.start()
    child.join()
    assert child.exitcode == 0
    assert_allclose(results.get().peak_sar_w_kg, model.average(DRIVE).peak_sar_w_kg, rtol=1e-6)


def test_threads_each_get_their_own_result(head):
    with ThreadPoolExecutor(4) as threads:
        peaks = [result.peak_sar_w_kg for result in threads.map(head.average, DRIVES)]
    assert_allclose(peaks, [head.average(drive).peak_sar_w_kg for drive in DRIVES], rtol=1e-6)


def test_an_open_model_does_not_open_its_file_again(head, tmp_path):
    path = tmp_path / "head.h5"
    path.write_bytes(Path(HEAD).read_bytes())
    model = sargpu.open(path)
    path.unlink()
    assert_allclose(model.average(DRIVE).peak_sar_w_kg, head.average(DRIVE).peak_sar_w_kg, rtol=1e-6)


def test_a_missing_engine_is_named():
    script = "import sargpu; sargpu.run('devices')"
    environment = {**os.environ, "SARGPU_PROGRAM": "/absent/sargpu"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=False)
    assert "sargpu.MachineError: The engine /absent/sargpu does not start" in done.stderr
