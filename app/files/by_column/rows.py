"""What `read_observations` does for each row, done for each column."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from app.files.by_column.cells import Cells, firsts, together
from app.files.by_column.timestamps import INSTANT, SKIPPED, UNDATED, Stamps, read_stamps
from app.files.candidates.several_activities import makes_one_look
from app.files.cells.total_words import depends_on_label, is_called_total
from app.files.layouts.base import CellReader
from app.files.layouts.rows import ActivityColumn
from app.files.mapping import Mapping
from app.files.names.spellings import Spellings
from app.files.row_details.day_names import DayNames
from app.files.row_details.same_times import SameTimes
from app.files.row_details.timestamps import Moments
from app.files.tables.columnar import NOTHING, Coded, Codes, Unusual


@dataclass(frozen=True)
class CodedRows:
    """Parallel arrays with one observation at each index. A round may be `NOTHING`."""

    activities: Codes
    rounds: Codes
    stamps: Stamps
    day_names: Coded[str]

    def __len__(self) -> int:
        return len(self.activities)

    def uses(self) -> Counter[int]:
        return Counter(dict(enumerate(np.bincount(self.activities).tolist())))


def suits(mapping: Mapping) -> bool:
    details = mapping.observer_column, mapping.note_column, mapping.rating_column
    plain = mapping.layout == "rows" and mapping.has.one_look_each
    return plain and not (any(details) or mapping.answer_columns or makes_one_look(mapping.read_as))


def read_activities(
    cells: Cells,
    mapping: Mapping,
    layout: ActivityColumn,
    moments: Moments,
    tz: ZoneInfo,
    place: Callable[[str, str | None, int], int],
) -> tuple[Codes, Stamps]:
    """Leaves in `cells` only the rows that count."""
    names = cells.read(mapping.activity_column, lambda *row: layout.activity(*row) or None)
    if any(map(is_called_total, names.values)):
        raise Unusual
    cells.refuse_totals(np.array([*map(depends_on_label, [*names.values, None])])[names.codes])
    named = names.codes != NOTHING
    layout.blank.extend(cells.numbers[~named].tolist())
    cells.keep(named)
    groups = cells.read(mapping.group_column, lambda *row: layout.group(*row) or None)
    stamps = read_stamps(cells.packed, cells.chosen, moments, tz)
    stands = stamps.kinds != SKIPPED
    cells.keep(stands)
    if not stands.any():
        raise Unusual
    name_at, group_at = names.codes[named][stands], groups.codes[stands]
    pairs = name_at * (len(groups.values) + 1) + group_at + 1
    if pairs.max() > len(pairs):
        pairs = np.unique(pairs, return_inverse=True)[1]
    sizes, first, group_names = np.bincount(pairs), firsts(pairs), [*groups.values, None]
    places = np.zeros(len(sizes), np.int64)
    for row in np.sort(first[sizes > 0]).tolist():
        name, group = names.values[name_at[row]], group_names[group_at[row]]
        places[pairs[row]] = place(name, group, int(sizes[pairs[row]]))
    return places[pairs], stamps if stands.all() else Stamps(*(one[stands] for one in stamps))


def read_subjects(
    cells: Cells, column: str | None, reader: CellReader[str], subjects: Spellings
) -> list[tuple[int, int]]:
    """For each spelling, the subject's index and how many rows have it."""
    found = cells.read(column, lambda *row: reader(*row) or None)
    return [(subjects.place(*one), one[1]) for one in zip(found.values, found.sizes(), strict=True)]


def read_rounds(cells: Cells, readers: Sequence[tuple[str | None, CellReader[str]]]) -> Codes:
    parts = [cells.read(column, reader) for column, reader in readers]
    if any("" in part.values for part in parts):
        raise Unusual
    return together([part.codes for part in parts])


def read_days(cells: Cells, days: DayNames, rounds: Codes, stamps: Stamps) -> Coded[str]:
    names = cells.read(days.column, days.name)
    if days.checked:
        named, numbers = names.codes != NOTHING, cells.numbers
        days.unnamed.extend(numbers[~named & (stamps.kinds == UNDATED)].tolist())
        both = named & (rounds != NOTHING)
        day, its_round = names.codes[both], rounds[both]
        days.strayed.extend(numbers[both][day != day[firsts(its_round)[its_round]]].tolist())
    return names


def at_each_time(cells: Cells, times: SameTimes, rows: CodedRows) -> list[int]:
    lone = rows.rounds == NOTHING
    if times.clock_at is None:
        instants = rows.stamps.micros[lone & (rows.stamps.kinds == INSTANT)]
        sizes: list[int] = np.unique(instants, return_counts=True)[1].tolist()
        return sizes
    written = cells.packed.coded(times.clock_at, cells.among(lone))
    clocks = written.judged(lambda cell: cell.strip() or None).codes
    day, clocks = rows.day_names.codes[lone][clocks != NOTHING], clocks[clocks != NOTHING]
    starts = np.flatnonzero(np.diff(clocks, prepend=NOTHING) | np.diff(day, prepend=NOTHING))
    runs: list[int] = np.diff(starts, append=len(clocks)).tolist()
    return runs
