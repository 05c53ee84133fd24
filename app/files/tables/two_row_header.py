"""Joins a header of two rows, such as groups over their activities or "Day" over 1, 2 and 3."""

from collections.abc import Sequence

from app.files.tables.delimited import Record


def join_tiers(top: Sequence[Record], at: int) -> tuple[int, list[str]] | None:
    """The lower row's place and the headings, if the row found at `at` is in or under such a pair.

    >>> rows = [["Day", "Work", "", "Sum"], ["", "Cut", "Sew", ""], ["1", "4", "5", "9"]]
    >>> join_tiers(list(enumerate(rows)), 0)
    (1, ['Day', 'Cut', 'Sew', 'Sum'])
    """
    for place in range(max(0, at - 2), min(at + 1, len(top) - 2)):
        if top[place + 1][0] != top[place][0] + 1:
            continue
        rows = [[cell.strip() for cell in cells] for _number, cells in top[place:]]
        width = max(map(len, rows))
        upper, lower, *body = (row + [""] * (width - len(row)) for row in rows)
        # The row that was found under such a pair must be data, not the true header.
        if _are_tiers(upper, lower, body) and (place + 2 > at or any(map(str.isdecimal, body[0]))):
            return place + 1, [low or up for up, low in zip(upper, lower, strict=True)]
    return None


def _are_tiers(upper: list[str], lower: list[str], body: list[list[str]]) -> bool:
    named = [at for at, cell in enumerate(lower) if cell]
    if len(named) < 2 or not any(upper[: named[0]]) or not any(body[0][: named[0]]):
        return False
    spans = upper[named[0]] and not upper[named[1]] and named[1] == named[0] + 1
    if not spans or any(cell.endswith(":") or cell[:1].isdecimal() for cell in upper):
        return False
    headings = [lower[at] for at in named]
    if all(map(str.isdecimal, headings)):
        return headings == [str(day + 1) for day in range(len(headings))]
    return not any(row[at] == lower[at] for row in body for at in named)
