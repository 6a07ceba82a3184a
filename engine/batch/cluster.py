"""Reading and solving on a Dask cluster."""

import importlib
import pickle
import uuid
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from .. import logs, version
from ..errors import UsageError
from .workers import BatchStopped, Workers, perform

T = TypeVar("T")

WAIT_SECONDS = 30


class Cluster(Workers):
    """Files travel with their task, so the workers need no shared disk. Dask reruns the tasks of a lost worker."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise UsageError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
        warnings.filterwarnings("ignore", "Sending large graph")  # a property's tables are meant to travel
        try:
            self._client = Client(address, timeout=WAIT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise UsageError(f'"{address}" is not a scheduler address such as tcp://10.0.0.5:8786: {error}') from None
        except OSError:
            raise BatchStopped(f"No Dask scheduler answered at {address}. Check that it is running.") from None
        self._guarded = _version_guard(version.__name__, version.code_version())
        try:
            self._wait_for_a_worker(f"The Dask scheduler at {address} has no workers. Start one with `dask worker`.")
            _refuse_other_versions({worker: found for worker, (found, _) in self._client.run(self._guarded).items()})
        except BaseException:
            self._client.close()
            raise
        self.threads = 2 * max(len(self._client.nthreads()), 2)

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        # Each task is guarded too, because a worker can join at any time.
        job = pickle.dumps(partial(perform, logs.is_verbose(), task, *arguments))
        try:
            future = self._client.submit(partial(self._guarded, job), pure=False, key=f"rackrate-{uuid.uuid4()}")
            found, result = self._result(future)
        except Exception as error:
            if self._client.status == "running":
                raise
            raise BatchStopped("The Dask scheduler was lost. Finish with `rackrate run --resume`.") from error
        _refuse_other_versions({"a worker that joined later": found})
        return result

    def _result(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=WAIT_SECONDS)
            except TimeoutError:
                if future.done():
                    return future.result()
            self._wait_for_a_worker("The cluster has no workers left. Finish with `rackrate run --resume`.")

    def _wait_for_a_worker(self, otherwise: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WAIT_SECONDS)
        except TimeoutError:
            raise BatchStopped(otherwise) from None

    def close(self) -> None:
        self._client.close()


def _version_guard(module: str, wanted: str) -> Callable[..., tuple[str, Any]]:
    """A function that returns a worker's version, and does a pickled job only if that is the one wanted.

    It is nested so that Dask sends its code and not its name: it must run where Rackrate is not installed.
    """

    def guarded(job: bytes | None = None) -> tuple[str, Any]:
        try:
            found = importlib.import_module(module).code_version()
        except ImportError as error:
            found = f"no Rackrate that it can use ({error})"
        return found, pickle.loads(job)() if job and found == wanted else None

    return guarded


def _refuse_other_versions(found: dict[str, str]) -> None:
    ours = version.code_version()
    if others := [f"{worker} has {theirs}" for worker, theirs in sorted(found.items()) if theirs != ours]:
        raise BatchStopped(
            f"Every Dask worker must run the same code as this command, which is Rackrate {ours}, but "
            f"{'; '.join(others)}. Install it there, restart the workers, and finish with `rackrate run --resume`."
        )
