import ast

import pytest
from babel.messages import Message

from app.translation_checks import mismatch
from tests.support import catalogues


@pytest.mark.parametrize("file", sorted(catalogues.LOCALES.glob("*.po")), ids=lambda f: f.name)
def test_every_sentence_is_translated_with_its_blanks(file):
    faults = list(catalogues.faults(file))
    assert not faults, "Run scripts/translations, and fill these in:\n" + "\n".join(faults[:50])


@pytest.mark.parametrize(
    ("english", "translated", "fault"),
    [
        ("Seen by %(who)s", "Von %(who)s gesehen", ""),
        ("Seen by %(who)s", "", "not translated"),
        ("Seen by %(who)s", "Von %(wer)s gesehen", "other blanks"),
        ("At {time}", "Um {zeit}", "other blanks"),
        ("95%%", "95 %", "percent sign"),
        ("<b>Stop.</b>", "<b>Halt.", "other markup"),
        ("Stop", 'Halt"', "quotation mark"),
        (("One round", "%(count)s rounds"), ("Ein Rundgang", "%(count)s Rundgänge"), ""),
        (("One round", "%(count)s rounds"), ("Ein Rundgang", "Rundgänge"), "other blanks"),
    ],
)
def test_a_translation_must_keep_blanks_and_markup(english, translated, fault):
    found = mismatch(Message(english, translated))
    assert fault in found and bool(found) == bool(fault)


def test_no_sentence_hides_from_the_catalogues_in_an_f_string():
    known = {one.id for one in catalogues.sentences()}
    hidden = [
        call.args[0].value
        for file in (catalogues.LOCALES.parent / "app").rglob("*.py")
        if "_('" in (source := file.read_text(encoding="utf-8"))
        for call in ast.walk(ast.parse(source))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "_"
        if isinstance(call.args[0], ast.Constant) and call.args[0].value not in known
    ]
    assert hidden == []
