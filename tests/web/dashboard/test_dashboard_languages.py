"""The dashboard, Pages and the report for German and Spanish readers."""

import pytest

from tests.support.site import ApiStudy
from tests.web.report.test_report import two_shifts


def read(person, url, code, **query):
    person.http.headers["Accept-Language"] = code
    return person.read(url, **query)


@pytest.mark.parametrize(
    ("code", "sentences"),
    [
        ("de", ("entfallen 73,3 % der Zeit (51,1 % bis 89,3 %)", "230.400 €")),
        ("es", ("ocupa el 73,3 % del tiempo (51,1 % a 89,3 %)", "230.400 €")),
    ],
)
def test_the_report_s_findings_are_in_the_reader_s_language(manager, code, sentences):
    page = read(manager, f"{two_shifts(manager, 'typical').url}/report", code)
    for sentence in sentences:
        assert sentence in page


def test_each_reader_s_refresh_is_in_their_own_language(manager, study):
    for code, said in (("de", "Noch keine Beobachtungen."), ("es", "Aún no hay observaciones.")):
        assert said in read(manager, f"{study.url}/live", code, version="0")


def test_one_observation_is_singular(manager, study):
    study.send([study.tap("Working") for _ in range(49)])
    assert "tras 1 observación más." in read(manager, f"{study.url}/pages", "es")


def test_a_name_in_a_translated_sentence_stays_text(manager):
    study = ApiStudy(manager.http, [{"name": "<i>100%(x)s"}, {"name": "Waiting"}])
    study.send([study.tap("<i>100%(x)s")])
    assert "Auf „<i>100%(x)s“ entfallen" in read(manager, f"{study.url}/report", "de")
