import io
import re

import openpyxl
from pptx import Presentation

from app.results.anonymity.sample import Sample
from app.results.runs import balance, listing
from app.studies.storage import load
from tests.api.test_crew_runs import crew, run_of
from tests.support.site import words

__all__ = ["crew"]
A_RANGE = re.compile(r"% to \d")


def test_a_column_runs_upward_in_time_and_a_missed_look_is_a_gap(site, crew):
    looks = run_of(crew, working=3, looks=12)
    crew.send(looks[:6] + looks[7:])
    with site.database.read() as connection:
        sample = Sample(connection, load(connection, crew.id))
    (run,) = listing.runs_of(sample)
    picture = balance.picture_of(sample, run)
    assert picture.labels == ["Mason", "Helper"]
    assert [(at, picture.series[one].name, *span) for at, one, *span in picture.stretches] == [
        (0, "Working", 0, 1),
        (0, "Waiting", 1, 1.5),
        (0, "Waiting", 2, 3),
        (1, "Working", 0, 0.5),
        (1, "Waiting", 0.5, 3),
    ]


def test_two_runs_have_no_limits_on_any_screen_or_slide_and_say_why(manager, crew):
    first, second = run_of(crew, 3), run_of(crew, 8, day=1)
    crew.send(first + second)
    both = f"run={first[0]['run_id']}&beside={second[0]['run_id']}"
    manager.submit(f"{crew.url}/report/add/runs?{both}")
    deck = Presentation(io.BytesIO(manager.get(f"{crew.url}/report/slides.pptx").content))
    shapes = [shape for slide in deck.slides for shape in slide.shapes]
    said = [words(manager.get(crew.url + tail)) for tail in ("", f"/runs?{both}", "/report")]
    said.append(" ".join(one.text_frame.text for one in shapes if one.has_text_frame))
    for text in said:
        assert "too closely" in text
        assert not A_RANGE.search(text)
    assert "Productive 30.0% 80.0%" in said[1]
    assert "took 30.0% in run 1, and 80.0% in run 2" in said[3]
    assert any(one.has_chart and one.chart.chart_type.name == "COLUMN_STACKED" for one in shapes)
    assert manager.get(f"{crew.url}/time").status_code == 404


def test_the_workbook_of_one_run_has_no_limits(manager, crew):
    crew.send(run_of(crew, 3))
    book = openpyxl.load_workbook(io.BytesIO(manager.get(f"{crew.url}/workbook.xlsx").content))
    rows = [[one for one in row if one is not None] for row in book.worksheets[0].values]
    (working,) = [row for row in rows if row[:2] == ["Working", "Productive"]]
    # Hidden cells hold the lengths of the error bars.
    assert [one for one in working[2:] if one not in (0, "–")] == [3, 0.3]


def test_the_demo_has_runs_enough_for_limits(manager):
    url = manager.submit("/demo", kind="crew").headers["hx-redirect"]
    assert A_RANGE.search(words(manager.get(f"{url}/runs")).partition("All runs together")[2])
    assert "Bricklayer 1" in manager.get(f"{url}/runs/balance.svg").text
    for tail in "/settings", "/observers", "/observations", "/files", "/report/compose":
        assert manager.get(url + tail).status_code == 200


def test_a_trial_run_is_voided_whole_and_restored_without_what_was_void_before(manager, crew):
    trial, real = run_of(crew, 2), run_of(crew, 8, day=1)
    crew.send(trial + real)
    slip = f"{crew.url}/observations/{trial[0]['id']}/status"
    manager.submit(slip, change="void", reason="A slip")
    url, run = f"{crew.url}/runs/status", trial[0]["run_id"]
    assert "Only a void run" in manager.refusal(url, run=run, change="restore")
    manager.submit(url, run=run, change="void")
    assert crew.counts() == {"Working": 8, "Waiting": 2} and crew.summary()["runs"] == 1
    assert "no observations that count" in manager.refusal(url, run=run, change="void")
    assert re.search("Void runs.* 9 observations Restore", manager.read(f"{crew.url}/runs"))
    assert "Run 2" not in manager.read(f"{crew.url}/report")
    manager.submit(url, run=run, change="restore")
    assert crew.counts() == {"Working": 9, "Waiting": 10}
    assert "Void runs" not in manager.read(f"{crew.url}/runs")


def test_looks_that_reach_a_void_run_are_void_with_it(site, manager, crew):
    looks, url = run_of(crew, 4), f"{crew.url}/runs/status"
    tablet = site.observer(crew)
    tablet.deliver(*looks[:4])
    manager.submit(url, run=looks[0]["run_id"], change="void")
    tablet.deliver(*looks[4:7])
    crew.send(looks[7:] + run_of(crew, 1, looks=2, day=1))
    assert crew.counts() == {"Working": 1, "Waiting": 1} and crew.summary()["runs"] == 1
    manager.submit(url, run=looks[0]["run_id"], change="restore")
    assert crew.counts() == {"Working": 5, "Waiting": 7}


def test_runs_of_the_same_minutes_are_pointed_out(manager, crew):
    for day in range(3):
        crew.send(run_of(crew, 3, day=day))
    assert "overlap" not in manager.read(f"{crew.url}/runs")
    crew.send(run_of(crew, 3, day=1) + run_of(crew, 3, day=2)[4:])
    for tail in ("/runs", "/report"):
        assert "Runs 2, 3, 4 and 5 overlap in time" in manager.read(crew.url + tail)


def test_a_correction_asks_before_it_counts_a_member_twice_in_one_look(manager, crew):
    looks = run_of(crew, 3)
    crew.send(looks)
    url, ids = f"{crew.url}/observations/{looks[2]['id']}", crew.subjects
    change = {"activity_id": crew.activities["Working"], "reason": "Mixed up"}
    to_helper = change | {"subject_id": ids["Helper"]}
    assert "“Helper” already has an observation at that time" in manager.refusal(url, to_helper)
    manager.submit(url, to_helper, other_look="swap")
    seen = [
        (row["subject"], row["activity"]) for row in crew.rows() if ":00:30" in row["observed_at"]
    ]
    assert sorted(seen) == [("Helper", "Working"), ("Mason", "Waiting")]

    page = manager.get(url).text
    assert 'value="08:00:30"' in page and 'step="1"' in page and "Unscheduled" not in page
    moved = to_helper | {"day": "2026-03-02"}
    assert "already has" in manager.refusal(url, moved, time="08:01:30")
    manager.submit(url, moved, time="08:02:30")
    assert sum(":02:30" in row["observed_at"] for row in crew.rows()) == 1


def test_with_no_loss_the_headline_names_the_class_in_the_readers_words(manager, crew):
    crew.send(run_of(crew, 10))
    assert "“Productive” takes 100.0% of the time" in manager.read(f"{crew.url}/report")
    assert "“productive”" not in manager.read(f"{crew.url}/report")
