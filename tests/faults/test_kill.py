import random
import threading
from collections import Counter
from contextlib import closing, suppress
from uuid import uuid4

import httpx2
import pytest

from app.store.migrate import open_database
from tests.support.counts import empty
from tests.support.respondents import Office
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

KILLS = 50
PLACE = [{"name": "Place", "choices": [{"name": "Hall"}, {"name": "Yard"}]}]


def test_kill_9_during_writes_loses_and_doubles_nothing(database_url, tmp_path):
    server, chance = Server(database_url, tmp_path), random.Random(9)
    http, study = server.client(server.account()[1]), None
    acknowledged, unanswered = [], []

    def write_until_killed():
        with suppress(httpx2.TransportError):
            while True:
                round_id = str(uuid4())
                taps = [
                    study.tap(name, round_id=round_id) for name in ("Working", "Waiting", "Working")
                ]
                unanswered.append(taps)
                assert {one["status"] for one in study.send(taps)} == {"recorded"}
                acknowledged.extend(taps)
                unanswered.remove(taps)

    for _ in range(KILLS):
        with server:
            study, enough = study or ApiStudy(http), len(acknowledged) + chance.randrange(3, 30)
            writers = [threading.Thread(target=write_until_killed) for _ in range(4)]
            for writer in writers:
                writer.start()
            wait_for(lambda enough=enough: len(acknowledged) >= enough)
        for writer in writers:
            writer.join()

    with server:
        stored = Counter(row["id"] for row in study.rows())
        assert {stored[tap["id"]] for tap in acknowledged} == {1}
        assert len(unanswered) == 4 * KILLS
        for taps in unanswered:
            assert len({one["status"] for one in study.send(taps)}) == 1
        rows = study.rows()
        assert len(rows) == len(acknowledged) + 3 * len(unanswered)
        assert study.counts() == Counter(row["activity"] for row in rows)
        # Every round is alike, which the kept sums of squares must show.
        assert study.summary()["activities"][0]["adjusted"]["design_effect"] == 0


def test_kill_9_loses_and_doubles_no_visit_answer_or_self_report(database_url, tmp_path):
    server, chance = Server(database_url, tmp_path), random.Random(3)
    http, phone = server.client(server.account()[1]), server.client()
    with server, closing(open_database(database_url)) as database:
        areas = ApiStudy(http, subjects=("Hall", "Yard"), kind="count", questions=PLACE)
        office = Office(http, database)
        links = [office.link(office.moment(minutes_ago=5 + k / 100)) for k in range(200)]
    (place,) = areas.made["questions"]
    answers = [{"question_id": place["id"], "choice_ids": [place["choices"][1]["id"]]}]

    def three_people():
        key = str(uuid4())
        taps = [areas.tap("Working", "Hall", round_id=key, answers=answers) for _ in range(3)]
        return lambda: areas.post(taps)

    def nobody():
        visit = empty(areas, "Yard", str(uuid4()))
        return lambda: http.post(f"{areas.api}/visits", json={"visits": [visit]})

    def report():
        link = links[len(begun[report]) % len(links)]
        return lambda: phone.post(link, data={"activity": office.activities["Mail"]})

    begun, unanswered = {three_people: [], nobody: [], report: []}, []

    def write_until_killed(make):
        with suppress(httpx2.TransportError):
            while True:
                begun[make].append(send := make())
                unanswered.append(send)
                assert not send().is_error
                unanswered.remove(send)

    for _ in range(12):
        with server:
            enough = {make: len(sent) + chance.randrange(2, 6) for make, sent in begun.items()}
            writers = [threading.Thread(target=write_until_killed, args=[one]) for one in begun]
            for writer in writers:
                writer.start()
            wait_for(lambda enough=enough: all(len(begun[one]) >= enough[one] for one in begun))
        for writer in writers:
            writer.join()

    with server:
        assert len(unanswered) == 3 * 12
        assert not any(send().is_error for send in unanswered)
        full, void, reports = (len(sent) for sent in begun.values())
        assert [row["one_of:Place"] for row in areas.rows() if row["activity"]] == [
            "Yard"
        ] * 3 * full
        assert len(areas.rows("visits")) == void
        heads = areas.summary()["head_count"]
        assert (heads["visits"], heads["most"]) == (full + void, 3)
        assert heads["mean"] == pytest.approx(3 * full / (full + void))
        answered = min(reports, len(links))
        assert office.summary()["response"]["answered"] == len(office.rows()) == answered
        assert office.counts() == {"Mail": answered, "Meeting": 0}
        assert office.rows("corrections") == []
