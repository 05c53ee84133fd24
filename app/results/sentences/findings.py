"""A finding in one sentence. It says where a share differs, and names no cause."""

from app import words
from app.language import _
from app.results.finding_search import Finding, subjects_are
from app.studies.model import Study
from app.studies.questions.model import Question


def sentence(study: Study, finding: Finding) -> str:
    # Whole percentages, unless they would blur a small gap.
    digits = 0 if abs(finding.share - finding.rest) >= 0.03 else 1
    what = _what(finding, words.percent(finding.share, digits))
    said = {"what": what, "rest": words.percent(finding.rest, digits), "part": finding.part}
    if isinstance(finding.by, Question):
        return _(
            "Where “%(question)s” is “%(part)s”, %(what)s, against %(rest)s for other answers.",
            question=finding.by.name,
            **said,
        )
    if finding.by == "hour":
        start, end = finding.part.split("–")
        return _(
            "From %(start)s to %(end)s, %(what)s, against %(rest)s at other times.",
            start=start,
            end=end,
            **said,
        )
    if finding.by == "shift":
        return _("In the shift %(part)s, %(what)s, against %(rest)s in other shifts.", **said)
    if subjects_are(study) == "machines":
        return _("At “%(part)s”, %(what)s, against %(rest)s at other machines.", **said)
    return _("At “%(part)s”, %(what)s, against %(rest)s in other places.", **said)


def _what(finding: Finding, share: str) -> str:
    if not finding.of.is_class:
        return _("%(share)s goes to “%(name)s”", share=share, name=finding.of.name)
    if finding.of.api_name == "lost":
        # Translators: It goes on from "From 09:00 to 10:00," and the like.
        return _("%(share)s is lost", share=share)
    return _("%(share)s is productive", share=share)
