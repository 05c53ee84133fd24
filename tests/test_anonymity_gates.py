"""Anonymity is decided in its two gates, so that a new screen or writer cannot forget it."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
GATES = {ROOT / "app/observations/anonymity", ROOT / "app/results/anonymity"}
# The flag, and the two names that say little more than it does.
TESTS_THE_FLAG = re.compile(r"\.anonymous\b|\bseals_answers\b|\bhides_subjects\b")


def test_there_are_two_gates():
    assert {path.parent for path in ROOT.glob("app/**/anonymity/*.py")} == GATES


def test_at_most_15_files_outside_the_gates_ask_whether_a_study_is_anonymous():
    asking = [
        str(path.relative_to(ROOT))
        for path in (*ROOT.glob("app/**/*.py"), *ROOT.glob("templates/**/*.*"))
        if path.parent not in GATES
        and not path.is_relative_to(ROOT / "app/compat")
        and TESTS_THE_FLAG.search(path.read_text(encoding="utf-8"))
    ]
    assert "app/studies/model.py" in asking
    assert len(asking) <= 15, sorted(asking)
