"""Taking each property of a batch through reading, solving and recording."""

import logging
import os
import threading
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..errors import RackrateError, UsageError
from ..history import StoreError, batches, list_properties
from ..history.batches import Batch, Source
from ..history.recording import Request, Result, make_run, solve_job
from ..history.runs import RunInfo
from ..history.uploads import remembered_readings
from ..roles import Actor
from ..tables import Property
from ..tables.books.exports import Remembered
from .workers import BatchStopped, Workers

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    item: int
    source: Source
    run: RunInfo | None = None
    warnings: tuple[str, ...] = ()
    error: RackrateError | None = None


def find_sources(arguments: Sequence[str], every_stored: bool = False) -> list[Source]:
    """A path that exists comes before a stored property of that name. What is given twice is run once."""
    stored = [info.name for info in list_properties()]
    sources = [
        Source(text, True) if text in stored and not Path(text).exists() else Source(_absolute(text), False)
        for text in arguments
    ]
    return list(dict.fromkeys(sources + [Source(name, True) for name in stored if every_stored]))


def _absolute(path: str) -> str:
    return os.path.abspath(path)  # noqa: PTH100 (a link keeps its own name, which may be the property's)


class _NameClaims:
    """A name belongs to the first item that has it, in the order given, however the reading is interleaved."""

    def __init__(self, items: Sequence[int], taken: dict[str, Source]) -> None:
        self._waiting = list(items)[::-1]
        self._taken = taken
        self._turn = threading.Condition()

    def claim(self, item: int, source: Source, name: str | None) -> Source:
        """The source that has the name. Every item calls this once, with None if it could not be read."""
        with self._turn:
            self._turn.wait_for(lambda: self._waiting[-1] == item)
            self._waiting.pop()
            self._turn.notify_all()
            return source if name is None else self._taken.setdefault(name, source)


def run_batch(actor: Actor, batch: Batch, done: dict[int, RunInfo], workers: Workers) -> Generator[Outcome, None, None]:
    """Run the items that are not `done`, yielding each as it ends. Only trouble with the history stops the rest."""
    items = [item for item in range(len(batch.sources)) if item not in done]
    names = _NameClaims(items, {run.property: batch.sources[item] for item, run in done.items()})
    run_item = partial(_run_item, actor, batch, workers, names, remembered_readings())
    if workers.threads == 1:
        yield from map(run_item, items)
        return
    pool = ThreadPoolExecutor(workers.threads)
    try:
        for future in as_completed([pool.submit(run_item, item) for item in items]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _run_item(
    actor: Actor, batch: Batch, workers: Workers, names: _NameClaims, remembered: Mapping[str, Remembered], item: int
) -> Outcome:
    source, name = batch.sources[item], None
    warnings: list[str] = []
    try:
        request = _request(batch, item, workers, names, remembered)
        name = request.name

        def solver(inputs: Property) -> Result:
            result = workers.call(solve_job, inputs, batch.rationing)
            warnings[:] = result.summary.warnings
            return result

        run = make_run(actor, request, solver, partial(batches.record_once, batch, item))
        return Outcome(item, source, run, tuple(warnings))
    except (StoreError, BatchStopped):
        raise
    except Exception as error:
        if not isinstance(error, RackrateError):
            if os.environ.get("RACKRATE_DEBUG"):
                raise
            log.debug("%s failed:", source.text, exc_info=True)
        failure = error if isinstance(error, RackrateError) else RackrateError(f"{type(error).__name__}: {error}")
        batches.record_failure(actor, batch, item, name, str(failure))
        return Outcome(item, source, error=failure)


def _request(
    batch: Batch, item: int, workers: Workers, names: _NameClaims, remembered: Mapping[str, Remembered]
) -> Request:
    source, name = batch.sources[item], None
    try:
        if not (source.stored or Path(source.text).exists()):
            raise UsageError(
                "There is no such folder or file, and no stored property of that name. Check the spelling."
            )
        files = None if source.stored else workers.read(Path(source.text), batch.as_of, remembered)
        name = source.text if files is None else files.settings.name
    finally:
        owner = names.claim(item, source, name)
    if owner != source:
        raise UsageError(
            f'It is called "{name}", and so is {owner.text} in this batch, so it was not run. '
            "Give each property its own `name` setting."
        )
    return Request(name, as_of=batch.as_of) if files is None else Request(name, files, source.text, batch.as_of)
