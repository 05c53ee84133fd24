"""Which of the Chinese, Japanese and Korean encodings some bytes could be in.

Their byte ranges overlap, so most text decodes in several. But each standard keeps its everyday
characters in one block, and the wrong one gives rare characters.
"""

import re

# The bytes of everyday characters and of punctuation.
_EVERYDAY = {
    "gb18030": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.S),
    "cp949": re.compile(rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6].", re.S),
}
# Korean always passes for Chinese by its blocks alone. A usual heading tells them apart.
_HEADINGS = {
    "gb18030": re.compile("活动|作业|工作|状态|次数|时间|日期|合计|等待"),
    "cp932": re.compile("活動|作業|状態|回数|時刻|時間|日付|合計|待ち"),
    "cp949": re.compile("활동|작업|상태|횟수|시각|시간|날짜|합계|대기"),
    "cp950": re.compile("活動|作業|工作|狀態|次數|時間|日期|合計|等待"),
}
_WORD = re.compile(r"(?<![A-Za-z])[^\x00-\x7f]{2,}(?![A-Za-z])")
_ENOUGH_CHARACTERS = 6


def fitting(lines: bytes) -> tuple[list[str], bool]:
    """The encodings that give everyday text, and whether the first is certain."""
    texts = {name: text for name in _EVERYDAY if (text := _decoded(lines, name))}
    shares = {name: _everyday_share(text, name) for name, text in texts.items()}
    headed = [name for name in texts if shares[name] >= 0.6 and _HEADINGS[name].search(texts[name])]
    if len(headed) == 1:
        return headed, True
    fits = [name for name in texts if shares[name] >= 0.8 and _WORD.search(texts[name])]
    fits.sort(key=lambda name: -shares[name])
    # Cyrillic and Greek capitals pair up into everyday Chinese, but keep to the upper bytes.
    sure = (
        len(fits) == 1
        and shares[fits[0]] >= 0.95
        and len(set("".join(_WORD.findall(texts[fits[0]])))) >= _ENOUGH_CHARACTERS
        and len(re.findall(rb"[\x81-\xbf]", lines)) * 8 > len(re.findall(rb"[\xc0-\xff]", lines))
    )
    return fits, sure


def _decoded(lines: bytes, encoding: str) -> str:
    try:
        return lines.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _everyday_share(text: str, encoding: str) -> float:
    characters = [one.encode(encoding, "replace") for one in set(text) if not one.isascii()]
    # Half-width katakana take one byte, and so say nothing either way.
    characters = [one for one in characters if len(one) > 1]
    everyday = sum(bool(_EVERYDAY[encoding].fullmatch(one)) for one in characters)
    return everyday / max(len(characters), 1)
