"""What people write above and below a table."""

from tests.files.random_sheets.study import Remark


def add_remarks(random, study, sheet):
    words, width = study.words, len(sheet.heading)
    if random.random() < 0.35:
        # Over one column, only a gap tells a title from a heading that no word list has.
        sheet.above = [Remark([words["title"]]), *[Remark()] * random.randint(width == 1, 1)]
    legend = [f"{name} = {study.group_of[name]}" for name in list(study.counts)[:3]]
    footers = [
        [[f"{words['key']}:"], *([line] for line in legend)],
        [[f"{words['signed']}: ________"]],
        [[f"* {words['note']}"]],
    ]
    if width > 1:
        footers.append([[f"{words['key']}:", legend[0]], *(["", line] for line in legend[1:])])
        footers.append([[f"{words['signed']}:", "________"]])
    for footer in random.sample(footers, random.choice([0, 0, 1, 1, 2])):
        gap = [[]] * (random.random() < 0.8)
        sheet.rows += map(Remark, gap + footer)
