"""Names for facts, made from the text's words."""

import re
from itertools import count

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
        self._given: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def of(self, words: str, distinction: str = "") -> str:
        """`distinction` is whatever else sets this fact apart from another with the same words."""
        written = words.replace(" ", "") if self._lang == "zh" else words
        parts = [part for part in re.findall(r"[^\W_]+", _ASIDE.sub("", written).lower()) if part not in _UNSAID]
        key = " ".join(parts), distinction
        if key not in self._given:
            choices = [self._shortened(parts, length) or _UNNAMED[self._lang] for length in _LENGTHS[self._lang]]
            name = next((name for name in choices if name not in self._taken), None)
            self._given[key] = name or next(n for i in count(2) if (n := f"{choices[0]}_{i}") not in self._taken)
            self._taken.add(self._given[key])
        return self._given[key]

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
