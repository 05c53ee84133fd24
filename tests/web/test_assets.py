"""The tablet's scripts are sent without their comments, and are otherwise the same."""

from tests.support.server import ROOT


def test_only_comment_lines_are_blanked_and_the_answer_can_be_revalidated(calculator):
    for file in (ROOT / "static/js/observe").glob("*.js"):
        url = f"/static/js/observe/{file.name}"
        answer = calculator.http.get(url)
        assert answer.headers["Content-Type"].startswith("text/javascript")
        for sent, written in zip(
            answer.text.splitlines(), file.read_text().splitlines(), strict=True
        ):
            assert sent == written or (not sent and written.lstrip().startswith(("/", "*")))
        assert "\n/**\n" not in answer.text
        again = calculator.http.get(url, headers={"If-None-Match": answer.headers["ETag"]})
        assert again.status_code == 304
