"""In a count, the columns of a tally sheet may be areas, where a blank is not 0 but no visit."""

from app.files import vocabulary
from app.files.candidates import doubts
from app.files.candidates.mapping_draft import Draft
from app.files.messages import listing
from app.language import _


def settle_areas(draft: Draft) -> None:
    fields = draft.fields
    if not draft.has.head_count or fields["layout"] != "tallies" or fields["subject_column"]:
        return
    columns, read_as = draft.taken(), fields["read_as"] or ()
    if len(columns) < 2 or "activities" in read_as:
        return
    if "areas" in read_as:
        fields["layout"] = "subject_counts"
    elif any(
        len(one.values) < len(one.cells) or one.says(vocabulary.AREA | vocabulary.PEOPLE)
        for one in columns
    ):
        names = listing([one.name for one in columns], most=4)
        message = _("Say whether %(columns)s are areas or activities.", columns=names)
        raise doubts.question(message, "areas", "activities")
