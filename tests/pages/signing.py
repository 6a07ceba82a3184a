"""Sign-in settings for tests."""

import json

ROLES = {"viewer": ["viewer@example.com"], "analyst": ["analyst@example.com"], "approver": ["approver@example.com"]}


def write_secrets(home, roles=ROLES, **changes):
    auth = {
        "redirect_uri": "http://127.0.0.1:8501/oauth2callback",
        "cookie_secret": "only-for-tests-" * 3,
        "client_id": "rackrate",
        "client_secret": "only-for-tests",
        "server_metadata_url": "http://127.0.0.1:9400/.well-known/openid-configuration",
    } | changes
    lines = []
    for name, section in (("auth", auth), ("access", roles)):
        lines += [f"[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in section.items())]
    home.mkdir(parents=True, exist_ok=True)
    (home / "secrets.toml").write_text("\n".join(lines))
