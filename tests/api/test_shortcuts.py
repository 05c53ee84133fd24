"""A tap that takes the shortcut gets the reply that FastAPI's own routing gives."""

import json
from uuid import uuid4

import pytest

from app.web import cookies
from tests.support.site import ApiStudy

# FastAPI reads both, and the shortcut only the first.
QUICK, ROUTED = "application/json", "application/json; charset=utf-8"


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


def replies(person, url, body, **headers):
    """`body` is made afresh for each way."""
    found = []
    for kind in (QUICK, ROUTED):
        reply = person.http.post(url, content=body(), headers={"Content-Type": kind} | headers)
        said = reply.json() if "json" in reply.headers["content-type"] else {"page": reply.text}
        said.pop("now", None)
        said.pop("n", None)
        said.pop("requiredN", None)
        for result in said.get("results", ()):
            del result["id"]
        found.append((reply.status_code, said, dict(reply.headers) | {"content-length": ""}))
    assert found[0] == found[1]
    return found[0][0]


def test_a_program_gets_the_same_reply_either_way(site, manager, study):
    url = f"{study.api}/observations"

    def batch(**changes):
        return lambda: json.dumps({"observations": [study.tap("Working") | changes]})

    assert replies(manager, url, batch()) == 200
    assert replies(manager, url, batch(activity_id=999)) == 200
    assert replies(manager, url, batch(observed_at="noon")) == 422
    assert replies(manager, url, lambda: "{") == 422
    assert replies(manager, url, batch(), Authorization="Bearer wrong") == 401
    assert replies(site.account("outsider"), url, batch()) == 404
    assert replies(manager, "/api/v1/studies/999/observations", batch()) == 404
    assert study.summary()["n"] == 2


def test_a_tablet_gets_the_same_reply_either_way(site, manager, study):
    observer, url = site.observer(study), f"/observe/{study.id}/entries"
    token = {"X-CSRF-Token": cookies.csrf_token(observer.secret), "Accept-Language": "de"}

    def parcel(**changes):
        tap = {"kind": "tap", "round_id": str(uuid4())}
        return lambda: json.dumps({"nonce": "n", "entries": [study.tap("Working") | tap]} | changes)

    assert replies(observer, url, parcel(), **token) == 200
    assert replies(observer, url, parcel(entries=[{"kind": "wave"}]), **token) == 200
    assert replies(observer, url, parcel(nonce="?"), **token) == 422
    assert replies(observer, url, parcel(), **{"X-CSRF-Token": "stale"}) == 403
    assert replies(observer, url, parcel()) == 403
    elsewhere = f"/observe/{ApiStudy(manager.http).id}/entries"
    assert replies(observer, elsewhere, parcel(), **token) == 401
    assert replies(observer, elsewhere, parcel(), **token, Accept="text/html") == 401
    assert study.summary()["n"] == 2
