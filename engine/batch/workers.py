"""Where a batch's reading and solving happen: in this process, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import queue
import signal
import threading
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from .. import load
from ..demos import keep_current
from ..errors import RackrateError, UsageError
from ..tables import Property, with_settings
from ..tables.importing.loading import gather, read_gathered

T = TypeVar("T")

CLUSTER_WAIT_SECONDS = 30
_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have several threads, and CVXPY is not thread-safe


class BatchStopped(RackrateError):
    """The workers are gone, through no fault of any one property."""


def perform(task: Callable[..., T], *arguments: Any) -> T:
    """Properties are the unit of parallel work, so BLAS threads would only compete with each other."""
    with _ONE_AT_A_TIME, threadpool_limits(1):
        return task(*arguments)


def _read(path: Path, as_of: date | None) -> Property:
    return load(path, as_of=as_of)


class Workers:
    """Does the work in this process. `call` waits for its result, and is used from `lanes` threads at once."""

    lanes = 1

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        return perform(task, *arguments)

    def read(self, path: Path, as_of: date | None) -> Property:
        return self.call(_read, path, as_of)

    def close(self) -> None:
        """Stop whatever is under way."""


class Processes(Workers):
    """Each process has a pool of its own, so that one that crashes fails only the property it was on."""

    def __init__(self, count: int) -> None:
        self.lanes = 2 * count  # a worker has its next task while the coordinator records its last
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
                    return pool.submit(perform, task, *arguments).result()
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


class Cluster(Workers):
    """Files travel with their task, so the workers need no shared disk. Dask reruns the tasks of a lost worker."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise UsageError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
        warnings.filterwarnings("ignore", "Sending large graph")  # a property's tables are meant to travel
        try:
            self._client = Client(address, timeout=CLUSTER_WAIT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise UsageError(f'"{address}" is not a scheduler address such as tcp://10.0.0.5:8786: {error}') from None
        except OSError:
            raise BatchStopped(f"No Dask scheduler answered at {address}. Check that it is running.") from None
        try:
            self._client.wait_for_workers(1, timeout=CLUSTER_WAIT_SECONDS)
        except TimeoutError:
            self._client.close()
            raise BatchStopped(
                f"The Dask scheduler at {address} has no workers. Start one with `dask worker`."
            ) from None
        self.lanes = 2 * max(len(self._client.nthreads()), 2)

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        try:
            # Bound together, so that Dask does not look for its own keys and tasks among the arguments.
            future = self._client.submit(partial(perform, task, *arguments), pure=False, key=f"rackrate-{uuid.uuid4()}")
            return self._result(future)
        except Exception as error:
            if self._client.status == "running":
                raise
            raise BatchStopped("The Dask scheduler was lost. Finish with `rackrate run --resume`.") from error

    def _result(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=CLUSTER_WAIT_SECONDS)
            except TimeoutError:
                if future.done():
                    return future.result()
            try:
                self._client.wait_for_workers(1, timeout=CLUSTER_WAIT_SECONDS)
            except TimeoutError:
                raise BatchStopped("The cluster has no workers left. Finish with `rackrate run --resume`.") from None

    def read(self, path: Path, as_of: date | None) -> Property:
        return self.call(_read_sent, gather(path), as_of)

    def close(self) -> None:
        self._client.close()


def _read_sent(gathered: tuple[dict[str, bytes], str, list[str]], as_of: date | None) -> Property:
    """As `load`, where the files are out of reach."""
    prop = keep_current(read_gathered(*gathered))
    return prop if as_of is None else with_settings(prop, as_of=as_of)


def start_workers(properties: int, count: int | None = None, scheduler: str | None = None) -> Workers:
    if scheduler:
        return Cluster(scheduler)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(count or cores, properties)
    return Processes(count) if count > 1 else Workers()
