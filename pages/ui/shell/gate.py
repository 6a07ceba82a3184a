"""What every request passes before it reaches Streamlit.

With no sign-in, being on this machine is the only credential, and the user's own browser is on this machine. So a
request is refused if another site sent it (Origin), pointed its own name here (Host), or a proxy relayed it.
"""

import secrets
from urllib.parse import quote, unquote, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from engine.access import is_loopback

COOKIE = "rackrate_browser"  # tells browsers apart, for their what-ifs
RETURN_COOKIE = "rackrate_return"  # the link that was open when sign-in began
YEAR, QUARTER_HOUR = 365 * 24 * 3600, 900
PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip")
NOT_LOCAL = "Without sign-in, Rackrate answers only this machine, at 127.0.0.1 or localhost. See docs/deployment.md."
FOREIGN = "Rackrate does not answer requests from other sites."


class Gate:
    """`origin` is where users sign in, or None when there is no sign-in."""

    def __init__(self, app: ASGIApp, origin: str | None) -> None:
        self.app, self.origin = app, origin

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                await PlainTextResponse(refusal, 403)(scope, receive, send)
            return
        if self.origin and request.headers.get("origin") == self.origin:
            # A proxy may have changed Host. Streamlit would then ask an outside service for this machine's address.
            MutableHeaders(scope=scope)["host"] = urlsplit(self.origin).netloc

        async def finish(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._amend(request, MutableHeaders(scope=message))
            await send(message)

        await self.app(scope, receive, finish)

    def _refusal(self, request: HTTPConnection) -> str | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if self.origin is None:
            ends = [(request.scope.get(end) or [None])[0] for end in ("client", "server")]
            name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
            if not all(map(is_loopback, [*ends, name])) or any(key in request.headers for key in PROXY_HEADERS):
                return NOT_LOCAL
        return None if origin in (None, self.origin, f"http://{host}", f"https://{host}") else FOREIGN

    def _amend(self, request: HTTPConnection, headers: MutableHeaders) -> None:
        headers["x-frame-options"] = "SAMEORIGIN"  # so that no site can lay its own buttons over Approve
        if COOKIE not in request.cookies and headers.get("content-type", "").startswith("text/html"):
            self._set_cookie(headers, COOKIE, secrets.token_urlsafe(16), YEAR)
        if self.origin is None:
            return
        # Streamlit ends every sign-in on the first page, which would lose a deep link.
        path, came_from = request.scope["path"], request.headers.get("referer", "")
        if path.endswith("/auth/login") and came_from.startswith(f"{self.origin}/"):
            self._set_cookie(headers, RETURN_COOKIE, quote(came_from, safe=""), QUARTER_HOUR)
        elif path.endswith("/oauth2callback") and "location" in headers:
            link = unquote(request.cookies.get(RETURN_COOKIE, ""))
            if link.startswith(f"{self.origin}/") and link.isascii() and link.isprintable():
                headers["location"] = link
            self._set_cookie(headers, RETURN_COOKIE, "", 0)

    def _set_cookie(self, headers: MutableHeaders, name: str, value: str, seconds: int) -> None:
        secure = "; Secure" if (self.origin or "").startswith("https:") else ""
        headers.append("set-cookie", f"{name}={value}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Lax{secure}")
