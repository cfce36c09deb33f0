"""Bytes to characters. A file that marks its encoding is believed; for the rest, the likeliest reading wins."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache

from hkrules.model.text import Repair
from hkrules.read.formats.size_limits import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_NAMES = {"big5hkscs": "Big5-HKSCS", "gb18030": "GB18030", "cp1252": "Windows-1252"}
_SAMPLE = 1 << 16
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_TERMINAL_COLOUR = re.compile("\x1b\\[[0-9;]*[mK]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")

# The costs below are roughly the natural logarithm of how rare a character is in a rulebook. A Chinese character takes
# two bytes, so a reading in Windows-1252 pays twice where a Chinese one pays once.
_FREQUENT = frozenset(
    "的一不在有人以及或之者其所可任何本第如就於于為为是與与由而並并該该此等得須须應应須均按依據据根對对向自至到"
    "上下前後后內内中外最少多大小高低每個个二三四五六七八九十百千萬万年月日時时分秒期間间次元港幣币數数量"
    "條条款項项章節节附表則则規规定法例令程序義义指包括情況况事關关用行作出提供要求通知申請请報报告書书"
    "交易市場场合約约證证券權权價价格買买賣卖盤盘差莊庄家責责務务公司股份金額额費费資资料產产業业主管理"
    "機机構构會会員员參参結结算發发生使成立同方式相當当其他未無无非但除適适準准明文件計计加部處处議议監监"
)
_MARKS_OF_PUNCTUATION = frozenset("，。、；：（）「」『』《》〈〉！？／％－　“”‘’–—…·•§°£€¥©®™±×÷½¼¾≤≥\xa0")
_ACCENTED = frozenset("àáâäçèéêëíîïñóôöúûüÉ")
_LONE_CHINESE = re.compile("(?<![^\x00-\x7f])[\u3400-\U0003ffff](?![^\x00-\x7f])")
_CHINESE_IN_A_WORD = re.compile("(?<=[A-Za-z])[\u3400-\U0003ffff](?![^\x00-\x7f])")
_ACCENTS_IN_A_ROW = re.compile("[À-ÿ]{3}")
_FOREIGN_WORD = re.compile("[À-ÿ]{3,}")
"""Cyrillic or Greek, most likely, in a code page of its own."""
_DECISIVE = 4.0
"""The least difference in cost, about fifty to one, that settles which of two readings is right."""


@dataclass(slots=True)
class Decoded:
    text: str
    encoding: str
    repairs: list[Repair] = field(default_factory=list)


def decode_text(data: bytes, declared: str = "") -> Decoded:
    """`declared` is the character set that an HTML page gives for itself."""
    encoding, data = _marked(data)
    encoding = encoding or _unmarked_utf16(data)
    if encoding and encoding != "utf-8":
        return _strictly(data, encoding)
    if _is_binary(data[:_SAMPLE].decode("latin-1")):
        raise Refusal("it is a binary file, not text")
    if (nul := data.rstrip(b"\x00").find(b"\x00")) >= 0:
        line = data.count(b"\n", 0, nul) + 1
        raise Refusal(f"it is binary or damaged: line {line} holds a NUL byte")
    try:
        return Decoded(_tidy(data.decode("utf-8")), "utf-8")
    except UnicodeDecodeError:
        pass
    if encoding or _mostly_utf8(data):
        return _damaged_utf8(data)
    return _legacy(data, declared)


def _marked(data: bytes) -> tuple[str, bytes]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    return "", data


def _tidy(text: str) -> str:
    """Line feeds only. Files that were joined end to end carry byte-order marks in the middle, too."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x00\x1a")
    return _TERMINAL_COLOUR.sub("", text)


def _is_binary(text: str) -> bool:
    text = _TERMINAL_COLOUR.sub("", text).rstrip("\x00")
    return len(_CONTROL.findall(text)) > max(2, len(text) // 100)


def _strictly(data: bytes, encoding: str) -> Decoded:
    try:
        text = _tidy(data.decode(encoding))
    except UnicodeDecodeError as error:
        raise Refusal(f"it starts as {encoding.upper()} but is damaged or cut short at byte {error.start}") from None
    if _is_binary(text[:_SAMPLE]):
        raise Refusal("it is a binary file, not text")
    return Decoded(text, encoding)


def _unmarked_utf16(data: bytes) -> str:
    """UTF-16 shows itself by bytes that UTF-8 text does not hold, and by reading as common characters one way round."""
    sample = data[:_SAMPLE]
    controls = _CONTROL.search(sample.decode("latin-1"))
    if len(data) % 2 or not (controls or _STRAY_BYTE.search(sample.decode("utf-8", "surrogateescape"))):
        return ""
    readings = {order: sample.decode(order, "replace") for order in ("utf-16-le", "utf-16-be")}
    order = min(readings, key=lambda order: _cost(readings[order]))
    text = readings[order]
    return order if _cost(text) < (9.5 if controls else 8) * len(text) and not _is_binary(text) else ""


def _mostly_utf8(data: bytes) -> bool:
    """Other encodings form valid UTF-8 only by accident, and then seldom a character that anyone uses."""
    text = _sample(data).decode("utf-8", "surrogateescape")
    common = sum(count for character, count in Counter(text).items() if 0 < _character_cost(character) < 10)
    return common > len(_STRAY_BYTE.findall(text))


def _damaged_utf8(data: bytes) -> Decoded:
    """A lone byte among English words was pasted in from Windows. Anything else is a broken character."""
    text = _tidy(data.decode("utf-8", "surrogateescape"))
    repairs = []

    def mend(stray: re.Match[str]) -> str:
        start, end = stray.span()
        byte = stray[0].encode("utf-8", "surrogateescape")
        lone = (text[max(start - 1, 0) : start] + text[end : end + 1]).isascii()
        character = byte.decode("cp1252", "replace") if lone else "\ufffd"
        message = f"Byte 0x{byte.hex()} is not UTF-8; read as {character}"
        repairs.append(Repair("encoding", message, (start, end), character))
        return character

    return Decoded(_STRAY_BYTE.sub(mend, text), "utf-8", repairs)


def _sample(data: bytes) -> bytes:
    """Whole lines from where the encodings first differ."""
    first = _NOT_ASCII.search(data)
    start = max(first.start() - 1, 0) if first else 0
    end = data.find(b"\n", start + _SAMPLE, start + 2 * _SAMPLE)
    return data[start : end if end > 0 else start + 2 * _SAMPLE]


def _legacy(data: bytes, declared: str) -> Decoded:
    sample = _sample(data)
    readings = {encoding: sample.decode(encoding, _errors(encoding)) for encoding in _NAMES}
    costs = {encoding: _cost(text) - 2 * _DECISIVE * (encoding == declared) for encoding, text in readings.items()}
    best, *others = sorted(costs, key=costs.__getitem__)
    rare = _rare_characters(readings[best])
    if rare > 20:
        raise Refusal("it is not text in UTF-8, UTF-16, Big5-HKSCS, GB18030 or Windows-1252; save it as UTF-8")
    for rival in others:
        if costs[rival] - costs[best] < _DECISIVE and readings[rival] != readings[best]:
            raise Refusal(
                f"its encoding is ambiguous: it reads {_excerpt(readings[best])} as {_NAMES[best]} and "
                f"{_excerpt(readings[rival])} as {_NAMES[rival]}; save it as UTF-8"
            )
    text = _tidy(data.decode(best, _errors(best)))
    message = f"Bytes that are not {_NAMES[best]}: a character is lost here"
    repairs = [Repair("encoding", message, lost.span()) for lost in re.finditer("\ufffd+", text)]
    if first := re.search(r"[^\x00-\x7f]+", text) if rare else _FOREIGN_WORD.search(text):
        doubt = f"Read as {_NAMES[best]} on little evidence; if “{first[0]}” is wrong, save the file as UTF-8"
        repairs.append(Repair("encoding", doubt, first.span()))
    return Decoded(text, best, repairs)


def _rare_characters(text: str) -> int:
    """How many characters are outside ASCII, when hardly any of them is an everyday one; otherwise none."""
    costs = [
        _character_cost(character) for character in _ACCENTS_IN_A_ROW.sub("\ufffd" * 3, text) if not character.isascii()
    ]
    return len(costs) if sum(cost < 8 for cost in costs) < len(costs) / 7 else 0


def _excerpt(text: str) -> str:
    return "“" + " ".join(text[:12].split()) + "”"


def _errors(encoding: str) -> str:
    return "hkrules-cp950" if encoding == "big5hkscs" else "replace"


def _windows_big5(error: UnicodeError) -> tuple[str, int]:
    """Windows adds a few characters to Big5, the euro sign among them."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    try:
        return error.object[error.start : error.start + 2].decode("cp950"), error.start + 2
    except UnicodeDecodeError:
        return "\ufffd", error.start + 1


codecs.register_error("hkrules-cp950", _windows_big5)


def _cost(text: str) -> float:
    """How unlikely it is that someone wrote this. A lone Chinese character among English words is suspect."""
    characters = sum(_character_cost(character) * count for character, count in Counter(text).items())
    return characters + 4 * (len(_LONE_CHINESE.findall(text)) + 2 * len(_CHINESE_IN_A_WORD.findall(text)))


@cache
def _character_cost(character: str) -> float:
    if character.isascii():
        return 0
    if character in _MARKS_OF_PUNCTUATION:
        return 5
    if character in _FREQUENT:
        return 5.5
    if character in _ACCENTED or "！" <= character <= "～":
        return 7
    # Big5 and GB2312 each set their everyday characters apart, in a first level.
    if b"\xa4\x40" <= character.encode("big5", "ignore") <= b"\xc6\x7e":
        return 9.5
    if b"\xb0\xa1" <= character.encode("gb2312", "ignore") <= b"\xd7\xf9":
        return 9.5
    if "\xa0" <= character <= "\xff":
        return 11
    return 16 if character.isprintable() and character != "\ufffd" else 24
