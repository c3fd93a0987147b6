"""A bounded pool of processes, with a deadline for each task, a cap on their memory and a share for each user."""

import logging
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from workers.isolation.child import answers_of
from workers.isolation.process import ForkingLauncher, IsolatedProcess, Launcher, ProcessLostError
from workers.isolation.task import AbandonedError, BusyError, MemoryLimitError, Task, TimeLimitError
from workers.settings import Settings
from workers.store.database import Database

_LOOK_EVERY_S, _IDLE_LOOK_EVERY_S = 0.02, 1.0
# A new process is slow at first, so these spare one that is nearly done, and start none for a short wait.
_GRACE_S, _SHORT_WAIT_S, _LONG_TASK_S = 0.5, 0.1, 1.0
_KEPT_IDLE_S, _RESTART_AFTER_S = 30.0, 1.0
_BLOATED = 150 * 10**6  # bytes that a process has kept from earlier tasks
_MOST_WAITING = 200  # of one user

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Seat:
    """A process, and the thread that talks to it."""

    process: IsolatedProcess
    task: Task | None = None
    since: float = field(default_factory=time.monotonic)  # it was last busy, or idle
    ended_for: Exception | None = None

    def end(self, reason: Exception) -> None:
        self.ended_for = self.ended_for or reason
        self.process.kill()


def next_in_turn(waiting: Sequence[Task], running: Sequence[Task], size: int) -> Task | None:
    """The first of the user who holds fewest. A user leaves as many processes free as they hold."""

    def held(task: Task) -> int:
        own = [each.kind for each in running if each.user == task.user]
        return len(own) if task.kind in own else min(len(own), 1)

    first = min(waiting, key=held, default=None)
    return first if first and held(first) < size - len(running) else None


class Pool:
    def __init__(self, settings: Settings, modules: Sequence[str], *, size: int, kept_ready: int) -> None:
        """Each process imports `modules` as it starts."""
        self._settings, self._size, self._kept_ready = settings, size, kept_ready
        self._launcher = (ForkingLauncher if kept_ready and ForkingLauncher.IS_AVAILABLE else Launcher)(
            settings, modules
        )
        self._seats: list[_Seat] = []
        self._waiting: list[Task] = []
        self._lock = threading.RLock()
        self._changed, self._wanted = threading.Condition(self._lock), threading.Event()
        self._closed, self._start_after = False, 0.0
        threading.Thread(target=self._watch, name="pool", daemon=True).start()

    def submit(self, task: Task) -> None:
        with self._lock:
            if self._closed or sum(each.user == task.user for each in self._waiting) >= _MOST_WAITING:
                task.ended.set_exception(BusyError())
                return
            self._waiting.append(task)
            self._changed.notify_all()
        self._wanted.set()

    def counts(self) -> dict[str, int]:
        with self._lock:
            return {"waiting": len(self._waiting), "running": len(self._running())}

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for seat in self._seats:
                seat.end(BusyError())
            self._launcher.close()
            while self._waiting:
                self._waiting.pop().ended.set_exception(BusyError())
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._seats, timeout=2)
        self._wanted.set()

    def _running(self) -> list[Task]:
        return [seat.task for seat in self._seats if seat.task]

    def _take(self, seat: _Seat) -> Task | None:
        """None once this process is not to go on."""
        with self._lock:
            while not seat.ended_for and seat.process.is_alive():
                self._drop_waiting()
                if task := next_in_turn(self._waiting, self._running(), self._size):
                    self._waiting.remove(task)
                    seat.task, seat.since = task, time.monotonic()
                    return task
                if len(self._seats) > self._kept_ready and time.monotonic() > seat.since + _KEPT_IDLE_S:
                    self._seats.remove(seat)
                    break
                self._changed.wait(_IDLE_LOOK_EVERY_S)
        return None

    def _do(self, seat: _Seat, task: Task) -> None:
        failure: Exception | None = None
        try:
            for answer in seat.process.call(task.function, task.arguments):
                try:
                    task.receive(answer)
                except Exception as error:
                    seat.end(error)
        except (ProcessLostError, MemoryError) as error:
            if isinstance(error, ProcessLostError) and not seat.ended_for:
                log.error("a process died at its work; the machine may lack memory", extra={"kind": task.kind})
            seat.end(MemoryLimitError() if isinstance(error, MemoryError) else BusyError())
        except Exception as error:
            failure = error
        with self._lock:
            failure = failure or seat.ended_for
            if seat.process.grown_by() > _BLOATED:
                seat.end(BusyError())
            seat.task, seat.since = None, time.monotonic()
            self._changed.notify_all()
        if failure:
            task.ended.set_exception(failure)
        else:
            task.ended.set_result(None)

    def _serve(self, seat: _Seat) -> None:
        try:
            seat.process.wait_until_ready()
            while task := self._take(seat):
                self._do(seat, task)
                del task  # and with it what it was given
        except ProcessLostError:
            self._start_after = time.monotonic() + _RESTART_AFTER_S
        finally:
            seat.process.close()
            with self._lock:
                self._seats = [each for each in self._seats if each is not seat]
                self._changed.notify_all()
            self._wanted.set()

    def _drop_waiting(self) -> None:
        now = time.monotonic()
        late = [each for each in self._waiting if now > each.asked_at + (each.wait_s or each.seconds)]
        for task in {*late, *(each for each in self._waiting if each.abandoned_at)}:
            self._waiting.remove(task)
            task.ended.set_exception(AbandonedError() if task.abandoned_at else BusyError())

    def _enforce_limits(self) -> None:
        now, sizes = time.monotonic(), dict[_Seat, int]()
        for seat in self._seats:
            if seat.task is None or seat.ended_for:
                continue
            if now > seat.task.asked_at + seat.task.seconds:
                seat.end(TimeLimitError())
            elif seat.task.abandoned_at and now > seat.task.abandoned_at + _GRACE_S:
                seat.end(AbandonedError())
            else:
                sizes[seat] = seat.process.grown_by()
        cap = self._settings.request_memory_mb * 10**6
        if sum(sizes.values()) > cap:
            largest = max(sizes, key=sizes.__getitem__)
            largest.end(MemoryLimitError() if sizes[largest] > 0.9 * cap else BusyError())

    def _needs_a_process(self) -> bool:
        now, seats = time.monotonic(), self._seats
        if len(seats) >= self._size or now < self._start_after:
            return False
        if any(seat.task is None for seat in seats):  # one is free, or starting
            return False
        if task := next_in_turn(self._waiting, self._running(), self._size):
            return not seats or now > task.asked_at + _SHORT_WAIT_S
        return bool(self._kept_ready) and all(now > seat.since + _LONG_TASK_S for seat in seats)

    def _watch(self) -> None:
        while not self._closed:
            self._wanted.clear()
            with self._lock:
                self._drop_waiting()
                self._enforce_limits()
                if not self._closed and self._needs_a_process():
                    self._start()
                is_busy = bool(self._waiting or self._running())
            if is_busy:
                time.sleep(_LOOK_EVERY_S)
            else:
                self._wanted.wait(_IDLE_LOOK_EVERY_S)

    def _start(self) -> None:
        try:
            self._seats.append(_Seat(self._launcher.start()))
        except OSError as error:
            log.error("cannot start a process", extra={"reason": str(error)})
            self._start_after = time.monotonic() + _RESTART_AFTER_S
            return
        threading.Thread(target=self._serve, args=(self._seats[-1],), name="pool seat", daemon=True).start()


class Threads:
    """In place of a pool, for a service that lives for one user's one job: nothing to start, and no limits."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def submit(self, task: Task) -> None:
        threading.Thread(target=self._do, args=(task,), name=task.kind, daemon=True).start()

    def _do(self, task: Task) -> None:
        try:
            for answer in answers_of(task.function, self._database, task.arguments):
                if task.abandoned_at:
                    raise AbandonedError
                task.receive(answer)
        except Exception as error:
            task.ended.set_exception(error)
        else:
            task.ended.set_result(None)

    def counts(self) -> dict[str, int]:
        return {}

    def close(self) -> None:
        pass
