"""Progress, Ctrl-C and threads."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import moldwright as mw

# The wait is a third of a second, and the rest is room for a busy machine.
PROMPT = 2.0


def wave(count):
    x, y = np.mgrid[0:100:count * 1j, 0:100:count * 1j]
    corner = (np.arange(count - 1)[:, None] * count + np.arange(count - 1)).reshape(-1, 1)
    triangles = np.r_[corner + [0, count, count + 1], corner + [0, count + 1, 1]]
    return np.c_[x.ravel(), y.ravel(), (np.sin(x) * np.cos(y)).ravel()], triangles


LONG = {
    "grain": lambda: mw.grain(wave(30), pitch=0.04, output="out.stl"),
    "convert": lambda: mw.convert(wave(30), pitch=0.05, output="out.stl"),
    "mill": lambda: mw.mill(wave(60), "ball:1", scallop=0.0005, output="out.nc"),
    "fit": lambda: mw.fit(wave(300)[0], control=120, output="out.step"),
    "simplify": lambda: mw.simplify(wave(300), output="out.mlod"),
    "drop_cutter": lambda: mw.drop_cutter(wave(150), "bull:30:2", *np.mgrid[:99:0.07, :99:0.07]),
}


@pytest.mark.parametrize("name", LONG)
def test_ctrl_c_ends_a_long_job_and_leaves_no_file(name):
    sent = []

    def interrupt():
        sent.append(time.monotonic())
        signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    # That this thread runs at all shows that the job does not hold the GIL.
    timer = threading.Timer(0.3, interrupt)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            LONG[name]()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, usual)
    assert time.monotonic() - sent[0] < PROMPT
    assert os.listdir() == []


def test_progress_comes_on_the_callers_thread(ball):
    heard = []
    mw.grain(ball, [[0, 1]], pitch=0.3,
             progress=lambda *stage: heard.append((*stage, threading.get_ident())))
    stages, shares, threads = zip(*heard)
    assert len(set(stages)) > 1 and all(0 <= share <= 1 for share in shares)
    assert set(threads) == {threading.get_ident()}


def test_an_exception_in_progress_propagates_and_the_old_file_stays(ball):
    def fail_at_the_end(stage, done):
        if stage == "writing":
            raise LookupError("mine")

    Path("a.stl").write_text("old")
    with pytest.raises(LookupError, match="mine"):
        mw.convert(ball, output="a.stl", progress=fail_at_the_end)
    assert Path("a.stl").read_text() == "old" and os.listdir() == ["a.stl"]


def test_two_jobs_are_under_way_at_once(plate):
    def grain(progress=None):
        return mw.grain(plate, [[0, 1]], pitch=1, progress=progress).mesh.vertices

    def meet(met=threading.local(), both=threading.Barrier(2)):
        if not vars(met):
            met.place = both.wait(60)

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(grain, [lambda stage, done: meet()] * 2)
    assert (first == grain()).all() and (first == second).all()


def test_cad_files_are_written_and_read_while_other_threads_mesh(plate):
    def volume(i):
        plate.write(f"{i}.step")
        mw.convert(plate, pitch=1)
        return mw.info(f"{i}.step").volume

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(volume, range(8))) == pytest.approx([3000 - 20 * np.pi] * 8)


def test_a_script_ends_cleanly_while_a_job_runs():
    script = """
import sys, threading, moldwright as mw
begun = threading.Event()
ball = mw.build(text="export sphere([0, 0, 0], 50)")
keywords = dict(pitch=0.1, output="out.stl", progress=lambda stage, done: begun.set())
threading.Thread(target=mw.grain, args=[ball], kwargs=keywords, daemon=True).start()
begun.wait()
print("bye")
sys.exit(7)
"""
    done = subprocess.run([sys.executable, "-Bc", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr, os.listdir()) == (7, "bye\n", "", [])
