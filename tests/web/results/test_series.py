"""A series: repeating a study, matching activities, the trend, and who sees what."""

import io
import math
import re
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from pptx import Presentation
from scipy import optimize, stats

from app.studies import activities, storage
from tests.support.site import ApiStudy, words

CLASSED = (
    {"name": "Working", "counts_as": "productive"},
    {"name": "Walking", "counts_as": "supporting"},
    {"name": "Waiting", "counts_as": "lost"},
)


def observe(study, month, day=2, **counts):
    at = datetime(2026, month, day, 8, tzinfo=UTC)
    names = [name for name, count in counts.items() for _ in range(count)]
    study.send([study.tap(name, at=at + timedelta(seconds=i)) for i, name in enumerate(names)])
    return study


def member(manager, site, listed=CLASSED, title=None, **details):
    return ApiStudy(manager.http, listed, title=title or site, series="A/B", site=site, **details)


def points(person, name="A/B", **query):
    response = person.http.get(f"/api/v1/series/{name}", params=query)
    assert response.status_code == 200, response.text
    return response.json()["studies"]


def shares(person, of):
    return [one["share"] for one in points(person, of=of)]


def repeat(manager, study, **fields):
    return manager.study_at(manager.submit(f"{study.url}/repeat", fields).headers["HX-Redirect"])


def edit(site, study, changes):
    with site.database.write() as connection:
        loaded = storage.load(connection, study.id, lock=True)
        edits = [
            activities.ActivityEdit(**vars(a) | changes.get(a.name, {})) for a in loaded.activities
        ]
        activities.edit_activities(connection, loaded, edits, "test")


def test_the_api_gives_each_studys_own_share_and_limits_oldest_first(manager):
    waiting = member(manager, "York")
    later = observe(member(manager, "Leeds"), 6, Working=30, Waiting=20)
    earlier = observe(observe(member(manager, "Leeds"), 3, Working=20), 3, 5, Waiting=30)
    first, second, third = points(manager, "a/b")
    assert [one["id"] for one in (first, second, third)] == [earlier.id, later.id, waiting.id]
    exact = stats.binomtest(20, 50).proportion_ci()
    assert (first["first_day"], first["last_day"]) == ("2026-03-02", "2026-03-05")
    assert (first["site"], first["n"], first["share"]) == ("Leeds", 50, 0.4)
    assert math.isclose(first["lower"], exact.low) and math.isclose(first["upper"], exact.high)
    assert (third["n"], third["share"], third["first_day"]) == (0, None, None)
    assert shares(manager, "waiting") == shares(manager, "lost") == [0.6, 0.4, None]
    assert manager.http.get("/api/v1/series/A/B?of=Flying").json()["field"] == "of"
    assert manager.http.get("/api/v1/series/Other").status_code == 404


def test_a_repeat_has_the_set_up_and_report_and_both_stand_together(manager):
    first = observe(ApiStudy(manager.http, CLASSED, ["Ann"], weekly_hours=80), 3, Working=5)
    ApiStudy(manager.http, title="Unrelated")
    assert "Series" not in manager.read(f"{first.url}/time") + manager.read("/")
    manager.submit(f"{first.url}/report/compose", client="The client")
    assert "name" in manager.refusal(f"{first.url}/repeat", site="York")
    second = repeat(manager, first, series="Plants", first_site="Leeds", site="York")
    made = second.made
    assert (made["series"], made["site"], made["weekly_hours"]) == ("Plants", "York", 80)
    assert [one["counts_as"] for one in made["activities"]] == ["productive", "supporting", "lost"]
    assert "The client" in manager.read(f"{second.url}/report")
    assert [one["site"] for one in points(manager, "Plants")] == ["Leeds", "York"]
    assert re.search("Series: Plants.*Plants, York.*Line 1.*Unrelated", manager.read("/"))
    copy = manager.study_at(manager.submit(f"{first.url}/copy").headers["HX-Redirect"])
    assert copy.made["series"] is None
    manager.submit(f"{second.url}/series", series="")
    assert len(points(manager, "Plants")) == 1


def test_a_renamed_activity_is_matched_with_its_origin_and_not_with_its_namesake(site, manager):
    first = observe(member(manager, "Leeds"), 3, Working=5, Walking=3, Waiting=2)
    between = repeat(manager, first, title="Between")
    last = observe(repeat(manager, between, title="Last"), 9, Working=5, Walking=1, Waiting=4)
    manager.submit(f"{between.url}/delete", confirm="Between")
    edit(site, last, {"Waiting": {"name": "Held up"}, "Walking": {"name": "Waiting"}})
    assert shares(manager, "Held up") == [0.2, 0.4]
    assert shares(manager, "Walking") == [0.3, 0.1]
    assert "“Held up” is matched with “Waiting” in “Leeds”." in manager.read(f"{last.url}/series")


def test_what_differs_is_named(manager):
    first = observe(member(manager, "Leeds"), 3, Working=5, Walking=3, Waiting=2)
    other = CLASSED[0], {"name": "walking", "counts_as": "productive"}, "Phoning"
    observe(member(manager, "York", other), 3, Working=5, walking=1, Phoning=4)
    assert shares(manager, "Walking") == [0.3, 0.1]
    assert shares(manager, "Phoning") == [None, 0.4]
    page = manager.read(f"{first.url}/series")
    assert "“walking” changes its class: Supporting in “Leeds”; Productive in “York”." in page
    assert "“Waiting” has no match in “York”." in page
    assert "“Phoning” has no match in “Leeds”." in page


def test_activities_merged_in_one_study_are_added_up_in_the_other(manager):
    first = observe(member(manager, "Leeds"), 3, Working=5, Walking=3, Waiting=2)
    second = observe(repeat(manager, first), 6, Working=6, Walking=1, Waiting=3)
    ids = second.activities
    manager.submit(
        f"{second.url}/settings/merge",
        list="activities",
        merge=ids["Walking"],
        into=ids["Waiting"],
        move_figures="yes",
    )
    assert shares(manager, "Waiting") == [0.5, 0.4]
    assert "“Walking + Waiting” in “Leeds”" in manager.read(f"{second.url}/series")
    page = manager.read(f"{second.url}/series", what="class:lost")
    assert "“Walking + Waiting” counts as more than one class in “Leeds”" in page
    assert "changes its class" not in page


def test_a_trend_warns_that_time_of_a_missing_activity_counts_elsewhere(manager):
    first = observe(member(manager, "Leeds"), 3, Working=5, Walking=3, Waiting=2)
    member(manager, "York", CLASSED[:2])
    views = {"what": "class:lost"}, {"what": f"activities:{first.activities['Waiting']}"}
    said = "Not every study has “Walking”"
    assert not any(said in manager.read(f"{first.url}/series", **one) for one in views)
    observe(member(manager, "Leeds", CLASSED[::2], "Later"), 6, Working=5, Waiting=5)
    assert all(said in manager.read(f"{first.url}/series", **one) for one in views)


def test_months_with_no_study_keep_their_place_among_single_days(manager):
    for month, day in ((3, 2), (3, 16), (6, 1)):
        study = observe(member(manager, "Leeds"), month, day, Working=5, Waiting=5)
    labels = re.findall(r">([^<>]* 2026)<", manager.get(f"{study.url}/series/trend.svg").text)
    assert labels[-5:] == ["2 Mar 2026", "16 Mar 2026", "Apr 2026", "May 2026", "1 Jun 2026"]


def test_each_slide_of_a_series_has_its_finding_and_its_warnings(manager):
    first = observe(member(manager, "Leeds"), 3, Working=4, Walking=3, Waiting=3)
    observe(member(manager, "Leeds", title="Later"), 6, Working=6, Walking=2, Waiting=2)
    other = CLASSED[0], {"name": "Walking", "counts_as": "productive"}, CLASSED[2]
    observe(member(manager, "Hull", other), 6, Working=5, Walking=2, Waiting=3)
    manager.submit(f"{first.url}/report/add/series?what=class:productive")
    deck = Presentation(io.BytesIO(manager.http.get(f"{first.api}/slides.pptx").content))
    texts = [
        " ".join(one.text for one in slide.shapes if one.has_text_frame) for slide in deck.slides
    ]
    trend = next(one for one in texts if "between 40.0% and 70.0% of the time in 3 studies" in one)
    sites = next(one for one in texts if "between 60.0% and 70.0% of the time at 2 sites" in one)
    assert "changes its class" in trend and "changes its class" in sites
    assert "relative change" not in trend


def score_limits(x1, n1, x2, n2):
    """Miettinen and Nurminen's, with the likeliest shares found by search and not by formula."""

    def score(ratio):
        def loss(p):
            return -stats.binom.logpmf([x1, x2], [n1, n2], [p, ratio * p]).sum()

        bounds, options = (0, min(1, 1 / ratio)), {"xatol": 1e-9}
        p = optimize.minimize_scalar(loss, bounds=bounds, options=options).x
        variance = ratio**2 * p * (1 - p) / n1 + ratio * p * (1 - ratio * p) / n2
        return (x2 / n2 - ratio * x1 / n1) / math.sqrt(variance * (n1 + n2) / (n1 + n2 - 1))

    z = stats.norm.ppf(0.975)
    return [optimize.brentq(lambda r, z=one: score(r) - z, 0.5, 3) - 1 for one in (z, -z)]


def test_a_sites_change_from_first_to_last_has_two_sided_limits(manager):
    first = observe(member(manager, "Leeds"), 3, Working=40, Waiting=60)
    observe(member(manager, "leeds"), 6, Working=1, Waiting=9)
    observe(member(manager, "Leeds"), 9, Working=60, Waiting=40)
    lower, upper = score_limits(40, 100, 60, 100)
    limits = f"+{math.floor(lower * 1000) / 10}% to +{math.ceil(upper * 1000) / 10}%"
    page = manager.read(f"{first.url}/series")
    assert f"Leeds 40.0% 60.0% +20.0 +50.0% ({limits})" in page and "fewer than five days" in page


def test_a_viewer_sees_only_shared_studies_on_the_page_and_in_the_report(site, manager):
    shared = observe(member(manager, "Leeds"), 3, Working=5, Waiting=5)
    secret = member(manager, "Secret site", (*CLASSED, "Secret work"), "Secret title")
    observe(secret, 6, Working=7, Waiting=3)
    reader = site.account("reader")
    assert reader.http.get("/api/v1/series/A/B").status_code == 404
    manager.submit(f"{shared.url}/viewers", username="reader")
    for what in ("class:productive", f"activities:{secret.activities['Secret work']}"):
        manager.submit(f"{shared.url}/report/add/series?what={what}")
    for url in ("/", *(shared.url + one for one in ("/series", "/series/trend.svg", "/report"))):
        assert "Secret" in manager.get(url).text
        seen = reader.get(url)
        assert seen.status_code == 200 and "Secret" not in seen.text
    assert "Productive over time" in words(seen) and "Series: A/B" in words(seen)
    assert [one["id"] for one in points(reader)] == [shared.id]
    for person, lines in ((manager, {"Leeds", "Secret site"}), (reader, {"Leeds"})):
        deck = Presentation(io.BytesIO(person.http.get(f"{shared.api}/slides.pptx").content))
        charts = [
            one.chart for s in deck.slides for one in s.shapes if getattr(one, "has_chart", 0)
        ]
        drawn = [one for one in charts if one.chart_type.name == "LINE_MARKERS"]
        assert {line.name for line in drawn[0].series} == lines


def test_a_series_shows_the_figures_of_a_studys_own_summary(manager):
    study = manager.study_at(manager.submit("/demo").headers["HX-Redirect"])
    repeat(manager, study, series="A/B")
    own = study.summary()["classes"][0]
    found = points(manager, of=own["name"])[0]
    for name in ("share", "lower", "upper"):
        assert found[name] == pytest.approx(own[name])
    assert "Simulated data: " in manager.read(f"{study.url}/series")


def test_a_crew_study_with_one_run_has_a_share_and_no_limits(manager):
    for count in (1, 3):
        study, run = member(manager, "Leeds", kind="crew", subjects=["Ann"]), str(uuid4())
        names = ["Working"] * count + ["Waiting"] * (4 - count)
        study.send([study.tap(name, "Ann", run_id=run) for name in names])
    assert [(one["share"], one["lower"]) for one in points(manager)] == [(0.25, None), (0.75, None)]
    assert "25.0% 75.0% +50.0 –" in manager.read(f"{study.url}/series")
    manager.submit(f"{study.url}/report/add/series")
    assert "Too few runs for limits" in manager.read(f"{study.url}/report")
