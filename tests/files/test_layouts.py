"""Each layout is told by its shape, in any language, and what is no sample is refused."""

import pickle
from collections import Counter
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from app.errors import Invalid
from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table

SHEETS = Path(__file__).parent / "sheets"


def read(content, **mapping):
    """Rows are separated by " / "."""
    is_file = content.endswith(".csv")
    data = (SHEETS / content).read_bytes() if is_file else content.replace(" / ", "\n").encode()
    return read_observations(read_table(data), Mapping(**mapping), ZoneInfo("UTC"))


def counts(reading):
    found = Counter(dict.fromkeys((name for name, _group in reading.activities), 0))
    for row in reading.rows:
        found[reading.activities[row.activity][0]] += row.count
    return " ".join(f"{name}={count}" for name, count in sorted(found.items()))


def per(reading, field):
    found = Counter()
    for row in reading.rows:
        found[getattr(row, field)] += row.count
    return dict(found)


READ = {
    "subjects_across": {
        "Time,Worker 1,Worker 2 / 8:00,A,C / 9:00,B,C": "A=1 B=1 C=2",
        "workers-across.csv": "Travel=1 Wait=4 Work=6",
        "Jam,Budi,Siti,Agus / 08:10,K,K,T / 08:40,T,K, / 09:00,K,K,K": "K=6 T=2",
        "Nr,Kran 1,Kran 2,Kran 3 / 1,A,A,C / 2,B,A,C / 3,A,B,C / Summe,3,3,3": "A=4 B=2 C=3",
        "Time,Operator,Helper,Driver / 8:10,W,I,W / 8:30,I,I,W / 9:00,W,W,I": "I=4 W=5",
        "Time,M1,M2,Notes / 8:10,Run,Off,jam / 8:30,Off,Run, /  / Key:,Off = down": "Off=2 Run=2",
    },
    "rounds_across": {
        "Pekerja,08:10,08:40,09:05 / Budi,K,K,T / Siti,T,,K": "K=3 T=2",
        "Name,Round 1,Round 2 / Ann,Work,Wait / Bo,Wait,Wait": "Wait=3 Work=1",
        "Machine,1,2,3 / Saw,Run,Off,Run / Mill,Off,Run,Run": "Off=2 Run=4",
    },
    "ticks": {
        "Time,A,B / 8:04,○,× / 8:30,×,○ / 9:10,○,×": "A=2 B=1",
        "ticks.csv": "Down=1 Running=4 Set-up=1",
        "Zeit,Läuft,Steht,Rüsten / 8:04,1,, / 8:30,,1, / 9:10,1,,": "Läuft=2 Rüsten=0 Steht=1",
        "No,A,B / 1,1,0 / 2,0,1 / 3,1,0 / 4,1,0 / Jumlah,3,1": "A=3 B=1",
        "Time,Machine,Manual,Total / 8:04,x,,1 / 8:30,,x,1 / 9:10,✔️,,1": "Machine=2 Manual=1",
        "Jam,Nama,A,B / 8:04,Budi,v, / 8:30,Siti,,v / 9:10,Budi,v,": "A=2 B=1",
        "Time,A,B / 8:04,TRUE,FALSE / 8:30,FALSE,TRUE / 9:10,TRUE,FALSE": "A=2 B=1",
    },
    "counts": {
        "strokes.csv": "Grinding=3 Waiting=2 Welding=8",
        "作业,次数 / 操作,正正下 / 等待,正一 / 搬运,卌": "搬运=5 操作=13 等待=6",
        "Kegiatan,Turus / Las,IIII III / Tunggu,I / Jalan,ll": "Jalan=2 Las=7 Tunggu=1",
        "Activity,Count,Minutes / A,3,45 / B,9,2 / C,4,20": "A=3 B=9 C=4",
    },
    "tallies": {
        "indonesian-tallies.csv": "Non produktif=22 Produktif=86",
        "Hari,Kerja,Diam,Jumlah / 4,29,7,36 / 5,31,6,37": "Diam=13 Kerja=60",
        "Day,Work,Idle / Mon,||||/ ||,II / Tue,///,I": "Idle=3 Work=10",
        "Tag,Arbeit,Pause,Alle / Mo,9,3,12 / Di,8,6,14 / Mi,7,1,8": "Arbeit=24 Pause=10",
    },
    "days_across": {
        "Activity,Mon 2 Mar,Tue 3 Mar / A,22,25 / B,11,9": "A=47 B=20",
        "days-across.csv": "Packing=34 Picking=66 Waiting=20",
        "Kegiatan,Senin,Selasa,Jumlah / Las,9,8,17 / Tunggu,2,4,6 / Jumlah,11,12,23": (
            "Las=17 Tunggu=6"
        ),
        "作业,周一,周二 / 操作,9,8 / 等待,2,": "操作=17 等待=2",
        "Activity,1,2,3 / A,9,8,1 / B,2,4,7": "A=18 B=13",
        "Activity,Day 1,Day 2 / A,|||,|| / B,|,": "A=5 B=1",
    },
    "subject_counts": {"Activity,Worker 1,Worker 2 / A,9,8 / B,2,4": "A=17 B=6"},
    "counts_across": {
        "Tätigkeit,Früh,Spät,Alle / A,9,8,17 / B,2,4,6": "A=17 B=6",
        "Activity,Shift 1,Shift 2 / A,9,8 / B,2,4": "A=17 B=6",
    },
    "groups_across": {
        "activity-over-columns.csv": "Carrying=1 Laying brick=2 No material=1 Pointing=1",
        "Zeit,Haupt,Neben,Anm / 8:00,A,,gut / 8:30,,B, / 9:00,A,,": "A=2 B=1",
    },
    "rows": {
        "Time,Activity,Age / 8:00,A,34 / 8:10,B,51 / 8:30,A,29": "A=2 B=1",
        "Jam,Kegiatan,Usia Pekerja / 8:00,A,34 / 8:10,B,51 / 8:30,A,29": "A=2 B=1",
        "Hari,Kegiatan / 1,A / 1,B / 1,A / 2,A / 2,A / 3,B": "A=4 B=2",
        "Worker,Activity,Nivå / Ann,A,3 / Bo,A,1 / Ann,B,2 / Ann,A,5": "A=3 B=1",
        "Activity,Kode / A,7 / B,3 / A,7 / A,7 / B,3": "A=3 B=2",
        "Activity,Ward / I,II / I,III / W,I / I,II": "I=3 W=1",
        "Start,End,Activity / 8:00,8:15,A / 8:15,8:30,B / 8:30,8:45,A": "A=2 B=1",
        "Asked,Answered,Activity / 8:00,8:02,A / 9:15,9:16,B / 11:30,11:34,A": "A=2 B=1",
        "Time,Who,Activity / 8:00,Ann,A / 8:00,Bo,A / 9:00,Ann,B / 9:00,Bo,B": "A=2 B=2",
        "Time,Activity / 00:10,A / 00:40,B / 01:05,A": "A=2 B=1",
        "Activity,Status / A,Working / B,Idle / A,Working": "A=2 B=1",
        "Activity,Previous / A,B / B,A / A,B": "A=2 B=1",
    },
}


@pytest.mark.parametrize(
    ("layout", "content"), [(layout, one) for layout, sheets in READ.items() for one in sheets]
)
def test_a_sheet_is_read_by_its_shape_with_no_question(layout, content):
    reading = read(content)
    assert (reading.mapping.layout, counts(reading)) == (layout, READ[layout][content])
    assert read(content, **reading.mapping.model_dump()).rows == reading.rows


def test_subjects_across_keep_their_rounds_and_subjects():
    reading = read("workers-across.csv")
    assert reading.subjects == ["Worker 1", "Worker 2", "Worker 3"]
    assert list(per(reading, "round_key").values()) == [3, 3, 3, 2]
    assert per(reading, "subject") == {0: 4, 1: 3, 2: 4} and not any(r.tally for r in reading.rows)


def test_rounds_across_take_their_times_from_the_headings_and_their_dates_from_the_rows():
    reading = read(
        "Date,Who,08:10,09:30 / 2026-03-02,Ann,W,I / 2026-03-02,Bo,I,W / 2026-03-03,Ann,W,"
    )
    assert reading.subjects == ["Ann", "Bo"] and len(per(reading, "round_key")) == 3
    assert per(reading, "observed_at") == {
        datetime(2026, 3, 2, 8, 10, tzinfo=UTC): 2,
        datetime(2026, 3, 2, 9, 30, tzinfo=UTC): 2,
        datetime(2026, 3, 3, 8, 10, tzinfo=UTC): 1,
    }


def test_a_tick_is_one_observation_at_its_time():
    reading = read("When,A,B / 2026-03-02 08:04,x, / 2026-03-02 09:00,, / 2026-03-02 09:15,,x")
    assert [(row.tally, row.observed_at.hour) for row in reading.rows] == [(False, 8), (False, 9)]
    assert reading.blank_rows == 1


def test_days_subjects_and_groups_across_are_kept():
    assert per(read("days-across.csv"), "day_name") == {"Mon": 40, "Tue": 40, "Wed": 40}
    dated = read("Activity,12/03/2026,13/03/2026 / A,9,8 / B,2,4")
    assert per(dated, "day") == {date(2026, 3, 12): 11, date(2026, 3, 13): 12}
    assert read("Activity,Worker 1,Worker 2 / A,9,8 / B,2,4").subjects == ["Worker 1", "Worker 2"]
    assert dict(read("activity-over-columns.csv").activities)["No material"] == "Delay"


def test_a_notice_says_how_strokes_were_counted():
    assert any("each stroke or tick as one" in one for one in read("strokes.csv").notices)
    assert any("||||/ is five" in one for one in read("Activity,Tally / A,||||/").notices)


@pytest.mark.parametrize(
    ("content", "answer", "right"),
    [
        ("unused-count.csv", {"layout": "counts"}, "Formwork=22 Waiting=8"),
        ("unused-count.csv", {"layout": "rows"}, "Formwork=2 Waiting=2"),
        (
            "Hari,Kegiatan,Org / 1,A,32 / 1,B,23 / 2,A,30 / 2,B,25",
            {"layout": "counts"},
            "A=62 B=48",
        ),
        ("Time,Activity,Org / 8:00,A,3 / 8:20,A,1 / 9:00,B,4", {"layout": "counts"}, "A=4 B=4"),
        ("Time,A,B / 8:00,x, / 8:20,x,x / 9:00,,x", {"read_as": ["each"]}, "A=2 B=2"),
        ("Time,Plan,Real / 8:00,A,B / 9:00,B,A", {"layout": "subjects_across"}, "A=2 B=2"),
        (
            "Time,W1,W2 / 8:00,1,2 / 8:30,3,1 / 9:00,1,1",
            {"layout": "subjects_across"},
            "1=4 2=1 3=1",
        ),
        ("Activity,Mon,Tue,Wde,Thu / A,1,2,3,9 / B,4,5,6,1", {"tally_columns": ["Mon"]}, "A=1 B=4"),
        ("Activity,03/04/2026,05/04/2026 / A,1,2 / B,4,5", {"date_order": "dmy"}, "A=3 B=9"),
        (
            "Activity,Lage / Formwork,Working / Formwork,Idle / Rebar,Working",
            {"activity_column": "Lage"},
            "Idle=1 Working=2",
        ),
        ("Tätigkeit;Striche / A;III / B;II / C;I", {"layout": "counts"}, "A=3 B=2 C=1"),
        ("Tag,A,B,C / Mo,III,I,II / Di,II,II,I", {"layout": "tallies"}, "A=5 B=3 C=3"),
        ("Time,A,B / 8:00,x,x / 8:10,x,x / 8:30,x,", {"read_as": ["each"]}, "A=3 B=2"),
        ("Activity,Minutes / A,45 / B,2 / A,30", {"layout": "rows"}, "A=2 B=1"),
    ],
)
def test_what_the_shape_leaves_open_is_one_question(content, answer, right):
    with pytest.raises(Question) as asked:
        read(content)
    assert [asked.value.field] == list(answer)
    assert pickle.loads(pickle.dumps(asked.value)).choices == asked.value.choices
    assert counts(read(content, **answer)) == right


@pytest.mark.parametrize(
    ("content", "certain"),
    [
        ("durations.csv", True),
        ("start-stop-events.csv", True),
        (
            "Tgl,Apa,Dari,Ke / 2.3.26,A,8:00,8:45 / 2.3.26,B,8:45,8:47 / 2.3.26,A,8:47,9:40",
            True,
        ),
        ("Co,Od,Ile / A,8:00,45 / B,8:45,2 / A,8:47,53 / B,9:40,5", True),
        ("Mikä,Alku,Loppu / A,0,410.5 / B,410.5,422 / A,422,900 / B,900,910", True),
        ("Mikä,Alku,Loppu / A,8:00,8:45 / B,11:00,11:20 / A,15:00,15:12", False),
        ("Mikä,Kesto / A,0:45 / B,0:02 / A,0:53 / B,0:04", False),
        ("Tätigkeit,Zeit (min) / A,45 / B,2 / A,53", False),
        ("Activity,Took / A,45 min / B,2 min / A,1 h 5 min", False),
        ("t,Mikä,Tila / 0,A,alkaa / 41,A,loppuu / 41,B,alkaa / 50,B,loppuu", False),
    ],
)
def test_a_log_is_refused_with_the_reason(content, certain):
    with pytest.raises(Invalid, match="not shares of time") as refused:
        read(content)
    assert refused.value.field == ("read_as" if certain else "layout")
    if certain:
        with pytest.raises(Invalid, match="not shares of time"):
            read(content, layout="rows")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Time,Main,Side / 8:00,A, / 8:10,,B / 8:20,A,B / 8:30,A,", "Row 4 has an activity under"),
        ("Activity,Tally / A,||||- / B,||", "crossed strokes"),
        ("Time,A,B / 8:00,x, / 8:10,?, / 8:20,x, / 8:30,,x / 8:40,x,", "Row 3.*is not a tick"),
    ],
)
def test_a_cell_that_breaks_the_layout_is_named(content, words):
    with pytest.raises(Invalid, match=words):
        read(content)
