"""Where a batch's reading and solving happen: in this process, or in local processes."""

import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from .. import logs
from ..demos import keep_current
from ..errors import RackrateError
from ..tables import Property, with_settings
from ..tables.books.exports import Remembered
from ..tables.importing.loading import gather, read_gathered

T = TypeVar("T")

_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have several threads, and CVXPY is not thread-safe


class BatchStopped(RackrateError):
    """The workers are gone, through no fault of any one property."""


def perform(verbose: bool, task: Callable[..., T], *arguments: Any) -> T:
    """Properties are the unit of parallel work, so BLAS threads would only compete with each other."""
    logs.set_verbose(verbose)
    with _ONE_AT_A_TIME, threadpool_limits(1):
        return task(*arguments)


def read_sent(
    gathered: tuple[dict[str, bytes], str, list[str]], as_of: date | None, remembered: Mapping[str, Remembered]
) -> Property:
    """As `load`, where the files may be out of reach, and with what hotels remember about their exports."""
    prop = keep_current(read_gathered(*gathered, remembered))
    return prop if as_of is None else with_settings(prop, as_of=as_of)


class Workers:
    """Does the work in this process. `call` waits for its result, and is used from `threads` threads at once."""

    threads = 1

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        return perform(logs.is_verbose(), task, *arguments)

    def read(self, path: Path, as_of: date | None, remembered: Mapping[str, Remembered]) -> Property:
        return self.call(read_sent, gather(path), as_of, remembered)

    def close(self) -> None:
        """Stop whatever is under way."""


class Processes(Workers):
    """Each process has a pool of its own, so that one that crashes fails only the property it was on."""

    def __init__(self, count: int) -> None:
        self.threads = 2 * count  # a worker has its next task while the coordinator records its last
        self._closed = False
        self._others = set(multiprocessing.active_children())
        self._idle: queue.Queue[ProcessPoolExecutor] = queue.Queue()
        for _ in range(count):
            self._idle.put(_single_process())

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        pool = self._idle.get()
        try:
            # A second try tells a property that crashes its process from a process that was merely killed.
            for _ in range(2):
                if self._closed:
                    raise BatchStopped("The batch was stopped.")
                try:
                    return pool.submit(perform, logs.is_verbose(), task, *arguments).result()
                except BrokenProcessPool:
                    pool.shutdown()
                    pool = _single_process()
            raise RackrateError("The process working on it died twice. It may need more memory: try fewer --workers.")
        finally:
            self._idle.put(pool)

    def close(self) -> None:
        self._closed = True
        for process in set(multiprocessing.active_children()) - self._others:
            process.terminate()


def _single_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_coordinator)


def _follow_coordinator() -> None:
    """Leave Ctrl-C to the coordinator, and never outlive it."""

    def leave_with(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with, args=[multiprocessing.parent_process()], daemon=True).start()


def local_workers(properties: int, count: int | None = None) -> Workers:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(count or cores, properties)
    return Processes(count) if count > 1 else Workers()
