"""Layouts that write down each look."""

from itertools import groupby

from tests.files.random_sheets.study import Sheet, Total


def rows(random, study):
    words = study.words
    heading, lead, truth = _when(random, study, study.looks)
    with_worker, with_group = random.random() < 0.5, random.random() < 0.25
    heading += [words["worker"]] * with_worker + [words["group"]] * with_group
    careless = random.random() < 0.4
    body = [
        [
            *cells,
            *[look.worker] * with_worker,
            *[look.group] * with_group,
            _retyped(random, look.activity) if careless else look.activity,
        ]
        for cells, look in zip(lead, study.looks, strict=True)
    ]
    truth |= {"layout": "rows", "activity_column": words["activity"]}
    sheet = Sheet([*heading, words["activity"]], body, truth)
    if heading[:1] == [words["date"]]:
        sheet.merged_dates = random.random() < 0.3
        sheet.a_sheet_a_day = random.random() < 0.3
    return sheet


def subjects_across(random, study):
    rounds = [list(looks) for _, looks in groupby(study.looks, lambda look: look[:2])]
    heading, lead, truth = _when(random, study, [looks[0] for looks in rounds], always=True)
    careless = random.random() < 0.3
    body = [
        cells + [_retyped(random, look.activity) if careless else look.activity for look in looks]
        for cells, looks in zip(lead, rounds, strict=True)
    ]
    truth |= {"layout": "subjects_across", "tally_columns": study.workers}
    return Sheet(heading + study.workers, body, truth)


def ticks(random, study):
    heading, lead, truth = _when(random, study, study.looks, always=True)
    marks = random.choice([["x"], ["x", "X"], ["✓"], ["x", "✓", "✔"], [1], ["/"], ["√"], ["○"]])
    body = [
        cells + [random.choice(marks) if name == look.activity else "" for name in study.counts]
        for cells, look in zip(lead, study.looks, strict=True)
    ]
    if random.random() < 0.5:
        label = [study.words["total"], *[""] * (len(heading) - 1)]
        body.append(Total([*label, *study.counts.values()]))
    truth |= {"layout": "ticks", "tally_columns": list(study.counts)}
    return Sheet([*heading, *study.counts], body, truth)


def groups_across(random, study):
    heading, lead, truth = _when(random, study, study.looks, always=True)
    body = [
        cells + [look.activity if group == look.group else "" for group in study.groups]
        for cells, look in zip(lead, study.looks, strict=True)
    ]
    truth |= {"layout": "groups_across", "tally_columns": study.groups}
    return Sheet(heading + study.groups, body, truth)


def _when(random, study, looks, always=False):
    """The columns that say which look a row is: their headings, their cells and the truth."""
    words = study.words
    kinds = [["date", "time"], ["date", "time"], ["number", "time"], ["number", "date", "time"]]
    kinds += [["time"], ["number"], ["date"], ["day", "time"]] + [[]] * (not always)
    parts = random.choice(kinds)
    day = random.choice([lambda day: day, lambda day: f"{day:%d.%m.%Y}", lambda day: f"{day:%D}"])
    clock = random.choice(
        [lambda at: at, lambda at: f"{at:%H:%M}", lambda at: f"{at.hour}.{at.minute:02}"]
    )
    cells = [
        {
            "number": at + 1,
            "day": study.days.index(look.day) + 1,
            "date": day(look.day),
            "time": clock(look.clock),
        }
        for at, look in enumerate(looks)
    ]
    truth = {f"{part}_column": words[part] for part in ("date", "time", "day") if part in parts}
    return [words[part] for part in parts], [[row[p] for p in parts] for row in cells], truth


def _retyped(random, name):
    if random.random() < 0.8:
        return name
    wide = "".join(chr(ord(char) + 0xFEE0) if "!" <= char <= "~" else char for char in name)
    return random.choice([name.lower(), name.upper(), name + ".", f" {name} ", wide])
