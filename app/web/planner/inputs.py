"""Inputs and names that several of the planner's pages share."""

import math

from app import words
from app.errors import Invalid
from app.language import N_, _
from app.stats import input_checks
from app.stats.intervals import Method
from app.stats.sampling import systematic
from app.web import typed
from app.web.forms import Fields

# A list travels in the URL, and proxies refuse long ones.
MAX_LIST_LENGTH = 2500

METHOD_NAMES: dict[Method, str] = {
    "clopper_pearson": N_("Clopper-Pearson (exact)"),
    "wald": N_("Wald (textbook)"),
    "agresti_coull": "Agresti-Coull",
    "add_4": N_("Add 4"),
    "wilson": "Wilson",
    "wilson_cc": N_("Wilson, corrected"),
    "arcsine_cc": N_("Arcsine, corrected"),
}


def method_names() -> dict[Method, str]:
    return {method: _(name) for method, name in METHOD_NAMES.items()}


def confidence(given: Fields) -> float:
    return given.percent(
        "confidence", _("The confidence"), input_checks.MIN_CONFIDENCE, input_checks.MAX_CONFIDENCE
    )


def pasted(given: Fields, name: str) -> str:
    if len(given.text(name)) > MAX_LIST_LENGTH:
        raise Invalid(
            _(
                "A list here holds up to %(most)s characters. The API takes more.",
                most=words.number(MAX_LIST_LENGTH),
            )
        )
    return given.text(name)


def numbers(given: Fields, name: str, label: str) -> list[float]:
    return typed.decimals(pasted(given, name), label, name, systematic.MAX_MAGNITUDE)


def digits_for(width: float) -> int:
    """Decimals of a percentage that show a width to three figures."""
    return max(1, -math.floor(math.log10(width))) if width > 0 else 1
