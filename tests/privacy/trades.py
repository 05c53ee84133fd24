"""A crew with answers, and what its manager and the holder of its file can work out.

Each person always does a task of their own, so any count by activity shows who is in it. Someone
is singled out if a sum of such counts, with any signs, leaves that person alone.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from itertools import combinations, product
from uuid import uuid4

import numpy as np
from sqlalchemy import text

from tests.support.site import START, ApiStudy


class Crew:
    """`answers` holds, for each question, everybody's choices in a word: "FFE" or ["DS", "D", ""].

    A dash is no answer.
    """

    def __init__(self, site, manager, answers, asked="each_time", anonymous=True, **more):
        self.site, self.manager, self.answers, self.asked = site, manager, answers, asked
        size = len(next(iter(answers.values())))
        self.people = [f"Person {at}" for at in range(size)]
        self.tasks = [f"Task {at}" for at in range(size)]
        questions = [
            {
                "name": name,
                "choices": [{"name": f"{name} {one}"} for one in sorted({*"".join(given)} - {"-"})],
                "asked": asked,
                "any_of": isinstance(given, list),
                **more,
            }
            for name, given in answers.items()
        ]
        subjects = [
            {"name": who, "answers": self.named(at) if asked == "of_subject" else None}
            for at, who in enumerate(self.people)
        ]
        body = {"title": "Site", "anonymous": anonymous, "subjects": subjects}
        body |= {"questions": questions, "activities": [{"name": one} for one in self.tasks]}
        made = manager.http.post("/api/v1/studies", json=body)
        assert made.status_code == 201, made.text
        self.study = ApiStudy.existing(manager.http, made.json()["id"])
        self.questions = {one["name"]: one for one in self.study.made["questions"]}
        self.ids = {c["name"]: c["id"] for one in self.questions.values() for c in one["choices"]}
        self.tablet, self._hours = site.observer(self.study), iter(range(1000))

    def named(self, at):
        return {
            name: [f"{name} {one}" for one in given[at]]
            for name, given in self.answers.items()
            if given[at] != "-"
        }

    def taps(self, places=None):
        key, moment = str(uuid4()), START + timedelta(hours=next(self._hours))
        return [
            self.study.tap(self.tasks[at], self.people[at], moment, round_id=key)
            | {"answers": None if self.asked == "of_subject" else self._sent(at)}
            for at in places or range(len(self.people))
        ]

    def _sent(self, at):
        return [
            {"question_id": self.questions[name]["id"], "choice_ids": [self.ids[c] for c in chosen]}
            for name, chosen in self.named(at).items()
        ]

    def walk(self, rounds=4, places=None):
        self.tablet.deliver(*(tap for _ in range(rounds) for tap in self.taps(places)))
        return self

    def ask(self, **query):
        return self.study.http.get(f"{self.study.api}/breakdown", params=query)

    def table(self, **query):
        """{part: {name: count}}, without the zeros of activities."""
        reply = self.ask(**query)
        assert reply.status_code == 200, reply.text
        return {
            row["by"]: {
                one["name"]: one["count"]
                for one in row["shares"]
                if one["count"] or one["name"] not in self.tasks
            }
            for row in reply.json()["rows"]
        }

    def id_of(self, question):
        return self.questions[question]["id"]

    def counts_on_screens(self):
        """Every cross-table, under no filter, each filter and each pair of them."""
        offered = [
            [*(c["id"] for c in one["choices"]), f"{one['id']}:none", f"{one['id']}:unanswered"]
            for one in self.questions.values()
        ]
        pairs = [pair for two in combinations(offered, 2) for pair in product(*two)]
        for wanted in [(), *((one,) for own in offered for one in own), *pairs]:
            for question in self.questions.values() if len(wanted) < 2 else [{"id": ""}]:
                rows = self.ask(by=question["id"], choice_id=wanted).json().get("rows", [])
                yield from ({one["name"]: one["count"] for one in row["shares"]} for row in rows)
        for question in self.questions.values():
            turned = defaultdict(dict)
            for task, counts in self.table(of=question["id"], by="activity").items():
                for choice, count in counts.items():
                    turned[choice][task] = count
            yield from turned.values()

    def counts_in_exports(self):
        for name in ("observations", "all-observations"):
            rows = self.study.rows(name)
            yield from _grouped(
                (tuple(row.get(one) for one in self.questions), row["activity"]) for row in rows
            )

    def counts_in_the_file(self, database=None):
        names = {key: name for name, key in self.study.activities.items()}
        query = f"SELECT answers, activity_id FROM observations WHERE study_id = {self.study.id}"
        with (database or self.site.database).read() as connection:
            return _grouped((kept, names[key]) for kept, key in connection.execute(text(query)))

    def singled_out(self, *sources):
        known = [[own.get(task, 0) for task in self.tasks] for some in sources for own in some]
        within_reach = np.linalg.pinv(np.array(known, float), 1e-9) @ np.array(known, float)
        return [at for at in range(len(self.people)) if within_reach[at, at] > 1 - 1e-6]

    def known_to_the_manager(self):
        return self.singled_out(self.counts_on_screens(), self.counts_in_exports())


def _grouped(pairs):
    groups = defaultdict(Counter)
    for key, task in pairs:
        groups[key][task] += 1
    return list(groups.values())
