"""A condition that is no number, as a yes or no question with a name made from its words."""

import re

from hkrules.model.text import Document
from hkrules.model.words import Words

_BUT = r"(?:(?:but|however|provided|that)[ ,]+)*"
_SET_ASIDE = r"(?:this|these|such|the)(?: \w+){0,3} (?:shall|will|does|do) not apply(?:, however,)?"
_EXCEPTING = re.compile(
    rf"(?i:{_BUT}(?:unless(?: and until)?|except|save|other than|excluding|without|apart from|with the exception of"
    rf"|{_SET_ASIDE}(?: to)?|however,|provided,?))(?: (?:as|for|that|to the extent that))? |除非(?:及直至)?|[除但惟]"
    r"|[在如若倘]?[未非](?=[經得獲有依])"
)
"""未經核准, as an exception, stands for 經核准."""
_EXCEPTED = re.compile(r"(?i:(?:unless|except)(?: if| where| when)?|除非|[除但惟])[ ,]*$")
_OPENING = re.compile(
    r"(?i:(?:but |and |or |only )*(?:if|where|when|whenever|provided(?: that)?|in the event (?:that|of)|in the case of"
    r"|in respect of|in relation to|that|which|who|apply to))[ ,]+|如果|倘若|[如倘若凡]"
)
_CLOSING = re.compile(rf"[,，]? ?(?:不在此限|除外|以外|外|的情況下|{_SET_ASIDE})$")
_IDLE = re.compile(
    "an?|the|its?|his|her|their|such|that|any|is|are|was|were|be|been|ha[sd]|have|of|to|for|by|in|on|and|or"
)
_NEGATIONS = re.compile(r"\b(?:not|no|non|without|never|neither|nor|fails?|failed|other)\b|[不未非無沒]")
_NAME_WORDS, _NAME_CHARACTERS = 5, 12


def asked_words(document: Document, words: Words, excepting: bool, below: bool) -> str:
    """What must be so for the answer to be yes. An exception loses its "unless" or "without".

    `below` says that the words come after the statement's own clause, as an item of its list does.
    """
    text = words.text.strip(" ,，;；")
    if excepting:
        before = document.clauses[words.position].text[: words.span[0]]
        opening = _EXCEPTING.match(text)
        # Where other words have made it an exception already, a "without" or 未 means what it says.
        literal = bool(_EXCEPTED.search(before)) or (below and not before)
        if opening and not (
            literal and re.search("(?i:without|other than) $|[未非]$", opening[0][-11:]) and opening[0] != "除非"
        ):
            text = text[opening.end() :]
        text = _CLOSING.sub("", text) if opening or literal else text
    opening = _OPENING.match(text)
    return (text[opening.end() :] if opening else text) or words.text


def names_for(text: str) -> list[str]:
    """Names for a question, shortest first. Each keeps the first negation, so that yes never means its opposite."""
    if re.search(r"[\u3400-\u9fff]", text):
        parts, between, least = list(re.sub(r"\W|(?:者|時|而言)$", "", text)), "", _NAME_CHARACTERS
    else:
        words = re.findall(r"\w+", re.sub(r"['’]s\b", "", text.lower()))
        parts, between, least = [word for word in words if not _IDLE.fullmatch(word)] or words, "_", _NAME_WORDS
    at = next((at for at, part in enumerate(parts) if _NEGATIONS.fullmatch(part)), 0)
    lengths = range(least, min(max(len(parts), least), least + 3) + 1)
    return [between.join(parts[:length] + parts[max(at, length) : at + 3]) or "condition" for length in lengths]


def negations(name: str) -> int:
    return len(_NEGATIONS.findall(name.replace("_", " ")))
