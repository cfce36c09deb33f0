"""RTF's syntax: groups in braces, control words, and text as bytes in some code page or as Unicode escapes."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from hkrules.read.formats.size_limits import MAX_DEPTH, Refusal


class Control(NamedTuple):
    name: str
    number: int | None = None


Item: TypeAlias = "Control | bytes | str | Group"


class Group(list[Item]):
    """Bytes are in the code page of the font in use. A string came from Unicode escapes."""

    @property
    def optional(self) -> bool:
        """A reader that does not know it is to pass over it."""
        return self[:1] == [Control("*")]

    @property
    def name(self) -> str:
        first = self[self.optional] if len(self) > self.optional else None
        return first.name if isinstance(first, Control) else ""

    def groups(self, name: str | None = None) -> Iterator["Group"]:
        return (item for item in self if isinstance(item, Group) and name in (None, item.name))

    def settings(self) -> dict[str, int | None]:
        return {item.name: item.number for item in self if isinstance(item, Control)}

    def text(self, codec: str) -> str:
        """Its own characters, without those of inner groups."""
        pieces = (item for item in self if isinstance(item, bytes | str))
        return "".join(piece if isinstance(piece, str) else decoded(piece, codec) for piece in pieces)


_TOKEN = re.compile(
    rb"\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|(?P<hex>(?:\\'[0-9a-fA-F]{2})+)"
    rb"|\\(?P<symbol>.)|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]+)",
    re.S,
)
_SYMBOLS = {b"\n": "par", b"\r": "par"}
_WIDER = {"cp950": "big5hkscs", "gbk": "gb18030"}
_LONGEST_PIECE = 4096
"""Text is joined up to this length, past which copying it again and again would be slow."""


def decoded(data: bytes, codec: str) -> str:
    """Hong Kong's and the mainland's extensions are tried where the plain code page has no such character."""
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return data.decode(_WIDER.get(codec, codec), "replace")


def parse_rtf(data: bytes) -> Group:
    """The outermost group."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    # RTF escapes all but ASCII, but a program or a text editor may have written characters straight into it.
    is_unicode = not data.isascii() and data.decode(errors="ignore").encode() == data
    stack = [Group()]
    stand_ins = [1]  # for each open group, how many characters follow a Unicode escape, for readers that know none
    at = to_skip = 0
    while token := _TOKEN.search(data, at):
        at, group = token.end(), stack[-1]
        if token["brace"] == b"{":
            if len(stack) > MAX_DEPTH:
                raise Refusal(f"its groups are nested past the limit of {MAX_DEPTH} levels")
            group.append(inner := Group())
            stack.append(inner)
            stand_ins.append(stand_ins[-1])
            to_skip = 0
        elif token["brace"]:
            if len(stack) <= 2:
                if re.search(rb"\\par\b", data[at:]):
                    raise Refusal("it is a damaged RTF file: text follows its closing brace")
                return group
            del stack[-1], stand_ins[-1]
            to_skip = 0
        elif text := token["text"].decode() if is_unicode and token["text"] else _bytes(token):
            _add(group, text[to_skip:])
            to_skip = max(to_skip - len(text), 0)
        else:
            name = _SYMBOLS.get(token["symbol"]) or (token["word"] or token["symbol"]).decode("latin-1")
            number = int(token["number"]) if token["number"] else None
            to_skip = 0
            if name == "u":
                _add(group, chr((number or 0) % 0x10000))
                to_skip = stand_ins[-1]
            elif name == "uc":
                stand_ins[-1] = max(number or 0, 0)
            elif name == "bin":
                at += max(number or 0, 0)
            else:
                group.append(Control(name, number))
    raise Refusal("it is a damaged or incomplete RTF file")


def _bytes(token: re.Match[bytes]) -> bytes:
    if token["hex"]:
        return bytes.fromhex(token["hex"].replace(b"\\'", b"").decode())
    return token["text"] or (token["symbol"] if token["symbol"] in (b"\\", b"{", b"}") else b"")


def _add(group: Group, text: bytes | str) -> None:
    """The two halves of a character, in a Chinese code page or in UTF-16, must end up in one piece."""
    last = group[-1] if group else None
    if isinstance(text, bytes) and isinstance(last, bytes) and (len(last) < _LONGEST_PIECE or not last[-2:].isascii()):
        group[-1] = last + text
    elif isinstance(text, str) and isinstance(last, str) and (len(last) < _LONGEST_PIECE or last[-1] >= "\ud800"):
        group[-1] = "".join((last, text))
    elif text:
        group.append(text)
