import re

import pytest
from sqlalchemy import select

from app.access import accounts
from app.access.credentials import Kind
from app.store.tables import metadata, users
from app.web import cookies
from tests.support.site import ApiStudy, Person, running_site

PASSWORD = "correct horse"


def set_up(site, person=None):
    with site.database.write() as connection:
        link = f"/setup/{accounts.setup_link(connection)}"
    person = person or Person(site)
    return link, person.submit(link, username="Ada", password=PASSWORD)


def signed_in(site, name, password=PASSWORD):
    response = Person(site).submit("/sign-in", username=name, password=password)
    return Person(site).holding(cookies.SESSION, response.cookies[cookies.SESSION])


def link_in(response):
    return re.findall(r"/password/\w{48}", response.text)[0]


def test_the_set_up_link_works_once_and_there_is_no_default_password(site):
    assert "do not match" in Person(site).refusal("/sign-in", username="admin", password="admin")
    link, _ = set_up(site)
    assert "used up" in Person(site).refusal(link, username="eve", password=PASSWORD)
    assert "Managers" in signed_in(site, "ADA").read("/admin")


def test_an_administrator_adds_a_manager_resets_their_password_and_disables_them(
    site, administrator
):
    link = link_in(administrator.submit("/admin/accounts", username="bo"))
    assert "10 to 256" in Person(site).refusal(link, password="short")
    Person(site).submit(link, password=PASSWORD)
    bo = signed_in(site, "bo")
    assert bo.get("/admin").status_code == 403

    link = link_in(administrator.submit("/admin/accounts/2/reset"))
    assert bo.get("/").headers["location"].startswith("/sign-in")
    Person(site).submit(link, password="another password")
    assert Person(site).post(link, password=PASSWORD).status_code == 404
    bo = signed_in(site, "bo", "another password")

    administrator.submit("/admin/accounts/2/disable")
    assert bo.get("/").status_code == 303
    assert "your own" in administrator.refusal("/admin/accounts/1/disable")


def test_a_new_password_ends_a_lock_out(site, administrator):
    Person(site).submit(
        link_in(administrator.submit("/admin/accounts", username="bo")), password=PASSWORD
    )
    refusals = [Person(site).refusal("/sign-in", username="Bo", password="no") for _ in range(6)]
    assert "Too many" in refusals[-1]
    link = link_in(administrator.submit("/admin/accounts/2/reset"))
    Person(site).submit(link, password="another password")
    signed_in(site, "bo", "another password")


def test_a_wrong_current_password_is_blamed_on_its_own_field(site):
    set_up(site)
    ada = signed_in(site, "ada")
    for old, new, field in (("no", PASSWORD, "old_password"), (PASSWORD, "short", "password")):
        assert (
            ada.post("/account/password", old_password=old, password=new).json()["field"] == field
        )


def test_changing_a_password_signs_other_browsers_out(site):
    set_up(site)
    here, there = signed_in(site, "ada"), signed_in(site, "ada")
    assert "not your current" in here.refusal(
        "/account/password", old_password="x", password="x" * 10
    )
    here.submit("/account/password", old_password=PASSWORD, password="x" * 10)
    assert there.get("/").status_code == 303


def test_signing_out_ends_the_session_on_the_server(site, manager):
    manager.submit("/sign-out")
    assert Person(site).holding(cookies.SESSION, manager.secret).get("/").status_code == 303


def test_guesses_are_limited_even_if_the_next_is_right(site):
    set_up(site)
    guesser = Person(site)
    guesses = ["wrong"] * 5 + [PASSWORD]
    statuses = [
        guesser.post("/sign-in", username="ada", password=one).status_code for one in guesses
    ]
    assert statuses == [422] * 5 + [429]


def test_signing_in_leads_only_to_this_site(site):
    set_up(site)
    for wanted, led_to in (
        ("/planner", "/planner"),
        ("//example.test", "/"),
        ("/\\example.test", "/"),
    ):
        response = Person(site).submit("/sign-in", username="ada", password=PASSWORD, next=wanted)
        assert response.headers["HX-Redirect"] == led_to


def test_a_token_works_until_it_is_revoked(site, manager):
    page = manager.submit("/account/tokens", name="script").text
    program = Person(site, re.findall(r'value="(\w{48})"', page)[0])
    assert program.http.get("/api/v1/studies").status_code == 200
    manager.submit(re.findall(r"/account/tokens/\d+/revoke", page)[-1])
    assert program.http.get("/api/v1/studies").status_code == 401


def test_no_password_or_secret_is_stored_as_it_is(site):
    link, response = set_up(site)
    study = ApiStudy(site.account("manager").http)
    secrets = [PASSWORD, link[-48:], response.cookies[cookies.SESSION], site.link(study, Kind.JOIN)]
    with site.database.read() as connection:
        stored = repr([connection.execute(select(table)).all() for table in metadata.sorted_tables])
        assert connection.scalar(select(users.c.password_hash).where(users.c.id == 1)).startswith(
            "$argon2id$"
        )
    assert not [secret for secret in secrets if secret in stored]


@pytest.mark.parametrize(
    ("origin", "public_url", "secure"),
    [
        ("http://tablet.test", "", False),
        ("https://tablet.test", "", True),
        ("http://proxy.test", "https://proxy.test", True),
        ("http://tablet.test", "https://proxy.test", False),
    ],
)
def test_a_cookie_is_secure_exactly_where_the_browser_uses_https(
    tmp_path, origin, public_url, secure
):
    with running_site(f"sqlite:///{tmp_path}/a.db", tmp_path, public_url=public_url) as site:
        person = Person(site)
        person.http.base_url = origin
        cookie = set_up(site, person)[1].headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie
    assert ("Secure" in cookie) == secure


def test_every_reply_has_a_strict_policy_and_sends_no_referrer(calculator):
    for url in ("/", "/sign-in", "/nothing", "/api/v1/studies", "/static/js/app.js"):
        headers = calculator.get(url).headers
        assert headers["content-security-policy"].startswith(
            "default-src 'none'; script-src 'self';"
        )
        assert "unsafe" not in headers["content-security-policy"]
        assert headers["referrer-policy"] == "no-referrer"


def test_an_oversized_request_is_refused_before_it_is_read(calculator):
    for url, size, stated in (("/api/v1/studies", 17, "16 MB"), ("/uploads", 102, "100 MB")):
        headers = {
            "Content-Length": str(size * 2**20),
            "X-CSRF-Token": cookies.csrf_token(calculator.secret),
        }
        response = calculator.http.post(url, headers=headers, data={"a": "b"})
        assert response.status_code == 413 and stated in response.json()["detail"]
