"""Runs the tablet's tests under `node --test`."""

import json
import os
import re
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import select

from app.access import links
from app.access.credentials import Kind
from app.store.migrate import open_database
from app.store.observation_tables import observations, visits
from app.studies.questions.model import decode
from app.web import cookies
from tests.support.availability import unavailable
from tests.support.site import ApiStudy

HERE = Path(__file__).parent
WALK = HERE / "walk.test.js"
CHOICES = [{"name": name} for name in "XYZ"]
QUESTIONS = [
    {"name": "One of", "choices": CHOICES, "required": True, "only_if": ["A"]},
    {"name": "Any of", "choices": CHOICES, "any_of": True, "only_if": ["A", "B"]},
]
WALKED = [
    *((size, {}) for size in (0, 2, 6, 12)),
    *((size, {"anonymous": True}) for size in (6, 12)),
    (4, {"questions": QUESTIONS}),
    (6, {"questions": QUESTIONS, "anonymous": True}),
    *((size, {"questions": QUESTIONS, "kind": "count"}) for size in (0, 4)),
]


def passes(files, **variables):
    """How many tests ran. Any failure is raised, with Node's report."""
    node = shutil.which("node") or unavailable("Node.js is not installed.")
    command = [node, "--test", "--test-reporter=tap", *files]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return int(re.search(r"^# pass (\d+)", done.stdout, re.MULTILINE)[1])


def test_the_tablets_logic():
    assert passes(file for file in HERE.glob("*.test.js") if file != WALK) >= 29


def held(connection, study):
    """In the words of the walk's notebook."""
    names = {one["id"]: one["name"] for one in study["activities"]}
    for table in (observations, visits):
        for row in connection.execute(
            select(table).filter_by(study_id=study["id"], status="counted")
        ):
            if table is visits:
                what, answers = "empty" if row.skipped is None else "skipped", {}
            else:
                what, answers = names[row.activity_id], dict(decode(row.answers))
            answered = json.dumps(answers, separators=(",", ":"))
            yield f"{row.round_id} {row.subject_id or ''} {what} {answered}"


@pytest.mark.slow
def test_a_random_walk_ends_with_the_server_holding_what_the_observer_meant(server, tmp_path):
    token = server.account()[1]
    http, studies = server.client(token), []
    for size, details in WALKED:
        title = ", ".join([f"{size} subjects", *details])
        names = [f"Station {number}" for number in range(size)]
        study = ApiStudy(http, "ABC", names, title=title, **details)
        with closing(open_database(server.database_url)) as database, database.write() as writing:
            secret = links.join(writing, study.id, "Observer")
        cookie = f"{cookies.for_study(Kind.DEVICE, study.id)}={secret}"
        access = {"cookie": cookie, "csrf": cookies.csrf_token(secret), "subjects": study.subjects}
        studies.append(study.made | access | {"questions": details.get("questions", [])})
    site = {"url": server.url, "bearer": f"Bearer {token}", "folder": str(tmp_path)}
    assert passes([WALK], SNAPREAD_WALK=json.dumps(site | {"studies": studies})) == len(studies)

    with closing(open_database(server.database_url)) as database, database.read() as connection:
        for study in (one for one in studies if one["questions"]):
            meant = json.loads((tmp_path / f"{study['id']}.json").read_text())
            if study["anonymous"]:
                meant = [re.sub(r" \d+ ", "  ", line, count=1) for line in meant]
            assert len(meant) > 15
            assert sorted(held(connection, study)) == sorted(meant), study["title"]
