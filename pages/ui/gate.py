"""What every request passes before it reaches Streamlit."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "rackrate_browser"
COOKIE_SECONDS = 365 * 24 * 3600


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        known = COOKIE in HTTPConnection(scope).cookies

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if not known and headers.get("content-type", "").startswith("text/html"):
                    value = f"{COOKIE}={secrets.token_urlsafe(16)}; Max-Age={COOKIE_SECONDS}"
                    headers.append("set-cookie", f"{value}; Path=/; HttpOnly; SameSite=Lax")
            await send(message)

        await self.app(scope, receive, marked)
