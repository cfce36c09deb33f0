"""What a definition says of the parties that its term names: which it stands for, includes, or is a kind of."""

import re
from collections.abc import Container

from hkrules.model import Lang
from hkrules.read.folding import fold

_DETERMINER = r"(?:an?|any|the|each|every|all|both)"
_DRESS = re.compile(rf"^(?:\(\w{{1,4}}\) ?)?(?:{_DETERMINER} )*|(?: (?:respectively|only))+$", re.IGNORECASE)
_QUOTES = re.compile('["「」『』]')
_BETWEEN = {
    "en": re.compile(r"[,;] (?:and |or )?| (?:and|or) "),
    "zh": re.compile(r"[、;；](?:或|以?及)?|或|以?及|[和與]"),
}
_NOT_IN_A_NAME = {
    "en": re.compile(
        r"[^\w '-]|\b(?:which|who|whose|that|than|not|if|of|in|for|to|under|with|by|on|as|at|from|its|such|other|shall"
        r"|may|must|is|are|includes?|an?|[a-z]+(?:ed|ing)$)\b"
    ),
    "zh": re.compile(r"\W|[之的者等其]|包[括含]"),
}
_LONGEST_NAME = {"en": 60, "zh": 14}
_SENTENCE_END = re.compile(r"\.(?: |$)|。")
_QUALIFIER = re.compile(
    r"^(?:in relation to|in respect of|for the purposes? of).{0,120}?,? means |^就.{0,40}?而言[,，]指"
)
_KIND_OF = re.compile(r"(?:an?|any|each|every) (?=\w)", re.IGNORECASE)
_AFTER_HEAD = re.compile(
    r"(?= (?:which|who|whose|that|other than|to|in|of|with|for|under|on|[a-z]+ed|[a-z]+ing (?:an?|the|in|on|to))\b"
    r"|, (?:which|who|other than)\b| \(|$)"
)
_INCLUDES = {
    "en": re.compile(r'(?:^|\bit |" |[,;] (?:and )?|\band )(?:(?:shall|also) )*(?:includes?|covers?) '),
    "zh": re.compile(r"(?:^|[,，;；。」])[並亦也且]*包[括含]"),
}


def party_key(name: str) -> str:
    """A party's name, whatever its case, article, number, quotes or Chinese script."""
    key = _DRESS.sub("", " ".join(_QUOTES.sub("", fold(name)).split())).casefold().replace("-", " ")
    return re.sub(r"(?<=[^aeiou])ies$", "y", key) if key.endswith("ies") else re.sub(r"(?<=ss)es$|(?<!s)s$", "", key)


def stands_for(meaning: str, lang: Lang) -> list[str]:
    """The names that make up a whole meaning: "a Dealer or a Broker". Empty if it says anything more."""
    names = _listed(_SENTENCE_END.split(fold(meaning), maxsplit=1)[0], lang)
    return names if all(names) else []


def included(meaning: str, lang: Lang) -> list[str]:
    """The names that a meaning takes in without qualification: "includes a Dealer and a Broker"."""
    text = fold(meaning)
    lists = (_SENTENCE_END.split(text[found.end() :], maxsplit=1)[0] for found in _INCLUDES[lang].finditer(text))
    # Words beside one name may qualify them all.
    return [name for listed in lists if all(names := _listed(listed, lang)) for name in names]


def kind_of(meaning: str, lang: Lang, parties: Container[str]) -> str:
    """The key of the party of which the term is one kind: "a Dealer that is…", 經核准之證券商. "" if there is none."""
    text = _SENTENCE_END.split(_QUALIFIER.sub("", fold(meaning)), maxsplit=1)[0]
    if lang == "zh":
        first, head = _BETWEEN[lang].split(text, maxsplit=1)[0], re.split("[之的]", text)[-1]
        is_one_of_several = party_key(first) in parties or re.search("[之的].*或", text)
        return key if (key := party_key(head)) in parties and not is_one_of_several else ""
    if not (opening := _KIND_OF.match(text)):
        return ""
    ends = (found.start() for found in _AFTER_HEAD.finditer(text) if found.start() <= _LONGEST_NAME[lang])
    return next((key for end in ends if (key := party_key(text[opening.end() : end])) in parties), "")


def _listed(text: str, lang: Lang) -> list[str]:
    """Each item of a list, as a name; "" for one that is more than a name."""
    names = (_DRESS.sub("", _QUOTES.sub("", item).strip(" ;.")) for item in _BETWEEN[lang].split(text))
    return [
        name if len(name) <= _LONGEST_NAME[lang] and not _NOT_IN_A_NAME[lang].search(name) else "" for name in names
    ]
