"""Finds the encoding of a text file."""

import codecs
import re

from app.errors import Invalid
from app.files.messages import Question, quote
from app.files.tables.cjk_encodings import fitting
from app.language import N_, _

WESTERN = "cp1252"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": N_("Western European"),
    "cp1250": N_("Central European"),
    "cp1251": N_("Cyrillic"),
    "cp1253": N_("Greek"),
    "cp1254": N_("Turkish"),
    "mac_roman": N_("Macintosh"),
    "cp850": N_("DOS"),
    "cp932": N_("Japanese"),
    "gb18030": N_("Simplified Chinese"),
    "cp950": N_("Traditional Chinese"),
    "cp949": N_("Korean"),
}
# What other code pages look like as Windows-1252: words of accents, or symbols inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[a-z][\ufffd‚ƒ„†‡ˆ‰‹˜›ŠŽŸ¡¢£¤¥¦¨¬¯³¸¹¼¾¿][a-z]|œ[æclmprw]|\ufffd"
)
# Czech, Polish, Hungarian and Romanian, as letters that no Western language puts together.
_CENTRAL = re.compile(
    r"\b[èÈ][aeiouáí]|[øØ][íá]|\b[pP]ø[ei]|\wì\w|[aeiouyó]³|[³£¯][a-zó]{2}|[aeiy]æ\b|iê[ct]"
    r"|ñ[csk]|\bŒ[clmprw]|[a-z]õ\b|[a-z]º[a-z]"
)
_SAMPLE = 64 * 1024


def find_encoding(content: bytes, given: str | None = None) -> str:
    """An encoding that decodes all of `content`. A byte-order mark outranks `given`."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or given or _unmarked_utf16(content) or _eight_bit(content)
    try:
        content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Invalid(
            _(
                "Line %(line)s is not valid %(encoding)s text. Save the file again as CSV UTF-8.",
                line=line,
                encoding=encoding.removesuffix("-sig").upper(),
            ),
            "encoding",
        ) from None
    except (LookupError, ValueError):
        raise Invalid(
            _(
                "%(name)s is not a known encoding. Try utf-8, utf-16 or cp1252.",
                name=quote(encoding),
            ),
            "encoding",
        ) from None
    return encoding


def guessed_notices(encoding: str) -> list[str]:
    if encoding == WESTERN:
        return [
            _(
                "The file was read as Windows-1252. If accented letters look wrong, name "
                "its encoding or save it as CSV UTF-8."
            )
        ]
    if encoding not in _CODE_PAGES:
        return []
    return [
        _(
            "The file's encoding was taken to be %(encoding)s (%(script)s). If the names look "
            "wrong, name its encoding or save it as CSV UTF-8.",
            encoding=encoding,
            script=_(_CODE_PAGES[encoding]),
        )
    ]


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 10, 4 * min(even, odd), 1):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _eight_bit(content: bytes) -> str:
    try:
        content.decode()
    except UnicodeDecodeError as error:
        start = max(0, error.start - 1000)
    else:
        return "utf-8"
    sample = content[start : start + _SAMPLE]
    # A line break is never the second byte of a character.
    lines = content[max(content.rfind(end, 0, start) for end in b"\r\n") + 1 :][:_SAMPLE]
    if len(lines) == _SAMPLE:
        lines = lines[: max(map(lines.rfind, b"\r\n")) + 1]
    east_asian, sure = fitting(lines)
    if sure:
        return east_asian[0]
    as_utf8 = sample.decode(errors="replace")
    faults = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 2 * faults and not east_asian:
        return "utf-8"  # Damaged UTF-8: any code page would garble the sound part of it.
    western = sample.decode(WESTERN, "replace")
    if not (east_asian or _NOT_WESTERN.search(western) or _CENTRAL.search(western)):
        return WESTERN
    raise Question(
        _(
            "The file is neither Unicode nor Windows-1252 text. Say which encoding it "
            "has, or save it again as CSV UTF-8."
        ),
        "encoding",
        _likely_code_pages(sample, east_asian),
    )


def _likely_code_pages(sample: bytes, first: list[str]) -> list[tuple[str, str]]:
    from charset_normalizer import from_bytes

    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=list(_CODE_PAGES))]
    choices = []
    for name in dict.fromkeys([*first, *ranked, *_CODE_PAGES]):
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w*", sample.decode(name, "replace"))
        label = _(_CODE_PAGES[name]) if name in _CODE_PAGES else name
        choices.append((name, f"{label}: {quote(word[0])}" if word else label))
    return choices
