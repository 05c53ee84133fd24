"""Expected limits are those of the methods' ten clusters of ten, or worked out here."""

from datetime import timedelta
from uuid import uuid4

import pytest
from scipy import stats

from tests.support.preview_page import PreviewPage
from tests.support.site import START, ApiStudy

MEMBERS = ("Mason", "Helper")
ACTIVITIES = (
    {"name": "Working", "counts_as": "productive"},
    {"name": "Waiting", "counts_as": "lost"},
)


@pytest.fixture
def crew(manager):
    return ApiStudy(manager.http, ACTIVITIES, MEMBERS, kind="crew")


def run_of(crew, working, looks=10, day=0):
    """Two members, every 30 seconds. The first `working` looks find them at work."""
    run_id, start = str(uuid4()), START + timedelta(days=day)
    return [
        crew.tap(
            "Working" if at < working else "Waiting",
            MEMBERS[at % 2],
            start + timedelta(seconds=30 * (at // 2)),
            run_id=run_id,
        )
        for at in range(looks)
    ]


def shares(crew, **query):
    rows = crew.http.get(f"{crew.api}/breakdown", params=query).json()["rows"]
    return [one for row in rows for one in row["shares"]]


@pytest.mark.parametrize("runs", [1, 4])
def test_under_five_runs_there_are_shares_and_no_limits_anywhere(crew, runs):
    for day in range(runs):
        crew.send(run_of(crew, 45, looks=60, day=day))
    summary = crew.summary()
    assert (summary["n"], summary["runs"], summary["target_met"]) == (60 * runs, runs, False)
    assert "too closely" in summary["why_no_limits"]
    assert summary["activities"][0]["share"] == summary["classes"][0]["share"] == 0.75
    page = crew.http.get(f"{crew.api}/pages/1").json()
    listed = [*summary["activities"], *summary["classes"], *page["activities"]]
    for one in [*listed, *shares(crew), *shares(crew, by="subject"), *shares(crew, by="day")]:
        assert one["share"] is not None
        assert not any(map(one.get, ("lower", "upper", "adjusted", "cautious", "limits")))
    row = crew.rows("summary")[0]
    assert not any(value for name, value in row.items() if name.endswith(("lower", "upper")))
    assert "too closely" in row["why_no_limits"]
    assert crew.rows("pages") == []
    assert "too closely" in crew.http.get(f"{crew.api}/worth").text


def test_ten_runs_have_the_limits_of_ten_clusters(crew):
    for day, working in enumerate((0, 1, 7, 2, 9, 3, 0, 6, 1, 1)):
        crew.send(run_of(crew, working, day=day))
    summary, row = crew.summary(), crew.rows("summary")[0]
    working = summary["activities"][0]
    assert "why_no_limits" not in summary
    assert "typical" not in working
    for one in working, working["adjusted"], summary["classes"][0], shares(crew)[0]["limits"], row:
        assert (float(one["lower"]), float(one["upper"])) == pytest.approx(
            (0.101375, 0.576205), abs=1e-6
        )


def test_from_five_runs_on_a_member_has_limits_by_run(crew):
    counts = (0, 1, 5, 2, 4)
    for day, working in enumerate(counts):
        crew.send(run_of(crew, 2 * working, day=day))
    share = sum(counts) / 25
    variance = 5 / 4 * sum((one - share * 5) ** 2 for one in counts) / 25**2
    n = share * (1 - share) / variance * (stats.t.ppf(0.975, 24) / stats.t.ppf(0.975, 4)) ** 2
    lower = stats.beta.ppf(0.025, share * n, n - share * n + 1)
    assert shares(crew, by="subject")[0]["limits"]["lower"] == pytest.approx(lower)


def test_a_run_id_is_needed_in_a_crew_study_and_refused_in_any_other(crew, study):
    for one, more in (crew, {}), (study, {"run_id": str(uuid4())}):
        (outcome,) = one.post([one.tap("Working", **more)]).json()["results"]
        assert outcome["status"] == "rejected"
        assert "run_id" in outcome["reason"]


def test_a_resent_look_counts_once_and_cannot_change_its_run(crew):
    looks = run_of(crew, 4)
    assert "warning" not in crew.post(looks).json()
    again = crew.post([looks[0], looks[1] | {"run_id": str(uuid4())}]).json()["results"]
    assert [one["status"] for one in again] == ["duplicate", "conflict"]
    assert [row["run_id"] for row in crew.rows()] == [looks[0]["run_id"]] * 10


def test_an_export_comes_back_with_its_runs(crew, manager):
    for day in range(2):
        crew.send(run_of(crew, 4, day=day))
    twin = PreviewPage(manager, crew.csv()).imported().summary()
    assert (twin["runs"], twin["n"]) == (2, 20)


def test_a_file_that_names_no_run_is_one_run(crew, manager):
    lines = [f"2024-03-04 09:{at:02},{name},Working" for at in range(9) for name in MEMBERS]
    manager.import_file("\n".join(["time,subject,activity", *lines]).encode(), crew)
    assert (crew.summary()["n"], crew.summary()["runs"]) == (18, 1)


def test_the_command_line_gives_an_exported_run_no_limits(crew, snapread, tmp_path):
    crew.send(run_of(crew, 4))
    (tmp_path / "run.csv").write_text(crew.csv(), "utf-8")
    _status, said, _errors = snapread("analyse", tmp_path / "run.csv")
    assert "40.0%" in said
    assert "There are no limits" in said
    assert "% to" not in said


def test_a_look_that_is_corrected_stays_in_its_run_and_counts(crew, manager):
    looks = run_of(crew, 4)
    crew.send(looks)
    for look in looks[0], looks[2]:
        change = {"activity_id": look["activity_id"], "subject_id": crew.subjects["Helper"]}
        url = f"{crew.url}/observations/{look['id']}"
        manager.submit(url, change, reason="Wrong member", other_look="keep")
    assert (crew.summary()["n"], crew.summary()["runs"]) == (10, 1)
    assert [row["subject"] for row in crew.rows()].count("Helper") == 7
