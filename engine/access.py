"""Who may reach the dashboard: the sign-in settings and the allow-list, in `secrets.toml` beside the history."""

import ipaddress
import time
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from .errors import UsageError
from .history import home
from .roles import Actor, PermissionDenied, Role

AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
SHORTEST_SECRET = 32
SIGN_IN_HOURS, MOST_SIGN_IN_HOURS = 12, 720  # Streamlit's cookie lasts 30 days


class SignInExpired(PermissionDenied):
    """The provider must vouch for the user again."""


@dataclass(frozen=True)
class Access:
    auth: Mapping[str, Any]  # as Streamlit's st.login reads it
    roles: Mapping[str, Role]  # by email address, in lower case
    sign_in_hours: float

    @property
    def origin(self) -> str:
        """Where users open the dashboard, such as https://rates.example.com."""
        parts = urlsplit(self.auth["redirect_uri"])
        return f"{parts.scheme}://{parts.netloc}"

    def actor(self, claims: Mapping[str, Any]) -> Actor:
        """The user whom the provider's claims describe, if they are on the allow-list and signed in lately."""
        issued = claims.get("iat")  # Streamlit checks a token only when it arrives
        if not isinstance(issued, int | float) or time.time() - issued > self.sign_in_hours * 3600:
            raise SignInExpired("Your sign-in has expired. Sign in again.")
        email = claims.get("email")
        if not isinstance(email, str) or not email:
            raise PermissionDenied("The sign-in provider gave no email address, and the allow-list goes by those.")
        if str(claims.get("email_verified", True)).lower() != "true":
            raise PermissionDenied(f"The sign-in provider has not verified {email}. Verify it, and sign in again.")
        if (role := self.roles.get(_lower_case(email))) is None:
            raise PermissionDenied(f"{email} is not on the allow-list. Ask whoever runs Rackrate to add it.")
        return Actor(_lower_case(email), role)


def secrets_path() -> Path:
    return home() / "secrets.toml"


def is_loopback(host: str | None) -> bool:
    """Whether a name or address can only mean this machine. No name is looked up."""
    try:
        address = ipaddress.ip_address(host or "")
    except ValueError:
        return (host or "").lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def access_for(host: str | None) -> Access | None:
    """The sign-in for a server that listens on `host`, or None if it needs none. Refuses an open server."""
    if secrets_path().exists():
        return read_access()
    if is_loopback(host):
        return None
    raise UsageError(
        f"Not listening on {host or 'every address'}: anyone who could reach it could see and publish your rates. "
        f"It needs OpenID Connect sign-in and an allow-list. Write {secrets_path()} with an [auth] section "
        f"({', '.join(AUTH_KEYS)}) and an [access] section (viewer, analyst and approver, each a list of email "
        "addresses), as docs/deployment.md shows. Or listen on 127.0.0.1."
    )


def read_access() -> Access:
    path = secrets_path()
    try:
        sections = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise UsageError(f"The sign-in settings in {path} cannot be read: {error}") from None
    auth, lists = (found if isinstance(found := sections.get(name), dict) else {} for name in ("auth", "access"))
    hours = lists.pop("sign_in_hours", SIGN_IN_HOURS)
    faults = [*_auth_faults(auth), *_list_faults(lists)]
    if type(hours) not in (int, float) or not 0 < hours <= MOST_SIGN_IN_HOURS:
        faults.append(f"[access] sign_in_hours must be a number above 0, and at most {MOST_SIGN_IN_HOURS}.")
    if faults:
        raise UsageError("\n- ".join([f"The sign-in settings in {path} are not complete:", *faults]))
    # Someone on two lists has the higher role, which comes later.
    return Access(auth, {_lower_case(email): role for role in Role for email in lists.get(str(role), [])}, hours)


def _lower_case(email: str) -> str:
    """Only ASCII letters: Unicode's lower case would make different addresses equal."""
    return email.strip().encode().lower().decode()


def _auth_faults(auth: Mapping[str, Any]) -> list[str]:
    if missing := [key for key in AUTH_KEYS if not (isinstance(auth.get(key), str) and auth[key].strip())]:
        return [f"[auth] needs {', '.join(missing)}."]
    faults = [
        f"{key} must start with https://, unless it is on this machine."
        for key in ("redirect_uri", "server_metadata_url")
        if not _is_secure(auth[key])
    ]
    if not auth["redirect_uri"].endswith("/oauth2callback"):
        faults.append("redirect_uri must be the dashboard's address followed by /oauth2callback.")
    if len(auth["cookie_secret"]) < SHORTEST_SECRET:
        faults.append(f"cookie_secret must be at least {SHORTEST_SECRET} random characters: it signs every sign-in.")
    return faults


def _is_secure(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return bool(parts.hostname) and (
        parts.scheme == "https" or (parts.scheme == "http" and is_loopback(parts.hostname))
    )


def _list_faults(lists: Mapping[str, Any]) -> list[str]:
    roles, faults = [str(role) for role in Role], []
    for name, emails in lists.items():
        if name not in roles:
            faults.append(f'[access] has no role "{name}". The roles are {", ".join(roles)}.')
        elif not isinstance(emails, list) or not all(_is_email(email) for email in emails):
            faults.append(f'[access] {name} must be a list of whole email addresses, such as ["name@example.com"].')
    if not any(lists.values()):
        faults.append(f"[access] names nobody. List email addresses under any of: {', '.join(roles)}.")
    return faults


def _is_email(email: object) -> bool:
    return isinstance(email, str) and "@" in email.strip()[1:-1] and "*" not in email
