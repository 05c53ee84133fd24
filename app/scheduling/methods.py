"""Where the rounds of one shift fall among its working seconds, numbered 0 … length − 1.

Every method takes an `entry` in the same range. If that is uniform, every second is equally likely
to get a round. No round comes before second min(gap, entry // rounds), which lets `handover` keep
the gap from the shift before. To stay exact when a shift does not divide into k equal blocks,
positions are counted in k-ths of a second: a block is then `length` of those long.
"""

from itertools import accumulate, pairwise

from app.scheduling.seeded_random import Stream


def on_circle(stream: Stream, length: int, rounds: int, gap: int, entry: int) -> list[int]:
    """Space the rounds at random on a circle, then cut it open at the place numbered `entry`.

    On a line, a gap would crowd rounds towards both ends. A circle has no ends.
    """
    spare = length - rounds * gap
    bars = stream.subset(rounds - 1, spare + rounds - 1)
    extras = [b - a - 1 for a, b in pairwise([-1, *bars, spare + rounds - 1])]
    # Places less than a gap before a round are numbered first, nearest first; then the rest.
    first, arc = divmod(entry, rounds)
    if first >= gap:
        rest, arc = entry - rounds * gap, 0
        while rest >= extras[arc]:
            rest -= extras[arc]
            arc += 1
        first = gap + rest
    others = extras[arc + 1 :] + extras[:arc]
    return list(accumulate((gap + extra for extra in others), initial=first))


def stratified(stream: Stream, length: int, rounds: int, gap: int, entry: int) -> list[int]:
    """One round in each equal block, its offset never so far from the last as to break the gap."""
    offsets = [entry]
    while len(offsets) < rounds:
        offsets.append(stream.near(offsets[-1], length - rounds * gap, length))
    return [(block * length + offset) // rounds for block, offset in enumerate(offsets)]


def systematic(
    stream: Stream, length: int, rounds: int, gap: int, entry: int, samples: int = 1
) -> list[int]:
    """Equal samples at a fixed interval, each from its own start. They take turns in the result."""
    each = rounds // samples
    starts = on_circle(stream, length, samples, gap * each, entry)
    return [(block * length + start) // each for block in range(each) for start in starts]


def label_and_thin(
    stream: Stream, seconds: list[int], samples: int, rounds: int, among: int | None = None
) -> list[tuple[int, int]]:
    """Number the samples at random, and take one round out of some until `rounds` are left.

    Samples with different intervals would run into each other, so all are drawn at full size.
    A short shift may hold only some of the samples. Their numbers are then drawn `among` all.
    """
    labels = stream.shuffled(among or samples)
    dropped = {
        turn + samples * stream.below(len(seconds) // samples)
        for turn in stream.subset(len(seconds) - rounds, samples)
    }
    return [(second, labels[i % samples]) for i, second in enumerate(seconds) if i not in dropped]


def handover(
    stream: Stream,
    before: list[int],
    length_before: int,
    length: int,
    gap: int,
    pause: int,
    rounds_after: int | None = None,
) -> int:
    """A uniform entry that keeps the gap from a shift that ended `pause` seconds earlier.

    A late last round there is paired with a late first round here. Drawing again after a clash
    would instead thin out the first minutes of the shift. `rounds_after` are the rounds here, if
    they are not as many as before.
    """
    rounds = len(before)
    # Each of the last `gap` seconds holds the last round with chance rounds / length_before,
    # so this rank of how early that round came is uniform.
    idle = length_before - 1 - before[-1]
    if idle < gap:
        rank = idle * rounds + stream.below(rounds)
    else:
        rank = gap * rounds + stream.below(length_before - gap * rounds)
    # The shifts may differ in length, so the step is taken on a scale that both divide.
    scale = length_before * length
    lateness = scale - 1 - (rank * length + stream.below(length))
    denser = max(rounds * length, (rounds_after or rounds) * length_before)
    reach = scale - (gap - pause) * denser
    return stream.near(lateness, reach, scale) // length_before
