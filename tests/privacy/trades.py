"""A crew with answers, and what its manager and the holder of its file can work out.

Each person always does a task of their own, so any count by activity shows who is in it. Someone
is singled out if a sum of such counts, with any signs, leaves that person alone.
"""

import re
from collections import Counter, defaultdict
from datetime import timedelta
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
        """Each cross-table both ways round, each filter, and each question within each filter."""
        offered = [
            [*(c["id"] for c in one["choices"]), f"{one['id']}:none", f"{one['id']}:unanswered"]
            for one in self.questions.values()
        ]
        ids = [one["id"] for one in self.questions.values()]
        views = [(key, "") for key in ids]
        views += [(ids[at - 1], one) for at, own in enumerate(offered) for one in own]
        for by, wanted in views:
            rows = self.ask(by=by, choice_id=wanted).json().get("rows", [])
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
            asked = [column for column in rows[0] if column.partition(":")[2] in self.questions]
            assert len(asked) == len(self.questions)
            yield from _grouped((tuple(map(row.get, asked)), row["activity"]) for row in rows)

    def counts_in_the_list(self):
        page = self.manager.get(f"{self.study.url}/observations").text
        lines = re.findall(r"<td>(Task \d+)</td>(.*?)</tr>", page, re.DOTALL)
        assert lines
        return _grouped((rest, task) for task, rest in lines)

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
        row_by_row = self.counts_in_exports(), self.counts_in_the_list()
        return self.singled_out(self.counts_on_screens(), *row_by_row)


def _grouped(pairs):
    groups = defaultdict(Counter)
    for key, task in pairs:
        groups[key][task] += 1
    return list(groups.values())
