"""What the processes in test_durability do until they are killed, or run out of room."""

import itertools
import os
import resource

from engine import history
from engine.history import database, recording
from tests.history.cases import APPROVER


def record(prop, result):
    return recording.make_run(APPROVER, recording.Request("Inn", prop, "files"), lambda _: result, recording.record)


def cycle_for_ever(home, solved, pipe):
    os.environ["RACKRATE_HOME"] = str(home)
    pipe.send("started")
    for turn in itertools.count(1):
        run = record(*solved[turn % 2]).run
        pipe.send(("run", run))
        history.approve(APPROVER, run)
        if turn % 2:
            history.prune(APPROVER, keep=50)


def cycle_with_little_room(home, solved, room, pipe):
    os.environ["RACKRATE_HOME"] = str(home)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    steps = 0
    try:
        run = record(*solved).run
        steps += 1
        history.approve(APPROVER, run)
        steps += 1
    except history.StoreError:
        pass
    pipe.send(steps)


def hold_the_file(path, pipe):
    with database.duckdb.connect(path):
        pipe.send("held")
        pipe.recv()
