"""Whatever stops a command, it says so in one line, with a code that is no verdict's."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from fillrate import proofs
from fillrate.numeric._workers._cores import CORES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /dev/full")
COMMAND = [sys.executable, "-m", "fillrate.cli"]


def started(*words, command=COMMAND, stdout=subprocess.PIPE, **environment):
    return psutil.Popen(
        [*command, *map(str, words)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | environment,
        encoding="cp1252",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def ending(process):
    """The exit code, and what it said besides its progress."""
    lines = process.communicate(timeout=200)[1].splitlines()
    said = [
        line
        for line in lines
        if not (line.startswith(("Compiling", "note:")) or line.endswith("%"))
    ]
    return process.returncode, said


def eventually(condition):
    for _ in range(2000):
        with suppress(psutil.NoSuchProcess):
            if found := condition():
                return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def has_ended(process):
    return not process.is_running() or process.status() == "zombie"


@pytest.mark.slow
@pytest.mark.skipif(CORES < 2, reason="one core starts no workers")
@pytest.mark.parametrize(
    ("victim", "number", "expected"),
    [
        (
            "worker",
            signal.SIGKILL,
            (3, ["fillrate: a worker process died; it may have run out of memory"]),
        ),
        ("parent", signal.SIGTERM, (143, ["fillrate: stopped"])),
        ("group", signal.SIGINT, (130, ["fillrate: stopped"])),
        ("parent", signal.SIGKILL, None),
    ],
)
def test_no_worker_is_left_behind(tmp_path, victim, number, expected):
    (tmp_path / "items.csv").write_text("lam\n" + "100\n" * 50_000)
    process = started("solve", tmp_path / "items.csv", "--problem", 3, "--target", 0.9)

    def busy():
        workers = [c for c in process.children() if "popen_loky" in " ".join(c.cmdline())]
        return all(worker.cpu_times().user > 1 for worker in workers) and workers

    workers = eventually(busy)
    if victim == "group":
        os.killpg(process.pid, number)
    else:
        (workers[0] if victim == "worker" else process).send_signal(number)
    found = ending(process)
    assert found == (expected or (-number, found[1]))
    assert eventually(lambda: all(map(has_ended, workers)))


@pytest.mark.parametrize("presses", [1, 2, 20])
def test_ctrl_c_stops_a_command_and_a_worker_that_would_never_return(presses):
    """Both are in C code that no KeyboardInterrupt can reach, as they are in a compiled loop."""
    script = """
import ctypes, sys
from fillrate import cli, proofs
from fillrate.numeric._workers import run_in_background
def stuck(*_, **__):
    lock, libc = ctypes.create_string_buffer(100), ctypes.CDLL(None)
    libc.pthread_mutex_lock(lock)
    sys.stdout.write("stuck\\n"), sys.stdout.flush()
    libc.pthread_mutex_lock(lock)
proofs.check = lambda *_, **__: (run_in_background(stuck, None), stuck())
cli.main()
"""
    command = [sys.executable, "-c", script]
    process = started("check", "1 > 0", command=command, NUMBA_NUM_THREADS="2")
    assert [process.stdout.readline(), process.stdout.readline()] == ["stuck\n"] * 2
    children = process.children()
    for _ in range(presses):
        os.killpg(process.pid, signal.SIGINT)
        time.sleep(0.01)
    assert ending(process) == (130, ["fillrate: stopped"])
    assert eventually(lambda: all(map(has_ended, children)))


@pytest.mark.parametrize(
    "moment",
    [
        "sys.addaudithook(lambda event, a: event == 'import' and a[0] == 'typer' and press())",
        "atexit.register(press)",
    ],
    ids=["as it starts", "as it exits"],
)
def test_ctrl_c_outside_the_command_itself(moment):
    script = f"""
import atexit, signal, sys
press = lambda: signal.raise_signal(signal.SIGINT)
{moment}
from fillrate.cli import main
main()
"""
    process = started("--version", command=[sys.executable, "-c", script])
    assert ending(process) == (130, ["fillrate: stopped"])


def test_ctrl_c_stops_z3():
    """The signal comes at many moments: in z3 itself, in its bindings, and in between."""
    script = """
import os, signal, sympy, threading
from fillrate.proofs._core._solver import satisfiable
signal.signal(signal.SIGINT, signal.default_int_handler)
x, y, z = sympy.symbols("x y z", real=True)
for delay in range(1, 20):
    try:
        threading.Timer(delay / 500, os.kill, (os.getpid(), signal.SIGINT)).start()
        for k in range(2000 * delay, 2000 * delay + 2000):  # no question twice: answers are kept
            left = x**4 * y**2 + x**2 * y**4 + z**6
            assert satisfiable([k * left < 3 * k * (x * y * z) ** 2]) is False
        raise SystemExit("lost")
    except KeyboardInterrupt:
        pass
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


def test_an_interrupt_that_is_swallowed_comes_again(fillrate, monkeypatch):
    def deaf(*_, **__):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)
        eventually(lambda: False)

    monkeypatch.setattr(proofs, "verify", deaf)
    run = fillrate("verify")
    assert (run.code, run.err) == (143, "fillrate: stopped\n")


@pytest.mark.parametrize(("error", "code"), [(KeyError("x"), 4), (MemoryError(), 3)])
def test_a_crash_is_never_a_verdict(fillrate, monkeypatch, error, code):
    def crash(*_, **__):
        raise error

    monkeypatch.setattr(proofs, "check", crash)
    run = fillrate("check", "1 > 0")
    assert (run.code, run.out, len(run.err.splitlines())) == (code, "", 1)


def test_a_full_disk_under_standard_output():
    with Path("/dev/full").open("w") as full:
        found = ending(started("derive", "T_w", stdout=full))
    assert found == (3, ["fillrate: the machine failed: No space left on device"])


def test_a_closed_pipe_ends_quietly():
    process = started("derive", "T_w")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


def test_without_a_compiler_it_says_why():
    code, (line,) = ending(started("solve", "--problem", 1, "--budget", 0, NUMBA_DISABLE_JIT="1"))
    assert code == 3
    assert "NUMBA_DISABLE_JIT" in line


def test_a_legacy_code_page_gets_readable_text():
    words = "solve", "--problem", 1, "--budget", -20, "--model", "untruncated"
    out = started(*words, PYTHONIOENCODING="cp1252").communicate()[0]
    assert "r_w = -Q_w" in out
    assert "\\u" not in out


def test_a_scheduler_without_the_package():
    script = """
import sys
sys.modules["fillrate"] = None
from distributed import LocalCluster
options = dict(processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None)
with LocalCluster(n_workers=1, **options) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as cluster:
        address = cluster.stdout.readline().strip()
        code, said = ending(started("solve", "--problem", 1, "--budget", 0, "--scheduler", address))
    assert (code, len(said)) == (3, 1)
    assert "needs this version of fillrate installed" in said[0]


@pytest.mark.slow
def test_a_scheduler_with_no_worker_is_waited_for_aloud():
    from distributed import LocalCluster

    options = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **options) as cluster:
        words = "solve", "--problem", 1, "--budget", 0, "--scheduler", cluster.scheduler_address
        process = started(*words)
        assert select.select([process.stderr], [], [], 100)[0], "it said nothing"
        assert "has no worker. Waiting" in process.stderr.readline()
        cluster.scale(1)
        assert ending(process)[0] == 0
