"""The gate is called directly, as a server calls it, so nothing here touches the network."""

import asyncio
from urllib.parse import quote

import pytest
from starlette.datastructures import Headers

from pages.ui.shell.gate import Gate

PUBLIC = "https://rates.example.com"


def through_gate(headers, origin=None, kind="http", path="/", client="127.0.0.1"):
    """The response's headers, or None if the request never reached the app."""
    sent, reached = [], []

    async def app(scope, receive, send):
        reached.append(scope)
        await send({"type": "http.response.start", "headers": [(b"content-type", b"text/html"), (b"location", b"/")]})

    async def send(message):
        sent.append(message)

    raw = Headers({"host": "127.0.0.1:8501"} | headers).raw
    scope = {"type": kind, "path": path, "headers": raw, "client": (client, 5000), "server": ("127.0.0.1", 8501)}
    asyncio.run(Gate(app, origin)(scope, None, send))
    return Headers(raw=sent[0]["headers"]) if reached else None


@pytest.mark.parametrize("host", ["127.0.0.1:8501", "localhost:9000", "[::1]:8501"])
def test_the_dashboards_own_pages_get_through(host):
    headers = through_gate({"host": host, "origin": f"http://{host}"})
    assert headers["x-frame-options"] == "SAMEORIGIN"
    assert "HttpOnly" in headers["set-cookie"]


@pytest.mark.parametrize("kind", ["http", "websocket"])
@pytest.mark.parametrize(
    "headers",
    [
        {"host": "example.com:8501", "origin": "http://example.com:8501"},
        {"host": "127.0.0.1.example.com"},
        {"host": ""},
        {"origin": "https://example.com"},
        {"origin": "http://127.0.0.1:3000"},
        {"origin": "null"},
        {"x-forwarded-for": "192.0.2.1"},
    ],
)
def test_without_sign_in_other_sites_and_proxies_are_refused(headers, kind):
    assert through_gate(headers, kind=kind) is None


def test_another_machine_gets_through_only_to_a_server_with_sign_in():
    assert through_gate({}, client="192.0.2.1") is None
    assert "Secure" in through_gate({"origin": PUBLIC}, PUBLIC, client="192.0.2.1")["set-cookie"]
    assert through_gate({"origin": "https://example.com"}, PUBLIC) is None


@pytest.mark.parametrize(
    ("link", "followed"),
    [(f"{PUBLIC}/calendar?day=2027-03-01", True), (f"{PUBLIC}.example.org/", False), (f"{PUBLIC}/\r\nx: y", False)],
)
def test_sign_in_returns_only_to_the_dashboard(link, followed):
    cookie = {"cookie": f"rackrate_return={quote(link, safe='')}"}
    assert through_gate(cookie, PUBLIC, path="/oauth2callback")["location"] == (link if followed else "/")
