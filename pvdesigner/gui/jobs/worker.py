"""Work off the GUI thread: one thread class, and two ways to drive it."""

import atexit
import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import Any

from PySide6.QtCore import QDeadlineTimer, QObject, Qt, QThread, QTimer, Signal

from pvdesigner.base.errors import InputError
from pvdesigner.gui.jobs.numerics import numerics

logger = logging.getLogger(__name__)

MakeSnapshots = Callable[[], Iterable[Any]]

_FRAME_S = 0.05
_LONGEST_HANDOVER_S = 0.03
_POLL_MS = 150
_STACK_BYTES = 16 * 2**20  # The compiler overflows the half megabyte that macOS gives a thread.

# Qt aborts the process if a running thread is destroyed, so a thread outlives its owner here.
_alive: set["Worker"] = set()


def longest_wait_s() -> float:
    """Return for how long the oldest work that is still wanted has been under way."""
    return max((worker.wait_s for worker in _alive), default=0.0)


def explain(error: BaseException) -> str:
    """Word a failure for the user."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Close other programs or make the job smaller."
    return (
        f"The calculation failed ({type(error).__name__}: {str(error)[:300]}). "
        "Your project is unchanged. Help > Show log has the details."
    )


class Worker(QThread):
    """Drive one generator, leaving its newest snapshot in ``snapshots`` for the owner."""

    offered = Signal()
    """A frame is due, and the worker stands still for a moment, until ``carry_on``.

    Painting takes the interpreter's lock hundreds of times, and is several times slower if it has
    to win it from a busy thread each time.
    """

    def __init__(self, make: MakeSnapshots) -> None:
        super().__init__()
        self.snapshots: deque[Any] = deque(maxlen=1)
        self.error: Exception | None = None
        self._make: MakeSnapshots | None = make
        self._gate = threading.Condition()
        self._allowed = math.inf
        self._delay_s = 0.0
        self._stopping = False
        self._drawn = threading.Event()
        self._next_frame = 0.0
        self._made_at = time.monotonic()
        self.setStackSize(_STACK_BYTES)

    @property
    def wait_s(self) -> float:
        """Its age, or 0 if it is paused or done."""
        is_idle = self.isFinished() or self._stopping or self._allowed <= 0
        return 0.0 if is_idle else time.monotonic() - self._made_at

    def launch(self) -> None:
        _alive.difference_update([worker for worker in _alive if worker.isFinished()])
        _alive.add(self)
        numerics().when_ready(self.start)

    def allow(self, steps: float) -> None:
        """Let the generator take this many further steps: 0 pauses and infinity resumes."""
        with self._gate:
            self._allowed = steps
            self._gate.notify()

    def allow_one_more(self) -> None:
        with self._gate:
            self.allow(1 if math.isinf(self._allowed) else self._allowed + 1)

    def set_delay(self, delay_s: float) -> None:
        with self._gate:
            self._delay_s = delay_s
            self._gate.notify()

    def stop(self) -> None:
        """End the job at its next snapshot. Does not wait."""
        with self._gate:
            self._stopping = True
            self._gate.notify()
        self.carry_on()

    def carry_on(self) -> None:
        self._drawn.set()

    def run(self) -> None:
        make, self._make = self._make, None
        try:
            if make is not None and self._await_turn(0):
                self._drive(make())
        except Exception as error:  # Otherwise the window never hears of it.
            if not isinstance(error, InputError):
                logger.exception("A background job failed")
            self.error = error

    def _drive(self, snapshots: Iterable[Any]) -> None:
        try:
            for snapshot in snapshots:
                self.snapshots.append(snapshot)
                self._offer()
                if not self._await_turn(self._delay_s):
                    return
        finally:
            if isinstance(snapshots, Generator):
                snapshots.close()

    def _offer(self) -> None:
        if time.monotonic() >= self._next_frame and not self._stopping:
            self._drawn.clear()
            self.offered.emit()
            self._drawn.wait(_LONGEST_HANDOVER_S)
            self._next_frame = time.monotonic() + _FRAME_S

    def _await_turn(self, delay_s: float) -> bool:
        with self._gate:
            if delay_s and math.isinf(self._allowed):
                self._gate.wait_for(
                    lambda: self._stopping or self._delay_s != delay_s or self._allowed < math.inf,
                    delay_s,
                )
            self._gate.wait_for(lambda: self._stopping or self._allowed > 0)
            self._allowed -= 1
            return not self._stopping


@atexit.register
def finish_workers(timeout_s: float | None = None) -> bool:
    """Stop every worker and wait. Return False if one is still busy, as in a compilation."""
    deadline = QDeadlineTimer(-1 if timeout_s is None else round(timeout_s * 1000))
    for worker in _alive:
        worker.stop()
    return all(thread.wait(deadline) for thread in (numerics(), *_alive))


class Job(QObject):
    """Run one study at a time, and hand its newest snapshot to the GUI thread once a frame."""

    advanced = Signal(object)
    ended = Signal(bool)
    """True if the study reached its end; False if it was stopped or failed."""
    failed = Signal(object)
    state_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.latest: Any = None
        self.paused = False
        self._worker: Worker | None = None
        self._delay_s = 0.0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def running(self) -> bool:
        """True from the start to the end, pauses included."""
        return self._worker is not None

    @property
    def delay_s(self) -> float:
        """The wait after each snapshot, for slow motion."""
        return self._delay_s

    @delay_s.setter
    def delay_s(self, delay_s: float) -> None:
        self._delay_s = delay_s
        if self._worker:
            self._worker.set_delay(delay_s)

    def start(self, make: MakeSnapshots, *, paused: bool = False) -> None:
        """Supersede any running study. ``make`` is called in the thread."""
        self._release()
        self.latest, self.paused = None, paused
        self._worker = Worker(make)
        self._worker.allow(1 if paused else math.inf)
        self._worker.set_delay(self._delay_s)
        self._worker.offered.connect(self._take_frame)
        self._worker.finished.connect(self._poll)
        self._worker.launch()
        self._timer.start()
        self.state_changed.emit()

    def pause(self) -> None:
        if self._worker:
            self._worker.allow(0)
            self._set_paused(True)

    def resume(self) -> None:
        if self._worker:
            self._worker.allow(math.inf)
            self._set_paused(False)

    def step(self) -> None:
        """Take one more snapshot, then pause."""
        if self._worker:
            self._worker.allow_one_more()
            self._set_paused(True)

    def stop(self) -> None:
        """End at once and keep the result so far. The thread winds down by itself."""
        if worker := self._release():
            self._deliver(worker)
            self.state_changed.emit()
            self.ended.emit(False)

    def discard(self) -> None:
        """End at once and forget the result."""
        self._release()
        self.latest = None
        self.state_changed.emit()

    def _set_paused(self, paused: bool) -> None:
        self.paused = paused
        self.state_changed.emit()

    def _release(self) -> Worker | None:
        worker, self._worker = self._worker, None
        self.paused = False
        self._timer.stop()
        if worker:
            worker.stop()
        return worker

    def _deliver(self, worker: Worker) -> None:
        if worker.snapshots:
            self.latest = worker.snapshots.pop()
            self.advanced.emit(self.latest)

    def _take_frame(self) -> None:
        if self._worker:
            self._timer.start()  # It is needed only for a snapshot that no frame follows.
            self._poll()
            QTimer.singleShot(1, self, self._frame_painted)

    def _frame_painted(self) -> None:
        if self._worker:
            self._worker.carry_on()

    def _poll(self) -> None:
        if (worker := self._worker) is None:
            return
        finished = worker.isFinished()  # Asked first, so that no last snapshot is missed.
        self._deliver(worker)
        if finished and worker is self._worker:
            self._release()
            self.state_changed.emit()
            if worker.error:
                self.failed.emit(worker.error)
            self.ended.emit(worker.error is None)


class Background(QObject):
    """Compute a function off the GUI thread. Only the latest request is answered."""

    done = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._worker: Worker | None = None
        self._waiting: Callable[[], Any] | None = None
        self._wanted = False

    @property
    def busy(self) -> bool:
        """True while an answer is owed."""
        return self._wanted or self._waiting is not None

    def request(self, function: Callable[[], Any]) -> None:
        """Call ``function`` once the one in progress, whose result is dropped, has returned."""
        self.cancel()
        self._waiting = function
        if self._worker is None:
            self._start_next()

    def cancel(self) -> None:
        self._waiting, self._wanted = None, False
        if self._worker:
            self._worker.stop()

    def _start_next(self) -> None:
        function, self._waiting = self._waiting, None
        if function is not None:
            self._wanted = True
            self._worker = Worker(lambda: [function()])
            self._worker.offered.connect(self._worker.carry_on, Qt.ConnectionType.DirectConnection)
            self._worker.finished.connect(self._collect)
            self._worker.launch()

    def _collect(self) -> None:
        worker, self._worker = self._worker, None
        wanted, self._wanted = self._wanted, False
        if not (worker and wanted):
            self._start_next()
        elif worker.error:
            self.failed.emit(worker.error)
        elif worker.snapshots:
            self.done.emit(worker.snapshots.pop())
