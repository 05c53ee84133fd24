import gzip
import json
import re
import subprocess
import sys
from collections import Counter

from app.compat import finder
from tests.support.server import ROOT

SOURCES = [file for file in (ROOT / "app").rglob("*.py") if file.name != "__init__.py"]


def test_no_folder_holds_more_than_25_modules():
    assert max(Counter(file.parent for file in SOURCES).values()) <= 25


def test_nothing_in_the_project_uses_an_old_path():
    gone = [old for old, new in finder.MODULES.items() if not new.startswith(f"{old}.")]
    forms = [form for old in gone for form in (old, " import ".join(old.rsplit(".", 1)))]
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, forms))})\b")
    own = (file for file in SOURCES if "compat" not in file.parts)
    assert [file.name for file in own if pattern.search(file.read_text())] == []


def test_an_old_path_gives_the_module_that_took_its_place_however_it_is_imported():
    files = (ROOT / "tests/releases").glob("*.json.gz")
    released = {
        name for f in files for name in json.loads(gzip.decompress(f.read_bytes()))["names"]
    }
    assert set(finder.MODULES) <= released
    program = """
import app.studies.figures
from app.studies import ledger
from app.studies.choices import NewSubject
from app.web.dashboard import router
from app.web import settings
from app.observations import counting
from app.results import estimates
assert ledger is counting and app.studies.figures is estimates and settings.router is not router
assert counting.__spec__.name == "app.observations.counting"
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)
