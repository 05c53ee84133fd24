import random
from collections import Counter
from datetime import timedelta
from uuid import uuid4

from app.results import shared_times
from app.studies.storage import load
from tests.support.site import START, ApiStudy

WARNING = "share a time but name no round"


def stored_warning(site, study):
    with site.database.read() as connection:
        return shared_times.warning(connection, load(connection, study.id))


def reply(study, taps):
    return study.http.post(f"{study.api}/observations", json={"observations": taps}).json()


def test_observations_sent_with_one_time_and_no_round_get_a_warning(site, study):
    taps = [study.tap("Working", subject, at=START) for subject in study.subjects]
    assert "round_id" in reply(study, taps)["warning"]
    assert WARNING in stored_warning(site, study)


def test_rounds_single_looks_and_resends_get_none(site, study):
    key, alone = str(uuid4()), study.tap("Working")
    taps = [study.tap("Working", subject, at=START, round_id=key) for subject in study.subjects]
    assert set(reply(study, [*taps, alone, alone, study.tap("Waiting")])) == {"results"}
    assert stored_warning(site, study) == ""


def test_the_rounded_times_of_an_anonymous_study_get_none(site, manager):
    study = ApiStudy(manager.http, anonymous=True)
    assert "warning" not in reply(study, [study.tap("Working") for _ in range(20)])
    assert stored_warning(site, study) == ""
    assert WARNING in reply(study, [study.tap("Working", at=START) for _ in range(2)])["warning"]


def test_an_old_import_is_still_noticed_and_one_coincidence_is_not(site, manager, study):
    study.record(Working=500)
    study.send([study.tap("Waiting", at=START) for _ in range(2)])
    assert stored_warning(site, study) == ""
    manager.import_file(b"date,activity\n" + b"2026-01-05 08:00,Working\n" * 9, study)
    assert "Undo the import" in stored_warning(site, study)


def test_the_warning_follows_from_the_rows_at_both_ends(site, study, monkeypatch):
    heard = []
    monkeypatch.setattr(shared_times, "warning_for", lambda sizes, _: heard.append(sorted(sizes)))
    chance, taps = random.Random(3), []
    # Fewer than one end holds, then ends that overlap, then ends with rows between them.
    for more in (150, 150, 300):
        first = len(taps)
        minutes = sorted(chance.choices(range(first, first + more), k=more))
        new = [
            study.tap(
                "Working",
                at=START + timedelta(minutes=minute),
                round_id=chance.choice([None, None, str(uuid4())]),
            )
            for minute in minutes
        ]
        study.send(new)
        taps += new
        ends = {one["id"]: one for one in taps[:200] + taps[-200:]}.values()
        times = Counter(one["observed_at"] for one in ends if not one["round_id"])
        heard.clear()
        stored_warning(site, study)
        assert heard == [sorted(times.values()), []]
