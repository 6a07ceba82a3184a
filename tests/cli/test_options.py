import logging

import pytest

from engine.cli import main
from engine.version import VERSION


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
