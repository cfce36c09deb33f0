"""The language-neutral model that every stage shares: `text` (what was read), `meaning` and `rules` (what it says)."""

from typing import Literal

Lang = Literal["en", "zh"]
LANGS: tuple[Lang, Lang] = ("en", "zh")

Span = tuple[int, int]
"""Start and end offsets, in characters, as in a slice."""
