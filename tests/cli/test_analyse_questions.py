"""`snapread analyse` with questions and empty visits. The street's figures are worked values."""

import json

import pytest


def test_the_street_scans_give_their_shares_and_head_count(snapread, shared_file):
    rounds = [word for name in ("place", "date", "start") for word in ("--round-column", name)]
    flags = "--question-column", "age", "--any-of-column", "doing", "--activity-column", "posture"
    _, out, _ = snapread("analyse", shared_file("street-scans.csv"), *rounds, *flags, "--json")
    found = json.loads(out)
    heads, (_age, doing) = found["head_count"], found["questions"]
    assert (heads["people"], heads["visits"], heads["most"]) == (6395, 863, 48)
    assert [heads[key] for key in ("mean", "lower", "upper")] == pytest.approx(
        [7.410197, 6.867469, 7.952925], abs=1e-6
    )
    talking = next(one for one in doing["choices"] if one["name"] == "Talking")
    assert [talking["count"], talking["cautious"]["lower"], talking["cautious"]["upper"]] == (
        pytest.approx([3031, 0.446377, 0.501772], abs=1e-6)
    )


def test_questions_follow_what_was_printed_without_them(snapread, tmp_path):
    file = tmp_path / "site.csv"
    file.write_text("activity,trade,floor\nA,Mason,1\nB,,2\nA,(none),2\nB,Mason,2\n")
    before = snapread("analyse", file)[1]
    after = snapread("analyse", "--question-column", "trade", "floor", file)[1]
    assert after.startswith(before)
    said = " ".join(after.split())
    assert "trade (one-of): 3 answered, 1 of them with none of these; 1 unanswered." in said
    assert "Mason 2 66.7%" in said and "floor (one-of): 4 answered" in said
    repeated = "--question-column", "trade", "--question-column", "floor"
    assert snapread("analyse", file, *repeated)[1] == after
    assert "Use --any-of-column." in snapread("analyse", file, "--any-of-column", "tool")[2]
