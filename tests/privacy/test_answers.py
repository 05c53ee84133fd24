"""An answer must not tell whose an observation is: the one electrician."""

import io
import random
import re
import zipfile
from collections import Counter
from contextlib import closing

import numpy as np
import pytest
from sqlalchemy import select

from app.observations.anonymity.rare_choices import Kind, Seen, veil_for
from app.store.migrate import open_database
from app.store.observation_tables import corrections
from app.store.restore import restore
from app.studies.questions.model import WITHHELD, Choice, Question
from tests.privacy.attacks import EXPORTS
from tests.privacy.trades import Crew
from tests.support.site import ApiStudy, running_site

ONE_ELECTRICIAN = {"Trade": "FFFFPPPE"}
# With the person who would be singled out.
CREWS = {
    "the one electrician": (ONE_ELECTRICIAN, 7),
    "all but the one": ({"Trade": "FFFFE"}, 4),
    "the one painter in the hall": ({"Trade": "FFFPPPP", "Place": "HHHHYYY"}, 3),
    "the one whom no choice fits": ({"Trade": "FFFPPP-"}, 6),
    "the one with both tools": ({"Tool": ["D", "D", "D", "S", "S", "S", "DS"]}, 6),
    "the one with no tool": ({"Tool": ["D", "D", "D", ""]}, 3),
}


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answers")
    with running_site(f"sqlite:///{folder / 'site.db'}", folder) as site:
        yield site, site.account("manager")


@pytest.mark.parametrize("name", CREWS)
def test_the_attacks_succeed_on_a_named_study_and_fail_once_it_is_anonymous(place, name):
    answers, target = CREWS[name]
    for asked in ("each_time", "of_subject"):
        crew = Crew(*place, answers, asked, anonymous=False).walk(10)
        assert target in crew.singled_out(crew.counts_in_exports())
        assert target in crew.singled_out(crew.counts_in_the_list())
        crew.manager.submit(f"{crew.study.url}/anonymous")
        assert crew.walk(2).known_to_the_manager() == []
    assert crew.singled_out(crew.counts_in_the_file()) == []


def test_a_rare_trade_of_a_subject_is_in_neither_the_file_nor_a_backup(
    site, administrator, tmp_path
):
    crew = Crew(site, administrator, ONE_ELECTRICIAN, "of_subject").walk()
    # A program that names the trade itself gets no further.
    crew.asked = "each_time"
    crew.study.send(crew.taps())
    assert crew.table(by=crew.id_of("Trade")) == {
        "Trade F": dict.fromkeys(crew.tasks[:4], 5),
        "Withheld": dict.fromkeys(crew.tasks[4:], 5),
    }
    assert crew.table(of=crew.id_of("Trade")) == {None: {"Trade F": 20, "Withheld": 20}}
    copy = f"sqlite:///{tmp_path / 'copy.db'}"
    restore(copy, io.BytesIO(administrator.get("/admin/backup").content))
    with closing(open_database(copy)) as restored:
        assert crew.singled_out(crew.counts_in_the_file(), crew.counts_in_the_file(restored)) == []


@pytest.mark.parametrize("asked", ["each_time", "until_changed", "of_subject"])
def test_two_trades_of_ten_keep_their_cross_table(place, asked):
    crew = Crew(*place, {"Trade": "F" * 10 + "P" * 10}, asked).walk(3)
    # A round that comes in parts is shuffled and stored again.
    taps = crew.taps()
    crew.study.send(taps[::2])
    crew.study.send(taps[1::2])
    fitters, painters = (dict.fromkeys(some, 4) for some in (crew.tasks[:10], crew.tasks[10:]))
    assert crew.table(by=crew.id_of("Trade")) == {"Trade F": fitters, "Trade P": painters}
    assert crew.table(choice_id=crew.ids["Trade P"]) == {None: painters}


def test_a_missed_answer_costs_no_choice_and_nor_do_subjects_seen_outside_rounds(place):
    crew = Crew(*place, {"Trade": "FFFFPPPP"}).walk()
    first, *rest = crew.taps()
    crew.tablet.deliver(first | {"answers": None}, *rest)
    assert list(crew.table(by=crew.id_of("Trade"))) == ["Trade F", "Trade P", None]
    crew = Crew(*place, {"Trade": "FFFFPPPP"}, "of_subject")
    crew.study.send([tap | {"round_id": None} for _ in range(4) for tap in crew.taps()])
    assert list(crew.table(by=crew.id_of("Trade"))) == ["Trade F", "Trade P"]


def test_a_question_s_own_shares_stay_until_a_void_could_tell_a_row_s_answer(place):
    crew = Crew(*place, ONE_ELECTRICIAN, "until_changed").walk(12)
    trade = crew.id_of("Trade")
    assert crew.table(of=trade) == {None: {"Trade E": 12, "Trade F": 48, "Trade P": 36}}
    alone = crew.table(of=trade, activity_id=crew.study.activities["Task 7"])
    assert alone == {None: {"Trade F": 0, "Withheld": 12}}
    assert "Withheld" in crew.ask(choice_id=crew.ids["Trade E"]).json()["detail"]
    row = next(one for one in crew.study.rows() if one["activity"] == "Task 7")
    url = f"{crew.study.url}/observations/{row['id']}/status"
    crew.manager.submit(url, change="void", reason="x")
    assert crew.table(of=trade) == {None: {"Trade F": 48, "Withheld": 47}}


def test_the_shares_of_a_question_for_one_activity_would_tell_the_activity(place):
    crew = Crew(*place, {"Trade": "-------E"}, only_if=["Task 7"]).walk()
    assert crew.table(of=crew.id_of("Trade")) == {None: {"Withheld": 4}}


def test_neither_typed_lines_nor_one_odd_round_make_a_crowd_of_one_person(place):
    crew = Crew(*place, ONE_ELECTRICIAN).walk(10)
    crew.answers = {"Trade": "EEEEEEEE"}
    crew.walk(1).study.send([tap for _ in range(10) for tap in crew.taps()])
    assert "Trade E" not in crew.table(by=crew.id_of("Trade"))


def test_a_subject_cannot_be_moved_to_another_trade_or_be_left_as_the_last_of_one(place):
    crew = Crew(*place, {"Trade": "FFFFEEE"}, "of_subject").walk()
    url, keys = f"{crew.study.url}/subjects", list(crew.study.subjects.values())

    def form(at, **more):
        fields = {"id": keys[at], "name": crew.people[at], **more}
        return {f"subject.{keys[at]}.{name}": value for name, value in fields.items()}

    moved = {
        f"subject.{keys[0]}.id": keys[0],
        f"subject.{keys[0]}.{crew.id_of('Trade')}": crew.ids["Trade E"],
    }
    assert "cannot be changed" in crew.manager.refusal(f"{url}/answers", moved)
    crew.manager.submit(url, form(4, retired="on") | form(5, retired="on"))
    crew.walk(places=[0, 1, 2, 3, 6])
    groups = [*crew.counts_in_the_file(), *crew.counts_in_exports()]
    groups += crew.table(by=crew.id_of("Trade")).values()
    assert min(map(len, groups)) >= 3


def test_no_page_puts_the_one_electrician_beside_a_task(place):
    crew = Crew(*place, ONE_ELECTRICIAN, anonymous=False).walk(10)
    study, manager, trade = crew.study, crew.manager, crew.id_of("Trade")
    key = next(one["id"] for one in study.rows() if one["activity"] == "Task 7")
    own, task = f"{study.url}/observations/{key}", study.activities["Task 7"]
    change = {"activity_id": task, "reason": "x"}
    for choice in ("Trade P", "Trade E"):
        manager.submit(own, change | {f"answer.{trade}": crew.ids[choice]})
    assert "Trade E" in study.csv("corrections")
    manager.submit(f"{study.url}/anonymous")
    assert "Withheld" in manager.read(own)
    shown = [
        manager.get(url).text for url in (own, f"{study.url}/observations", f"{study.url}/pages")
    ]
    book = zipfile.ZipFile(io.BytesIO(manager.get(f"{study.url}/workbook.xlsx").content))
    # The sheet of the question's own shares names the trade, and no task.
    shown += [sheet for name in book.namelist() if "Task" in (sheet := book.read(name).decode())]
    with crew.site.database.read() as connection:
        kept = select(corrections.c.after).where(corrections.c.study_id == study.id)
        assert connection.scalars(kept).all() == [{}, {}]
    assert not [one for one in (*shown, *map(study.csv, EXPORTS)) if "Trade E" in one]
    # Were a wrong guess refused in other words than the right one, guessing would tell.
    guesses = {manager.refusal(own, change | {f"answer.{trade}": one}) for one in crew.ids.values()}
    assert len(guesses) == 1
    for tab in ("time", "report"):
        said = manager.read(f"{study.url}/{tab}", by=trade)
        crossed = said.partition("Shares by “Trade”")[2].partition("Read along a row")[0]
        assert re.findall(r"(Trade \w|Withheld) (\d+)", crossed)[:2] == [
            ("Trade F", "40"),
            ("Withheld", "40"),
        ]
        assert "Trade E" not in crossed


def test_an_imported_trade_is_withheld_unless_its_rounds_show_several_people(place):
    _site, manager = place
    lines = [
        f"Task {at},Person {at},{number},{trade}"
        for number in range(4)
        for at, trade in enumerate(ONE_ELECTRICIAN["Trade"])
    ]
    for rounds, expected in (("round", {"F": 16, "(withheld)": 16}), ("", {"(withheld)": 32})):
        content = "\n".join(["activity,subject,round,trade", *lines]).encode()
        made = manager.import_file(
            content,
            anonymous="on",
            round_columns=rounds and f"={rounds}",
            answers=["question_columns=trade"],
        )
        assert (
            Counter(row["one_of:trade"] for row in manager.study_at(made["url"]).rows()) == expected
        )


def test_settings_warns_of_a_rare_trade_only(place):
    for trades, warned in (("FFFFPPPE", True), ("FFFPPP-", True), ("FFFPPP", False)):
        crew = Crew(*place, {"Trade": trades}, "of_subject")
        said = crew.manager.read(f"{crew.study.url}/settings")
        assert ("Too few subjects share some answers to “Trade”" in said) == warned


def test_a_count_study_cannot_be_made_anonymous(place):
    _site, manager = place
    study = ApiStudy(manager.http, subjects=["Hall"], kind="count")
    assert "count study" in manager.refusal(f"{study.url}/anonymous")
    assert not manager.http.get(study.api).json()["anonymous"]


def test_every_combination_that_is_shown_is_shared_by_three_in_random_crews():
    chance = random.Random(14)
    questions = [
        Question(key, "Q", tuple(Choice(10 * key + at, "c") for at in range(3)), any_of=key == 3)
        for key in (1, 2, 3)
    ]
    kept = 0
    for _ in range(150):
        crew = [
            {
                one.id: tuple(sorted({*chance.choices(list(one.choice_names), (9, 4, 1), k=k)}))
                for one in questions
                if (k := chance.choice([0, 1, 1, 2]) if one.any_of else 1) or chance.random() < 0.9
            }
            for _ in range(chance.randrange(3, 60))
        ]
        ones = np.ones(len(crew), dtype=np.int64)
        seen = Seen(np.arange(len(crew)), ones, ones, ones > 0)
        veil = veil_for(questions, [Kind(one) for one in crew], seen)
        shown = Counter(tuple(sorted(veil.over(one).items())) for one in crew)
        assert min(shown.values()) >= 3
        kept += any(WITHHELD not in dict(one)[1] for one in shown)
    assert kept > 100
