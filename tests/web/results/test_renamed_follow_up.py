import pytest
from sqlalchemy import MetaData, Text, insert, select

from app.store.migrate import open_database, upgrade
from app.store.tables import metadata
from tests.support.site import ApiStudy
from tests.web.results.test_before_after import GOAL, observe
from tests.web.studies.test_merging import YES, merging


def rename(manager, study, old, name, group=""):
    key = study.activities[old]
    row = {"id": key, "name": name, "group": group}
    manager.submit(f"{study.url}/activities", {f"activity.{key}.{k}": v for k, v in row.items()})


def pair(manager, what):
    study = ApiStudy(manager.http, ["Working", {"name": "Waiting", "group": "Lost"}, "Idle"])
    observe(study, [20, 21, 19, 20, 20], 50)
    made = manager.submit(f"{study.url}/compare/follow-up", GOAL | {"what": what})
    twin = manager.study_at(made.headers["HX-Redirect"])
    observe(twin, [10, 12, 9, 11, 8], 100, first=7)
    return study, twin


@pytest.mark.parametrize("what", ["activity:waiting", "group:lost"])
def test_the_verdict_outlasts_renaming_in_either_study(manager, what):
    study, twin = pair(manager, what)
    rename(manager, study, "Waiting", "Held up", "Losses")
    rename(manager, twin, "Waiting", "Blocked", "Waste")
    # The old name now means something else.
    rename(manager, twin, "Idle", "Waiting", "Lost")
    for one in (study, twin):
        said = manager.read(f"{one.url}/compare")
        assert "changed by −75.0%" in said and "another goal" not in said
    assert "Goal met" in manager.read(f"{twin.url}/report")


def test_what_is_merged_in_one_study_is_added_up_in_the_other(manager):
    study, twin = pair(manager, "activity:waiting")
    manager.submit(*merging(twin, "Waiting", "Idle"), **YES)
    said = manager.read(f"{study.url}/compare")
    assert "Waiting + Idle changed by −75.0%" in said


def test_a_released_plan_finds_its_activity_though_that_was_renamed_since(tmp_path):
    database = open_database(f"sqlite:///{tmp_path / 'old.db'}")
    with database.write() as connection:
        stored = _tables_of_format_3(connection)

        def add(table, **values):
            required = (one for one in stored[table].c if not one.nullable and one.name != "id")
            blank = {one.name: "" if isinstance(one.type, Text) else 0 for one in required}
            connection.execute(insert(stored[table]).values(blank | values))

        add("studies", id=1)
        add("studies", id=2, created_at=5, follow_up={"before_id": 1, "what": "activity:waiting"})
        for key, study, name in (
            (1, 1, "Work"),
            (2, 1, "Held up"),
            (3, 2, "Work"),
            (4, 2, "Waiting"),
        ):
            add("activities", id=key, study_id=study, name=name)
        facts = {"old_name": "Waiting", "name": "Held up"}
        add("events", study_id=1, made_at=6, kind="renamed_activity", facts=facts)
        upgrade(connection)
        plans = stored["studies"].c
        plan = connection.scalar(select(plans.follow_up).where(plans.id == 2))
    database.close()
    assert (plan["what_id"], plan["twins"]) == ("activities:2", [[1, 3], [2, 4]])


def _tables_of_format_3(connection):
    metadata.drop_all(connection)
    connection.exec_driver_sql("DROP TABLE alembic_version")
    upgrade(connection, "0003")
    stored = MetaData()
    stored.reflect(connection)
    return stored.tables
