"""Layouts that write down counts, with their totals and subtotals."""

from tests.files.random_sheets.study import Sheet, Total


def counts(random, study):
    words = study.words
    sheet = _activities_down(random, study, [words["count"]], lambda name: [study.counts[name]])
    if random.random() < 0.3:
        sheet.heading.append("%")
        for row in sheet.rows:
            row.append(f"{row[-1] / len(study.looks):.1%}")
    sheet.truth |= {"layout": "counts", "count_column": words["count"]}
    return sheet


def strokes(random, study):
    words, stroke = study.words, random.choice("||/I")

    def drawn(count):
        return " ".join(stroke * min(5, count - at) for at in range(0, count, 5))

    body = [[name, drawn(count)] for name, count in study.counts.items()]
    if random.random() < 0.3:
        body.append(Total([words["total"], len(study.looks)]))
    truth = {
        "layout": "counts",
        "activity_column": words["activity"],
        "count_column": words["count"],
    }
    return Sheet([words["activity"], words["count"]], body, truth)


def dated_counts(random, study):
    words, body = study.words, []
    subtotals = random.random() < 0.5
    for day in study.days:
        seen = {name: study.count(day=day, activity=name) for name in study.counts}
        body += [[day, name, count] for name, count in seen.items() if count]
        if subtotals:
            body.append(Total([random.choice([day, ""]), words["subtotal"], sum(seen.values())]))
    if random.random() < 0.5:
        body.append(Total(["", words["total"], len(study.looks)]))
    truth = {f"{part}_column": words[part] for part in ("date", "activity", "count")}
    heading = [words["date"], words["activity"], words["count"]]
    return Sheet(heading, body, truth | {"layout": "counts"})


def days_across(random, study):
    days = [str(label) for label in _day_labels(random, study)[1]]
    summed = random.random() < 0.6

    def counted(name):
        daily = [study.count(day=day, activity=name) for day in study.days]
        return daily + [sum(daily)] * summed

    sheet = _activities_down(random, study, days + [study.words["total"]] * summed, counted)
    sheet.truth |= {"layout": "days_across", "tally_columns": days}
    return sheet


def tallies(random, study):
    words = study.words
    part, labels = _day_labels(random, study)
    columns = []
    subtotals = random.random() < 0.3
    for group in study.groups:
        names = [name for name in study.counts if study.group_of[name] == group]
        columns += [(name, {"activity": name}) for name in names]
        if subtotals and len(names) > 1:
            columns.append((group, {"group": group}))
    if random.random() < 0.6:
        columns.insert(random.choice([0, *[len(columns)] * 4]), (words["total"], {}))
    zero = random.choice([0, 0, ""])
    body = [
        [label, *(study.count(day=day, **wanted) or zero for _, wanted in columns)]
        for label, day in zip(labels, study.days, strict=True)
    ]
    if random.random() < 0.6:
        label = random.choice([words["total"], words["total"], ""])
        body.append(Total([label, *(study.count(**wanted) for _, wanted in columns)]))
    truth = {
        "layout": "tallies",
        "tally_columns": list(study.counts),
        f"{part}_column": words[part],
    }
    return Sheet([words[part], *(name for name, _ in columns)], body, truth)


def _day_labels(random, study):
    numbers = range(1, len(study.days) + 1)
    weekdays = study.language.weekdays[: len(study.days)]
    return random.choice([("day", list(numbers)), ("day", weekdays), ("date", study.days)])


def _activities_down(random, study, headings, counted):
    words, body = study.words, []
    subtotals = random.choice([None, None, "below", "below", "named", "above"])
    numbered = random.random() < 0.25

    def total(label, names):
        sums = map(sum, zip(*map(counted, names), strict=True))
        return Total([*[""] * numbered, label, *sums])

    for group in study.groups:
        names = [name for name in study.counts if study.group_of[name] == group]
        block = [
            [*[list(study.counts).index(name) + 1] * numbered, name, *counted(name)]
            for name in names
        ]
        if subtotals and len(names) > 1:
            label = {"below": words["subtotal"], "named": f"{group} {words['total']}"}
            at = 0 if subtotals == "above" else len(block)
            block.insert(at, total(label.get(subtotals, group), names))
        body += block
    if random.random() < 0.7:
        body.insert(random.choice([0, *[len(body)] * 7]), total(words["total"], study.counts))
    heading = [*[words["number"]] * numbered, words["activity"], *headings]
    return Sheet(heading, body, {"activity_column": words["activity"]})
