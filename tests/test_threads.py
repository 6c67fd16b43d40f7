"""Work in the background and in teams: the same answers, and no waiting after a failure."""

import os
import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest

import housingcli
from housingcli.runtime import threads
from housingcli.runtime.jit import kernel
from housingcli.runtime.phases import claim, finish, run_in_phases
from housingcli.runtime.process import usable_cores
from housingcli.runtime.threads import background, team


@pytest.mark.parametrize("count", [1, 2, 5])
def test_jobs_run_in_order_and_on_a_second_thread_if_there_is_one(allow, count):
    allow(count)
    order = []

    def job(k):
        order.append(k)
        return threading.get_ident()

    with background() as side:
        ran_on = {result() for result in [side.begin(job, k) for k in range(10)]}
    assert order == list(range(10))
    assert (ran_on == {threading.get_ident()}) == (count == 1)


def test_an_error_in_the_background_is_raised_where_its_result_is_asked_for(allow):
    allow(2)
    with background() as side:
        result = side.begin(divmod, 1, 0)
        with pytest.raises(ZeroDivisionError):
            result()


def test_an_interruption_stops_the_background_job(allow):
    allow(2)
    started = threading.Event()

    def endless():
        with team() as run:
            while True:
                run(lambda member, members: started.set())

    with pytest.raises(KeyboardInterrupt), background() as side:
        result = side.begin(endless)
        started.wait()
        raise KeyboardInterrupt
    with pytest.raises(CancelledError):
        result()


def test_teams_are_halved_only_while_both_sides_have_work(allow):
    allow(4)
    sizes, release = [], threading.Event()
    with background() as side, team() as run:
        result = side.begin(release.wait)
        run(lambda member, members: sizes.append(members) if member == 0 else None)
        release.set()
        result()
        run(lambda member, members: sizes.append(members) if member == 0 else None)
    assert sizes == [2, 4]


def add_up_last_row(counters, rows):
    while True:
        task = claim(counters, rows.shape[1], len(rows) - 1)
        if task < 0:
            return task
        row, place = divmod(task, rows.shape[1])
        rows[row + 1, place] += rows[row].sum() % 1009 + place
        finish(counters)


@pytest.mark.parametrize("count", [1, 2, 8])
def test_phases_do_each_task_once_and_after_the_whole_phase_before(allow, count):
    allow(count)
    work, expected = kernel(add_up_last_row, cache=False), np.zeros((300, 40), np.int64)
    for row in range(1, len(expected)):
        expected[row] = expected[row - 1].sum() % 1009 + np.arange(40)
    for _ in range(3):  # the first compiles, on one thread
        run_in_phases(work, rows := np.zeros_like(expected))
        np.testing.assert_array_equal(rows, expected)


def fail_at(counters, failing):
    while True:
        task = claim(counters, 4, 50)
        if task < 0:
            return task
        if task == failing:
            raise ZeroDivisionError
        finish(counters)


def test_a_task_that_raises_leaves_no_thread_waiting(allow):
    allow(3)
    work, raised = kernel(fail_at, cache=False), []
    run_in_phases(work, -1)  # The first call compiles, on one thread.

    def attempt():
        for failing in range(0, 60, 7):
            with pytest.raises(ZeroDivisionError):
                run_in_phases(work, failing)
            raised.append(failing)

    (thread := threading.Thread(target=attempt, daemon=True)).start()
    thread.join(60)
    assert len(raised) == 9


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "max 100000"}, 16),
        ({"cpu.max": "150000 100000"}, 2),
        ({"jobs/cpu.max": "50000 100000", "jobs/7/cpu.max": "max 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 16),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    for name, text in (files | {"memberships": "0::/jobs/7\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path, tmp_path / "memberships") == cores


def test_no_more_threads_work_than_there_are_cores(monkeypatch):
    monkeypatch.setattr("numba.get_num_threads", lambda: 8)
    monkeypatch.setattr(threads, "usable_cores", lambda: 1)
    sizes = []
    threads.together(lambda member, members: sizes.append(members))
    assert sizes == [1]


@pytest.mark.parametrize(
    ("example", "edits", "taxes"),
    [
        ("finland", {"solver.points": 40}, [0, 0.02, 0.04, 0.06, 0.08]),
        ("australia", {"parameters.income_states": 3}, [0, 0.02, 0.04]),
        ("us-credit", {"solver.wealth_points": 24, "solver.resource_points": 3}, [0, 0.01, 0.02]),
    ],
)
def test_a_laffer_curve_is_the_same_to_the_last_bit_on_any_number_of_threads(
    allow, example, edits, taxes
):
    spec, tables = housingcli.load_spec(example, edits), []
    for count in (1, 3):
        allow(count)
        tables.append(repr(housingcli.laffer(spec, taxes).tables))
    assert tables[0] == tables[1]
