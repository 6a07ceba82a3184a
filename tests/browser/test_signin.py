"""Sign-in against a local OpenID Connect provider."""

import os
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from engine import history
from tests.browser.driving import assert_no_error, free_port, listening, open_page, params, press, serving, visit
from tests.browser.inputs import banner, type_in
from tests.browser.test_workspace import store_inn
from tests.pages.signing import ROLES, write_secrets

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def addresses(browser, tmp_path_factory):
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", "--host", "127.0.0.1", "--port", str(port)]
    env = os.environ | {"AUTHLIB_INSECURE_TRANSPORT": "1"}
    with listening(command, port, tmp_path_factory.mktemp("provider") / "log", env=env):
        yield {
            "server_metadata_url": f"http://127.0.0.1:{port}/.well-known/openid-configuration",
            "redirect_uri": f"http://127.0.0.1:{free_port()}/oauth2callback",
        }


@pytest.fixture
def server(addresses, home):
    home.mkdir()
    write_secrets(home, **addresses)
    with serving(home, urlsplit(addresses["redirect_uri"]).port) as running:
        yield running


def sign_in(page, url, email):
    # The provider's form asks for a style sheet from the internet.
    page.route(lambda address: urlsplit(address).hostname != "127.0.0.1", lambda route: route.abort())
    visit(page, url)
    assert_nothing_shown(page)
    page.get_by_role("button", name="Sign in").click()
    page.locator('input[name="sub"]').fill(email)
    page.get_by_role("button", name="Authorize").click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible(timeout=90_000)


def assert_nothing_shown(page):
    expect(page.get_by_role("heading")).to_have_text(["Rackrate"])
    expect(page.get_by_role("combobox")).to_have_count(0)


def test_a_cold_deep_link_asks_for_sign_in_and_then_opens(server, page):
    store_inn("Inn")
    wanted = {"property": "Inn", "view": "day", "day": "2027-03-02"}
    sign_in(page, server.url("/calendar", **wanted), "analyst@example.com")
    expect(page.get_by_role("heading", name="Rate card for Tue 2 Mar 2027")).to_be_visible()
    assert params(page) == wanted

    open_page(page, "Elasticities")
    type_in(page, "segments", 0, "Elasticity", 2)
    press(page, "Keep")
    assert_no_error(page)
    assert history.list_versions("Inn")["actor"].iloc[0] == "analyst@example.com"


def test_a_viewer_may_try_but_not_keep_and_is_out_once_off_the_list(server, page, addresses):
    store_inn("Lodge")
    sign_in(page, server.url("/elasticities", property="Lodge"), "viewer@example.com")
    type_in(page, "segments", 0, "Elasticity", 2)
    expect(banner(page).get_by_role("button", name="Keep").first).to_be_disabled()

    write_secrets(server.home, {"analyst": ROLES["analyst"]}, **addresses)
    open_page(page, "Overview")
    expect(page.get_by_text("is not on the allow-list")).to_be_visible()
    assert_nothing_shown(page)

    (server.home / "secrets.toml").unlink()
    visit(page, page.url)
    expect(page.get_by_text("The allow-list cannot be read")).to_be_visible()
    assert_nothing_shown(page)


def test_an_expired_sign_in_shows_nothing_and_can_be_renewed(server, page, addresses):
    store_inn("Manor")
    sign_in(page, server.url("/elasticities", property="Manor"), "approver@example.com")
    write_secrets(server.home, ROLES | {"sign_in_hours": 1e-6}, **addresses)
    visit(page, page.url)
    expect(page.get_by_text("Your sign-in has expired")).to_be_visible()
    assert_nothing_shown(page)
    page.get_by_role("button", name="Sign in").click()
    page.locator('input[name="sub"]').fill("approver@example.com")
    write_secrets(server.home, **addresses)
    page.get_by_role("button", name="Authorize").click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible(timeout=90_000)
