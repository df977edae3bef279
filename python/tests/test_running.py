"""Threads, Ctrl-C and progress."""

import json
import os
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flexgrid_rsa as fg
import pytest
from conftest import RSA

DT = "models/dt14/network.yaml"
# No run proves this optimal, so each goes on until it is stopped.
HARD = [DT, "models/modulations.yaml", "models/dt14/all-pairs-dedicated.yaml"]


def solve_forty(seed):
    spec = fg.Spec.from_files([DT, "models/dt14/k40-1.yaml"])
    return spec.solve(threads=1, seed=seed, solver="builtin").lightpaths


def test_four_threads_solve_at_once_as_they_would_in_turn():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve_forty, range(8))) == [solve_forty(seed) for seed in range(8)]


def test_four_solves_of_one_spec_are_under_way_together():
    spec, barrier = fg.Spec.from_files(HARD), threading.Barrier(4)

    def meet(status):
        if status.startswith("searching"):
            barrier.wait(timeout=120)
            raise StopIteration

    with ThreadPoolExecutor(4) as pool:
        runs = [pool.submit(spec.solve, time_limit=3600, progress=meet) for _ in range(4)]
        assert all(isinstance(run.exception(), StopIteration) for run in runs)


def test_ctrl_c_from_a_running_thread_gives_the_best_plan_so_far():
    spec, has_plan = fg.Spec.from_files(HARD), threading.Event()

    def press_ctrl_c():
        has_plan.wait()
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        spec.solve(time_limit=3600, progress=lambda status: "best" in status and has_plan.set())
    plan = raised.value.plan
    assert (plan.status, plan.to_dict()["solver"]["status"]) == ("feasible", "Interrupted")
    assert spec.check(plan) == []
    assert len(solve_forty(1)) == 40


def test_an_event_stops_a_solve_in_another_thread():
    spec, stop = fg.Spec.from_files(HARD), threading.Event()
    keywords = {
        "time_limit": None,
        "stop": stop,
        "progress": lambda own: "best" in own and stop.set(),
    }
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(spec.solve, **keywords).result().status == "feasible"


def test_an_event_that_is_already_set_gives_a_plan_or_the_real_error():
    stop, ends = threading.Event(), {"from": "A", "to": "B"}
    stop.set()
    spec = fg.Spec.from_dict({"links": [ends], "demands": [ends | {"slots": 1}] * 6000})
    old = spec.solve(solver="first-fit-slots")
    assert spec.solve(keep_plan=old, stop=stop).status in ("optimal", "feasible", "unknown")
    with pytest.raises(fg.SolverError):
        spec.solve(solver="highs", solver_path="nowhere", stop=stop)


def test_ctrl_c_ends_a_read_that_would_never_end():
    os.mkfifo("pipe.yaml")
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        fg.Spec.from_files("pipe.yaml")


def test_the_installed_command_gives_its_plan_on_ctrl_c():
    words = [RSA, "solve", *HARD, "--time-limit", "3600", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        # The search's second thread shows that it has begun.
        while len(list(Path(f"/proc/{process.pid}/task").iterdir())) < 2:
            assert process.poll() is None
            time.sleep(0.05)
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        plan, errors = process.communicate()
    assert (process.returncode, errors, json.loads(plan)["status"]) == (0, b"", "feasible")


def test_progress_is_shown_on_request_and_not_into_a_file(capsys):
    spec = fg.Spec.from_files(HARD)
    spec.solve(time_limit=1, solver="builtin")
    assert capsys.readouterr().err == ""
    spec.solve(time_limit=1, solver="builtin", progress=True)
    shown = capsys.readouterr().err
    assert " s, " in shown and shown.endswith("\r")
