import random
import threading
from collections import Counter
from contextlib import suppress
from uuid import uuid4

import httpx2

from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy

KILLS = 50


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
