"""What a translation must keep of its English sentence."""

import re

from babel.messages import Message

_BLANK = re.compile(r"%\(\w+\)s|\{\w+\}")
_MARKUP = re.compile(r'<[^<>]*>|[<>"]')
_COUNTS = {"%(count)s", "{count}"}


def mismatch(message: Message) -> str:
    """Empty if there is none. A singular may leave out its count, as in "one round"."""
    english, forms = (
        [texts or ""] if not isinstance(texts, list | tuple) else list(texts)
        for texts in (message.id, message.string)
    )
    blanks = {blank for text in english for blank in _BLANK.findall(text)}
    for place, form in enumerate(forms):
        spared = _COUNTS if message.pluralizable and not place else set()
        if not form.strip():
            return "is not translated"
        if not blanks - spared <= set(_BLANK.findall(form)) <= blanks:
            return "has other blanks than the English"
        if "%" in _BLANK.sub("", form.replace("%%", "")):
            return "has a percent sign that is not written %%"
        # Pages trust a translation's markup, and use it in attributes.
        if sorted(_MARKUP.findall(form)) != sorted(_MARKUP.findall(english[-1])):
            return "has other markup than the English, or a straight quotation mark"
    return ""
