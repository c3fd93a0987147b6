"""The pool of processes: its limits, and its turns."""

import random

import psutil
import pytest

from tests.needs import ROOT
from tests.processes import until
from tests.workers import pool_calls
from workers.isolation.pool import Pool, next_in_turn
from workers.isolation.process import ForkingLauncher
from workers.isolation.task import AbandonedError, BusyError, MemoryLimitError, Task, TimeLimitError
from workers.settings import Settings


@pytest.fixture(scope="module", params=["forked", "started afresh"])
def pool(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT))
        patch.setattr(ForkingLauncher, "IS_AVAILABLE", ForkingLauncher.IS_AVAILABLE and request.param == "forked")
        settings = Settings(
            database_url=f"sqlite:///{tmp_path_factory.mktemp('pool')}/unused.db", request_memory_mb=200
        )
        running = Pool(settings, [pool_calls.__name__], size=4, kept_ready=1)
        yield running
        running.close()


def started(pool, function, *arguments, user="ann", seconds=90, wait_s=None):
    answers = []
    task = Task(user, "plan", function, arguments, answers.append, seconds, wait_s)
    pool.submit(task)
    return task, answers


def test_a_process_serves_again_after_an_error_and_is_replaced_after_its_death(pool):
    error = started(pool, pool_calls.failing)[0].ended.exception()
    assert isinstance(error, KeyError) and "pool_calls.py" in error.__notes__[0]
    assert isinstance(started(pool, pool_calls.dying)[0].ended.exception(), BusyError)
    task, answers = started(pool, pool_calls.pid)
    assert task.ended.result() is None and answers[0] != psutil.Process().pid


@pytest.mark.parametrize("reason", [TimeLimitError, AbandonedError])
def test_work_is_ended_with_its_process(pool, reason):
    task, answers = started(pool, pool_calls.endless)
    (pid,) = until(lambda: answers)
    if reason is AbandonedError:
        task.abandon()
    else:
        task.seconds = 0
    assert isinstance(task.ended.exception(30), reason)
    until(lambda: not psutil.pid_exists(pid))


def test_the_cap_is_on_all_together_and_the_largest_gives_way(pool):
    assert isinstance(started(pool, pool_calls.greedy, 300)[0].ended.exception(), MemoryLimitError)
    large, has_it = started(pool, pool_calls.greedy, 140)
    until(lambda: has_it)
    small, answers = started(pool, pool_calls.greedy, 90, user="bob")
    assert isinstance(large.ended.exception(), BusyError)
    assert until(lambda: answers) and not small.ended.done()
    small.abandon()
    small.ended.exception()


def test_one_user_cannot_take_every_process(pool):
    own = [started(pool, pool_calls.endless) for _ in range(10)]
    until(lambda: sum(bool(answers) for _, answers in own) == 2)
    assert isinstance(started(pool, pool_calls.pid, wait_s=0.2)[0].ended.exception(), BusyError)
    assert started(pool, pool_calls.pid, user="bob")[0].ended.result(60) is None
    assert pool.counts() == {"waiting": 8, "running": 2}
    for task, _ in reversed(own):
        task.abandon()
    assert all(isinstance(task.ended.exception(), AbandonedError) for task, _ in own)
    assert sum(bool(answers) for _, answers in own) == 2


@pytest.mark.parametrize("seed", range(20))
def test_the_last_process_goes_only_to_a_user_who_holds_none(seed):
    chance, running = random.Random(seed), []
    size = chance.randint(1, 8)
    waiting = [Task(chance.choice("abc"), chance.choice("xyz"), print, (), print, 1) for _ in range(40)]
    while task := next_in_turn(waiting, running, size):
        assert len(running) < size - 1 or task.user not in {each.user for each in running}
        running.append(waiting.pop(waiting.index(task)))
    assert len({task.user for task in running}) == min(size, 3)
