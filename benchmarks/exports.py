"""How long each export takes: `python -m benchmarks.exports PROPERTY`. It uses a history of its own."""

import os
import sys
import tempfile
import time

import engine
from engine import history, tables
from engine.exports import FORMATS, open_release
from engine.kinds import HOTEL
from engine.roles import local_actor


def main(path: str) -> None:
    actor, prop = local_actor(), engine.load(path)
    name = history.create_property(actor, tables.with_settings(prop, currency=prop.settings.currency or "EUR")).name
    run = history.run_now(actor, name).run
    history.approve(actor, run)
    began = time.process_time()
    release = open_release(run)
    print(f"{'reading':8} {len(release.rates):9,} rates {time.process_time() - began:6.1f} s of CPU")
    for one in FORMATS.values():
        if prop.kind == HOTEL or not one.channel:
            began = time.process_time()
            megabytes = len(one.export(release).write()) / 1e6
            print(f"{one.name:8} {megabytes:9.1f} MB    {time.process_time() - began:6.1f} s of CPU")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RACKRATE_HOME"] = folder
        main(sys.argv[1])
