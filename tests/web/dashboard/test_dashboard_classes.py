"""The dashboard opens on how much is lost."""

from app.studies import classes
from app.studies.starting_sets import starting_sets
from tests.support.site import ApiStudy

CLASSED = [
    {"name": "Running", "counts_as": "productive"},
    {"name": "Jam", "counts_as": "lost", "colour": "#123456"},
    {"name": "<Wait>", "counts_as": "lost"},
    {"name": "Other"},
]


def test_it_names_the_productive_share_and_the_largest_loss(manager):
    study = ApiStudy(manager.http, CLASSED)
    assert "largest loss" not in manager.read(study.url)
    study.record(Running=50, Jam=10, Other=20, **{"<Wait>": 20})
    said, page = manager.read(study.url), manager.get(study.url).text
    assert "Productive 50.0% Lost 30.0% No class 20.0%" in said
    # scipy's binomtest(20, 100) gives 0.1267 to 0.2918.
    assert "The largest loss is “<Wait>”, at 20.0% of the time (12.6% to 29.2%)" in said
    assert "<Wait>" not in page and "set-classes" not in page


def test_colour_follows_class_unless_it_was_chosen(manager, site):
    briefing = site.observer(ApiStudy(manager.http, CLASSED)).deliver()["briefing"]
    expected = [classes.colour("productive"), "#123456", classes.colour("lost")]
    assert [one["colour"] for one in briefing["activities"]] == [*expected, classes.colour(None)]


def test_a_study_with_no_classes_has_one_invitation_and_gets_suggestions(manager, study):
    study.record(Working=7, Waiting=3)
    page = manager.get(study.url).text
    assert page.count("/settings/classes") == 1 and 'id="classes"' not in page
    assert 'value="lost" checked' in manager.get(f"{study.url}/settings/classes").text


def test_a_completed_study_asks_for_nothing_more(manager, study):
    study.record(Working=7, Waiting=3)
    study.set_status("completed")
    said = manager.read(study.url)
    assert "Completed with 10 observations, before the target was met." in said
    assert "of about" not in said and "more page" not in said


def test_every_starting_set_is_classed():
    for one in starting_sets().values():
        assert {activity.counts_as for activity in one.activities} == set(classes.ALL)
