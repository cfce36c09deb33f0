"""Names for facts, made from the text's words."""

import re
from itertools import chain, count

from hkrules.model import Lang

_ASIDE = re.compile(r"[(（][^()（）]*[)）]|['’]s\b")
_UNSAID = frozenset(
    {"the", "a", "an", "its", "their", "his", "her", "such", "any", "that", "this", "be", "said", "each"}
)
_JOINING = frozenset({"of", "in", "on", "to", "for", "by", "with", "and", "or", "at", "from", "as", "under", "which"})
_LENGTHS = {"en": (5, 8, 12), "zh": (16, 28, 48)}
"""How many words or characters a name may have. It grows until it differs from the provision's other names."""
_MODIFIER_END = re.compile(r"[之的、，]")
_UNNAMED = {"en": "value", "zh": "數值"}


class Names:
    """Those of one provision. The same words always give the same name, and different words never do."""

    def __init__(self, lang: Lang) -> None:
        self._lang = lang
        self._things: dict[tuple[str, str], str] = {}
        self._ways: dict[str, list[str]] = {}
        """For each name, the ways in which its thing is measured."""

    def of(self, words: str, about: str = "", way: str = "") -> str:
        """`about` tells apart things that the same words measure. A second `way` to measure one thing ends in `_2`."""
        written = words.replace(" ", "") if self._lang == "zh" else words
        parts = [part for part in re.findall(r"[^\W_]+", _ASIDE.sub("", written).lower()) if part not in _UNSAID]
        key = " ".join(parts), about
        if key not in self._things:
            choices = [self._shortened(parts, length) or _UNNAMED[self._lang] for length in _LENGTHS[self._lang]]
            numbered = (f"{choices[0]}_no{number}" for number in count(2))
            self._things[key] = next(name for name in chain(choices, numbered) if name not in self._ways)
        name = self._things[key]
        ways = self._ways.setdefault(name, [])
        if way not in ways:
            ways.append(way)
        return f"{name}_{ways.index(way) + 1}" if way != ways[0] else name

    def _shortened(self, parts: list[str], length: int) -> str:
        """An English phrase has its head near the start, and a Chinese one at the end."""
        if self._lang == "zh":
            whole = "、".join(parts)
            if len(whole) > length:
                cut = _MODIFIER_END.search(whole, len(whole) - length - 1, len(whole) - 2)
                whole = whole[cut.end() :] if cut else _MODIFIER_END.split(whole.rstrip("之的"))[-1]
            return whole.replace("、", "_").strip("_")
        kept = parts[:length]
        while kept and kept[-1] in _JOINING:
            kept.pop()
        return "_".join(kept)
