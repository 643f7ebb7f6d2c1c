import itertools
import threading

import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.jobs.worker import Background, Job, explain, finish_workers


@pytest.fixture
def job():
    load_numerics()
    return Job()


def test_study_is_made_off_the_gui_thread_and_its_last_snapshot_arrives(qtbot, job):
    threads = []

    def make():
        threads.append(threading.get_ident())
        return range(500)

    with qtbot.waitSignal(job.ended) as ended:
        job.start(make)

    assert ended.args == [True]
    assert threads != [threading.get_ident()]
    assert (job.latest, job.running) == (499, False)


def test_paused_job_takes_exactly_the_steps_asked_for(qtbot, job):
    job.start(lambda: range(10), paused=True)
    job.step()
    job.step()
    qtbot.waitUntil(lambda: job.latest == 2)
    qtbot.wait(120)
    assert (job.latest, job.paused) == (2, True)

    with qtbot.waitSignal(job.ended):
        job.resume()
    assert job.latest == 9


def test_slow_motion_waits_and_can_be_cut_short(qtbot, job):
    job.delay_s = 3600
    with qtbot.waitSignal(job.advanced):
        job.start(lambda: range(10))
    assert job.latest == 0

    with qtbot.waitSignal(job.ended):
        job.delay_s = 0
    assert job.latest == 9


def test_stop_returns_while_the_study_is_busy_then_closes_it(qtbot, job):
    busy, compiled, closed = (threading.Event() for _ in range(3))

    def study():
        try:
            yield "front so far"
            busy.set()
            compiled.wait()
            yield from itertools.count()
        finally:
            closed.set()

    with qtbot.waitSignal(job.advanced):
        job.start(study)
    qtbot.waitUntil(busy.is_set)
    with qtbot.waitSignal(job.ended, timeout=0) as ended:
        job.stop()

    assert ended.args == [False]
    assert not finish_workers(0.01)
    compiled.set()
    assert finish_workers(10)
    assert closed.is_set()
    assert job.latest == "front so far"


def test_superseded_job_is_never_heard_from(qtbot, job):
    began, release, seen = threading.Event(), threading.Event(), []

    def old():
        began.set()
        release.wait()
        yield "old"

    job.advanced.connect(seen.append)
    job.start(old)
    began.wait()
    with qtbot.waitSignal(job.ended):
        job.start(lambda: ["new"])
        release.set()
    finish_workers()
    qtbot.wait(80)
    assert seen == ["new"]


@pytest.mark.parametrize(
    ("error", "logged", "words"),
    [(InputError("Nothing fits."), False, "Nothing fits."), (KeyError("x"), True, "Show log")],
)
def test_failure_is_reported_and_only_a_fault_is_logged(qtbot, job, caplog, error, logged, words):
    def study():
        yield 1
        raise error

    with qtbot.waitSignal(job.failed) as failed:
        job.start(study)

    assert words in explain(failed.args[0])
    assert bool(caplog.records) == logged
    assert (job.latest, job.running) == (1, False)


def test_background_answers_only_the_latest_request(qtbot, job):
    began, release, called, answers = threading.Event(), threading.Event(), [], []
    background = Background()
    background.done.connect(answers.append)

    background.request(lambda: (began.set(), release.wait()))
    began.wait()
    background.request(lambda: called.append("skipped"))
    background.request(lambda: "last")
    release.set()
    qtbot.waitUntil(lambda: not background.busy)

    assert (answers, called) == (["last"], [])
