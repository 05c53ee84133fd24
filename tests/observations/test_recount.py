"""Any order of taps, resends, undos, corrections and imports equals a plain recount."""

import math
from collections import Counter
from datetime import timedelta
from uuid import UUID

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from pytest import approx
from scipy.stats import beta, t

from tests.support.site import START, ApiStudy

NAMES = ["A", "B", "C"]
SUBJECTS = ["P", "Q", "R", "S"]
HALF_WIDTH = 0.16
# (activity, subject, minute, round)
LOOK = st.tuples(
    st.sampled_from(NAMES),
    st.sampled_from([None, *SUBJECTS]),
    st.integers(0, 40),
    st.none() | st.integers(1, 12),
)
PLACE = st.integers(0, 10**6)


def adjusted_limits(rows, name):
    """Korn and Graubard, straight from the rounds. None where it does not apply."""
    rounds = Counter(row["round"] or row["id"] for row in rows)
    hits = Counter(row["round"] or row["id"] for row in rows if row["activity"] == name)
    n, count, share = len(rows), len(rounds), hits.total() / len(rows)
    if count in (1, n):
        return None
    spread = count / (count - 1) * sum((hits[r] - share * m) ** 2 for r, m in rounds.items()) / n**2
    worth = n
    if spread > 1e-15:
        worth = min(
            n, share * (1 - share) / spread * (t.ppf(0.975, n - 1) / t.ppf(0.975, count - 1)) ** 2
        )
    return exact_limits(share * worth, worth)


def exact_limits(x, n):
    return beta.ppf(0.025, x, n - x + 1) if x else 0, beta.ppf(0.975, x + 1, n - x) if x < n else 1


def assert_figures(reply, rows):
    """Returns whether these rows meet the target."""
    assert reply["n"] == len(rows)
    widest = (
        0
        if rows and (len(rows) == 1 or len({r["round"] or r["id"] for r in rows}) > 1)
        else math.inf
    )
    for one in reply["activities"] if rows else []:
        count = sum(row["activity"] == one["name"] for row in rows)
        plain, adjusted = exact_limits(count, len(rows)), adjusted_limits(rows, one["name"])
        assert (one["count"], one["lower"], one["upper"]) == approx((count, *plain))
        given = one.get("adjusted")
        assert (given and (given["lower"], given["upper"])) == (
            adjusted and approx(adjusted, abs=1e-9)
        )
        widest = max(widest, *(abs(limit - count / len(rows)) for limit in adjusted or plain))
    return widest <= HALF_WIDTH


@pytest.mark.slow
def test_the_kept_totals_and_pages_always_equal_a_recount(site, manager):
    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.study = ApiStudy(manager.http, NAMES, SUBJECTS, half_width=HALF_WIDTH)
            self.observer = site.observer(self.study)
            self.rows, self.taps, self.sent, self.imports = [], [], [], []

        def deliver(self, *entries):
            self.sent += entries
            assert set(self.observer.statuses(*entries)) <= {"recorded", "duplicate"}

        @rule(
            looks=st.lists(LOOK, min_size=1, max_size=3) | st.lists(LOOK, min_size=35, max_size=45)
        )
        def tap(self, looks):
            taps = []
            for activity, subject, minute, its_round in looks:
                round_id = its_round and str(UUID(int=its_round))
                taps.append(
                    self.study.tap(
                        activity, subject, START + timedelta(minutes=minute), round_id=round_id
                    )
                )
                row = {
                    "activity": activity,
                    "subject": subject,
                    "minute": minute,
                    "round": round_id,
                }
                self.taps.append(row | {"id": taps[-1]["id"], "void": False, "undone": False})
                self.rows.append(self.taps[-1])
            self.deliver(*taps)

        @precondition(lambda self: self.sent)
        @rule(place=PLACE)
        def resend(self, place):
            assert set(self.observer.statuses(*self.sent[place % len(self.sent) :][:10])) == {
                "duplicate"
            }

        @precondition(lambda self: self.taps)
        @rule(place=PLACE)
        def undo(self, place):
            row = self.taps[place % len(self.taps)]
            self.deliver({"kind": "undo", "target": row["id"]})
            row.update(void=row["void"] or not row["undone"], undone=True)

        @precondition(lambda self: self.taps)
        @rule(place=PLACE)
        def void_or_restore(self, place):
            row = self.taps[place % len(self.taps)]
            change = "restore" if row["void"] else "void"
            manager.submit(
                f"{self.study.url}/observations/{row['id']}/status",
                change=change,
                reason="r",
                other_look="keep",
            )
            row["void"] = not row["void"]

        @precondition(lambda self: self.taps)
        @rule(place=PLACE, activity=st.sampled_from(NAMES), subject=st.sampled_from(SUBJECTS))
        def correct(self, place, activity, subject):
            row = self.taps[place % len(self.taps)]
            change = {
                "activity_id": self.study.activities[activity],
                "subject_id": self.study.subjects[subject],
            }
            manager.post(
                f"{self.study.url}/observations/{row['id']}", change, reason="r", other_look="keep"
            )
            row.update(activity=activity, subject=subject)

        @rule(looks=st.lists(LOOK, min_size=1, max_size=30))
        def import_file(self, looks):
            lines = [
                f"{START + timedelta(minutes=m)},{a},{s or ''},{r or ''}" for a, s, m, r in looks
            ]
            content = "\n".join(["observed_at,activity,subject,tour", *lines]).encode()
            assert "url" in manager.import_file(
                content, self.study, round_columns="=tour", again="on"
            )
            mark = object()
            self.rows += [
                {
                    "activity": a,
                    "subject": None,
                    "minute": m,
                    "round": r and (mark, r),
                    "id": object(),
                    "void": False,
                    "import": mark,
                }
                for a, _, m, r in looks
            ]
            self.imports.append(mark)

        @precondition(lambda self: self.imports)
        @rule()
        def undo_import(self):
            manager.undo_latest_import(self.study)
            mark = self.imports.pop()
            self.rows = [row for row in self.rows if row.get("import") is not mark]

        @invariant()
        def equals_a_recount(self):
            looks = {}
            for row in sorted(
                (r for r in self.rows if not r["void"]), key=lambda row: row["minute"]
            ):
                looks.setdefault(
                    (row["round"], row["subject"])
                    if row["round"] and row["subject"]
                    else row["id"],
                    row,
                )
            counted, met = list(looks.values()), False
            exported = self.study.rows("pages")
            for page in range(1, len(counted) // 50 + 1):
                reply = self.study.http.get(f"{self.study.api}/pages/{page}").json()
                met = assert_figures(reply, counted[: 50 * page])
                assert reply["target_met"] == met
                for one, line in zip(reply["activities"], exported[3 * page - 3 :], strict=False):
                    upper = one.get("adjusted", one)["upper"]
                    assert float(line["adjusted_upper"] or line["upper"]) == approx(upper)
            summary = self.study.summary()
            assert_figures(summary, counted)
            assert (summary["pages_closed"], summary["target_met"]) == (len(exported) / 3, met)

    runs = 10 if site.database.is_sqlite else 5
    run_state_machine_as_test(Machine, settings=settings(max_examples=runs, stateful_step_count=16))
