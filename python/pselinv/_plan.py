"""A pselinv_plan, and the way that its calls run.

Python handles a signal only between bytecodes of its main thread. So each call runs on a thread of its own, while the
caller waits for it, reports its progress, and turns any exception, such as KeyboardInterrupt, into pselinv_interrupt.
"""

from __future__ import annotations

import atexit
import ctypes
import math
import queue
import sys
import threading
import time
import weakref
from concurrent.futures import Future, wait
from typing import Any

from . import _library as c
from ._matrix import Array, Matrix
from ._options import Options, to_progress, to_struct, to_symmetric
from ._ranks import Ranks
from ._triangles import Mirror

# How long an interrupted call is waited for. METIS and LAPACK cannot be stopped, and then finish in the background.
_PATIENCE_SECONDS = 0.3
_POLL_SECONDS = 0.05

_background: weakref.WeakSet[Future[Any]] = weakref.WeakSet()


class Plan:
    """Serves one thread at a time. It is destroyed by close(), or when it is dropped."""

    def __init__(self, options: Options) -> None:
        self.ranks = Ranks(options.get("comm"))
        with self.ranks.agreed():
            self.options = to_struct(options)
            self.symmetric = to_symmetric(options)  # whether to try LDLᵀ; None leaves it to the values
            self._progress = to_progress(options, self.ranks.rank)
        self.mirror = Mirror(bool(self.symmetric), self.ranks)
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        if self._progress:
            put = self._events.put  # the callback must not refer to the plan, or dropping it would not free it
            self.options.progress = c.ProgressFunction(lambda phase, done, _: put((phase.decode(), done)))
        self._latest: Future[Any] = Future()  # of the latest call, which may outlast its caller
        self._latest.cancel()
        self._token = ctypes.c_void_p()
        self._destroy: Any = weakref.finalize(self, _destroy, self._token)
        self._destroy.atexit = False
        if failure := c.call("create_fortran", self.ranks.handle, ctypes.byref(self._token)):
            raise failure

    def close(self) -> None:
        destroy = self._destroy
        self._latest.add_done_callback(lambda _: destroy())

    def analyse(self, a: Matrix, extra: Matrix | None, prepare: int) -> None:
        symmetric = self.symmetric
        self.options.symmetric = self.ranks.size == 1 and a.looks_symmetric() if symmetric is None else symmetric
        self.options.complex_values = a.is_complex
        self.options.prepare = prepare
        self.call("analyse", a.pattern(), extra.pattern() if extra else None, self.options)

    def call(self, name: str, *arguments: Any) -> None:
        """Runs pselinv_<name>(plan, *arguments), and raises its failure."""
        while not self._latest.done():
            wait([self._latest], _POLL_SECONDS)
        outcome: Future[Any] = Future()
        outcome.add_done_callback(self._events.put)
        failures: list[BaseException] = []

        def work() -> None:
            if outcome.set_running_or_notify_cancel():
                try:
                    if failure := c.call(name, self._token, *arguments):
                        failures.append(failure)
                except Exception as error:
                    failures.append(error)
                finally:
                    outcome.set_result(None)

        with self.ranks.agreed():  # an exception here may come too late to interrupt the other ranks
            try:
                self._latest = outcome
                if self.ranks.any_thread:
                    worker = threading.Thread(target=work, name="pselinv", daemon=True)
                    worker.start()
                    self._follow(outcome)
                    worker.join()
                else:
                    work()
                    self._follow(outcome)
            except BaseException:
                self._stop(outcome)
                raise
        if failures:
            if isinstance(failures[0], c.AccuracyError):
                failures[0].estimate = self.stats()["accuracy"] or math.inf
            raise failures.pop()

    def stats(self) -> dict[str, float]:
        stats = c.Stats()
        self.call("get_stats", stats)
        return {field[0]: getattr(stats, field[0]) for field in stats._fields_[1:]}

    def _follow(self, outcome: Future[Any]) -> None:
        event = None
        while event is not outcome:
            try:
                event = self._events.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue  # a signal that reached another thread is handled here
            if self._progress and isinstance(event, tuple):
                self._progress(*event)

    def _stop(self, outcome: Future[Any]) -> None:
        if outcome.cancel():
            return
        _background.add(outcome)
        # With MPI the call must end first, since the caller may go on to use MPI.
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not outcome.done() and (c.WITH_MPI or time.monotonic() < deadline):
            c.call("interrupt", self._token)  # again and again, since one that comes before the call is lost
            wait([outcome], _POLL_SECONDS)


def typed(name: str, values: Array) -> str:
    """Returns the name of the library's function for the type of the values."""
    return name + ("_complex" if values.dtype.kind == "c" else "_real")


def _destroy(token: ctypes.c_void_p) -> None:
    if not c.forked():
        c.call("destroy", token)


@atexit.register
def _finish_background_calls() -> None:
    # exit() unloads the BLAS under a running call. An uncaught KeyboardInterrupt ends by the signal, with no exit().
    if not c.forked() and not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
        wait(list(_background))
