import colorsys
import re

from sqlalchemy import update

from app.results import categories
from app.store.tables import activities
from app.studies import activities as choices
from app.studies import storage
from app.studies.colours import PALETTE
from tests.support.site import ApiStudy

GROUPS = ["Care", "Care", "Paper", "care", "Paper", ""]


def grouped(manager):
    return ApiStudy(manager.http, [{"name": f"A{k}", "group": g} for k, g in enumerate(GROUPS)])


def hue(colour):
    return round(36 * colorsys.rgb_to_hls(*(v / 255 for v in bytes.fromhex(colour[1:])))[0])


def on_tablet(site, study):
    return [one["colour"] for one in site.observer(study).deliver()["briefing"]["activities"]]


def test_a_stored_study_gets_shades_of_its_groups_and_keeps_a_chosen_colour(site, manager):
    study = grouped(manager)
    stored = [*PALETTE[:4], "#123456", PALETTE[5]]
    with site.database.write() as connection:
        for key, colour in zip(study.activities.values(), stored, strict=True):
            connection.execute(update(activities).filter_by(id=key).values(colour=colour))
        charted = [
            one.colour for one in categories.of_activities(storage.load(connection, study.id))
        ]
    study.record(A0=1)
    shown = on_tablet(site, study)
    assert hue(shown[0]) == hue(shown[1]) == hue(shown[3]) != hue(shown[2])
    assert shown[4] == "#123456" and len(set(shown)) == 6 and shown == charted
    swatches = re.findall(r'rx="3" fill="(#\w+)"', manager.get(study.url).text)
    assert swatches == [shown[k] for k in (0, 2, 5, 0, 1, 3, 2, 4, 5)]


def test_saving_the_form_chooses_only_the_colours_that_were_changed(site, manager):
    study = grouped(manager)
    sent = ["#aa00aa", *on_tablet(site, study)[1:4], PALETTE[7], None]
    edits = [
        choices.ActivityEdit(id=key, name=name, group=group, colour=colour)
        for (name, key), group, colour in zip(study.activities.items(), GROUPS, sent, strict=True)
    ]
    with site.database.write() as connection:
        choices.edit_activities(connection, storage.load(connection, study.id), edits, "manager")
    shown = on_tablet(site, study)
    assert hue(shown[1]) == hue(shown[3]) == hue("#aa00aa") and shown[4].lower() == PALETTE[7]
