"""A condition that is no number, as a yes or no question with a name made from its words."""

import re

from hkrules.model.text import Document
from hkrules.model.words import Words

_EXCEPTING = re.compile(
    r"(?i:(?:but |however,? )?(?:unless|except|save|other than|excluding|without|apart from)"
    r"(?: (?:where|when|if|that|in so far as|to the extent that))?) |除非|[除但惟]"
)
_LACKING = re.compile(r"[在如若倘]?[未非](?=[經得獲有])")
"""未經核准, as an exception, stands for 經核准."""
_OPENING = re.compile(
    r"(?i:(?:but |and |or |only )*(?:if|where|when|whenever|provided(?: that)?|in the event (?:that|of)|in the case of"
    r"|in respect of|in relation to|that|which|who))[ ,]+|如果|倘若|[如倘若凡]"
)
_CLOSING = re.compile(r"[,，]?(?:不在此限|除外|以外|外)$")
_IDLE = re.compile(
    "an?|the|its?|his|her|their|is|are|was|were|be|been|ha[sd]|have|of|to|for|by|such|that|any|in|on|and|or"
)
_NEGATIONS = re.compile(r"\b(?:not|no|non|without|never|neither|nor|fails?|failed|other)\b|[不未非無沒]")
_NAME_WORDS, _NAME_CHARACTERS = 5, 12


def asked_words(document: Document, words: Words, excepting: bool) -> str:
    """What must be so for the answer to be yes. An exception loses its "unless" or "without"."""
    text = words.text.strip(" ,，;；")
    if excepting:
        before = document.clauses[words.position].text[: words.span[0]].rstrip(" ,，")
        # After a word that has made it an exception already, a "without" or 未 means what it says.
        marked = bool(re.search(r"(?i:unless|except|\bif|where|when)$|除非$|[除但惟]$", before))
        opening = _EXCEPTING.match(text) or _LACKING.match(text)
        is_item = not before and words.position and not text.lower().startswith(("unless", "except", "除"))
        if opening and not marked and not (is_item and _NEGATIONS.match(text.lower())):
            text = text[opening.end() :]
        text = _CLOSING.sub("", text) if opening or marked else text
    return text[opening.end() :] if (opening := _OPENING.match(text)) and text[opening.end() :] else text


def names_for(text: str) -> list[str]:
    """Names for a question, shortest first. Each keeps every negation, so that yes never means its opposite."""
    if re.search(r"[\u3400-\u9fff]", text):
        parts, between, least = list(re.sub(r"\W|(?:者|時|而言)$", "", text)), "", _NAME_CHARACTERS
    else:
        words = re.findall(r"\w+", re.sub(r"['’]s\b", "", text.lower()))
        parts, between, least = [word for word in words if not _IDLE.fullmatch(word)] or words, "_", _NAME_WORDS
    lengths = range(least, max(len(parts), least) + 1)
    negated = next((at + 2 for at, part in enumerate(parts) if _NEGATIONS.fullmatch(part)), 0)
    return [between.join(parts[: max(length, negated)]) or "condition" for length in lengths]


def negations(name: str) -> int:
    return len(_NEGATIONS.findall(name.replace("_", " ")))
