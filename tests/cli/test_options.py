import logging
import os
import signal
import sys
from contextlib import closing
from functools import partial
from http.client import HTTPConnection

import pytest

from engine.cli import main
from engine.version import VERSION
from tests.browser.driving import PATIENCE, ROOT, free_port, listening


def test_version(capsys):
    with pytest.raises(SystemExit) as done:
        main(["--version"])
    assert (done.value.code, capsys.readouterr().out) == (0, f"rackrate {VERSION}\n")


def test_verbose_goes_before_or_after_the_command_and_shows_only_the_engines_log(monkeypatch, capsys):
    def command(args):
        logging.getLogger("engine.optimize.solve").debug("fell back")
        logging.getLogger("filelock").debug("waiting")

    monkeypatch.setattr("engine.cli.history._runs", command)
    for arguments in (["--verbose", "runs"], ["runs", "--verbose"], ["runs"]):
        assert main(arguments) == 0
        out, errors = capsys.readouterr()
        assert (out, errors.count("fell back"), "waiting" in errors) == ("", len(arguments) - 1, False)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
def test_ctrl_c_stops_the_server_without_an_error(tmp_path):
    port, log = free_port(), tmp_path / "server.log"
    command = [sys.executable, "-m", "engine", "serve", "--port", str(port)]
    # A shell's background jobs ignore Ctrl+C, and would pass that on.
    hear = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with listening(command, port, log, cwd=ROOT, preexec_fn=hear) as server:
        with closing(HTTPConnection("127.0.0.1", port)) as browser:
            browser.request("GET", "/_stcore/health")
            assert browser.getresponse().status == 200
        server.send_signal(signal.SIGINT)
        assert server.wait(PATIENCE / 1000) == 0
    assert "rackrate:" not in log.read_text()
