import socket
import subprocess
import sys
import time
import tomllib

import pytest

from engine.access import SignInExpired, access_for, read_access
from engine.cli import main
from engine.errors import UsageError
from engine.roles import Actor, PermissionDenied, Role
from engine.tables.formats.limits import MEGABYTE, MOST_BYTES
from tests.browser.driving import ROOT, free_port
from tests.pages.signing import write_secrets


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "::1"])
def test_this_machine_needs_no_sign_in(host):
    assert access_for(host) is None


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", None, "192.0.2.1", "localhost.example.com"])
def test_any_other_address_needs_sign_in(host, home):
    with pytest.raises(UsageError, match="OpenID Connect"):
        access_for(host)
    write_secrets(home)
    assert access_for(host).origin == "http://127.0.0.1:8501"


def test_serve_refuses_an_open_server_and_says_where_the_settings_go(home, capsys):
    assert main(["serve", "--host", "0.0.0.0"]) == 2
    assert str(home / "secrets.toml") in capsys.readouterr().err


@pytest.mark.slow
def test_starting_through_streamlit_is_refused_too(tmp_path):
    flags = ["--server.address=0.0.0.0", f"--server.port={free_port()}"]
    command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), *flags]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=90)
    assert done.returncode != 0
    assert "OpenID Connect" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 1
    assert "another port" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"roles": {}}, "names nobody"),
        ({"roles": {"admin": ["a@example.com"]}}, 'no role "admin"'),
        ({"roles": {"viewer": "a@example.com"}}, "must be a list"),
        ({"roles": {"viewer": ["*@example.com"]}}, "whole email addresses"),
        ({"roles": {"sign_in_hours": 8}}, "names nobody"),
        ({"roles": {"sign_in_hours": "8"}}, "sign_in_hours must be"),
        ({"roles": {"sign_in_hours": 0}}, "sign_in_hours must be"),
        ({"client_secret": ""}, "needs client_secret"),
        ({"cookie_secret": "short"}, "at least 32"),
        ({"redirect_uri": "http://rates.example.com/oauth2callback"}, "https://"),
        ({"redirect_uri": "https://rates.example.com/"}, "/oauth2callback"),
    ],
)
def test_unsafe_settings_are_refused_even_on_this_machine(home, changes, words):
    write_secrets(home, **changes)
    with pytest.raises(UsageError, match=words):
        access_for("127.0.0.1")


def test_the_higher_role_holds_whatever_the_case(home):
    write_secrets(home, {"approver": ["Kim@Example.com"], "viewer": ["kim@example.com"]})
    assert read_access().actor({"email": "KIM@example.com", "iat": time.time()}) == Actor(
        "kim@example.com", Role.APPROVER
    )


@pytest.mark.parametrize(
    "claims",
    [
        {},
        {"email": "stranger@example.com"},
        {"email": "\N{KELVIN SIGN}im@example.com"},
        {"email": "kim@example.com", "email_verified": False},
        {"email": "kim@example.com", "email_verified": "false"},
    ],
)
def test_only_a_listed_and_unrefuted_address_gets_in(home, claims):
    write_secrets(home, {"approver": ["kim@example.com"]})
    with pytest.raises(PermissionDenied, match=r"allow-list|not verified"):
        read_access().actor(claims | {"iat": time.time()})


@pytest.mark.parametrize(("setting", "hours"), [({}, 12), ({"sign_in_hours": 0.5}, 0.5)])
def test_a_sign_in_ends(home, setting, hours):
    write_secrets(home, {"approver": ["kim@example.com"], **setting})
    kim, limit = {"email": "kim@example.com"}, time.time() - hours * 3600
    assert read_access().actor(kim | {"iat": limit + 60}).role == Role.APPROVER
    for claims in (kim, kim | {"iat": limit - 60}):
        with pytest.raises(SignInExpired):
            read_access().actor(claims)


def test_the_server_takes_as_large_a_file_as_the_uploader_offers():
    config = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())
    assert config["server"]["maxUploadSize"] == MOST_BYTES // MEGABYTE
