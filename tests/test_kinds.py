import re

from tests.support.server import ROOT

NAMES = "(observe|count|self_report)"
ASKS_THE_KIND = re.compile(
    rf'counts_heads|self_reported|kind\s*(==|!=|in|not in)\s*\(?(None, )?"{NAMES}"|by_kind\('
)


def test_few_files_ask_for_the_kind_and_not_for_a_capability():
    files = [*(ROOT / "app").rglob("*.py"), *(ROOT / "templates").rglob("*.html")]
    asking = [f.name for f in files if ASKS_THE_KIND.search(f.read_text())]
    assert len(asking) <= 15, asking
