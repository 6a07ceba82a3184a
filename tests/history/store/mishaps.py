"""What the processes in test_durability do until they are killed, or run out of room."""

import itertools
import os
import resource

from engine import history
from engine.history import recording
from engine.history.store import database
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


def with_little_room(home, room, action, arguments, pipe):
    os.environ["RACKRATE_HOME"] = str(home)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    try:
        action(*arguments)
    except history.StoreError:
        pipe.send(False)
    else:
        pipe.send(True)


def hold_the_file(path, pipe):
    with database.duckdb.connect(path):
        pipe.send("held")
        pipe.recv()
