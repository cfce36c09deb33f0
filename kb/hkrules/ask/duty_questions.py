"""Recognises a question that asks for a party's duties or powers, and finds the party and the subject in it."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hkrules.ask.vocabulary import TOKEN, key, vocabulary
from hkrules.link.glossary import Glossary
from hkrules.link.party_names import party_key
from hkrules.model import LANGS, Span
from hkrules.model.meaning import Modality

_LONGEST_NAME = 14
"""In English words or Chinese characters."""

# In a frame, § stands for the party. Words that a frame does not take in are the subject.
_DETERMINER = r"(?:an?|any|the|each|every|all|both) "
_PARTY = rf"(?:{_DETERMINER})?(?P<kind>(?:(?!{_DETERMINER}|(?:who|can|do|are|of|to|for)\b)[\w-]+ ){{0,3}}?)§(?:'s?)?"
_NOUN = (
    r"(?:duties|obligations|responsibilities|requirements(?= (?:on|for|appl))|powers|rights|entitlements|prohibitions"
    r"|restrictions|exemptions)"
)
_ZH_NOUN = r"(?:責任|義務|職責|權力|職權|權限|權利|禁止(?:事項|行為|規定)|限制|豁免)"
_ZH_WHAT = r"(?:哪些|那些|[甚什]麼|邊啲|啲?[咩乜]嘢?|何種?|啥)"
_ZH_MODAL = r"(?:[不唔毋無]?(?:必須|需要|應該|應當|可以|能夠|[須需應要可能得准使用必])|有權|被?禁止)+"
_FRAMES = [
    re.compile(frame)
    for frame in (
        rf"\bwhat (?:else |things )?(?:must|shall|should|may|can|need|does|do|is|are|am)(?:n?'t|not)? {_PARTY}"
        r" (?:(?:not|never|have|need|to|from|required|obliged|expected|supposed|allowed|permitted|entitled|empowered"
        r"|able|forbidden|prohibited|barred|exempt|excused) )*do(?:ing)?\b",
        rf"(?:\bwhat(?: are|'re)?|\bwhich|\blist|\bshow(?: me)?|\btell me|^)(?: ?(?:all|the|main|key)\b)* ?{_NOUN}"
        rf" (?:of|on|for|does|do|appl(?:y|ying) to|(?:are )?(?:imposed|placed) on) {_PARTY}(?: have\b)?",
        rf"(?:\bwhat are |\blist |\bshow (?:me )?|^){_PARTY} (?:main |key )?{_NOUN}\b",
        rf"\bwhat is (?:required|expected) of {_PARTY}",
        rf"\bwhat (?:is|are) {_PARTY} responsible for\b",
        rf"\b(?:what|which) (?:rules|requirements|{_NOUN}) (?:must|does|do) {_PARTY} (?:(?:have|need) to )?"
        r"(?:follow|meet|observe|comply with)\b",
        rf"§(?P<kind>[^，。？§]{{0,16}}?)(?:{_ZH_MODAL})?(?:負有?|享有|具有|有|承擔|履行|遵守|受到?){_ZH_WHAT}"
        rf"(?P<of>[^，。？§]{{0,8}}?){_ZH_NOUN}",
        rf"§(?P<kind>[^，。？§]{{0,16}}?)[的嘅之]?{_ZH_NOUN}(?:[是係系為有]|包括){_ZH_WHAT}",
        rf"^\W*(?:請?列出)?§[的嘅之]?{_ZH_NOUN}\W*$",
        rf"§(?P<kind>[^，。？§]{{0,16}}?){_ZH_MODAL}(?:做|從事|有|遵守|辦理)些?{_ZH_WHAT}(?:事[情項]?|行為|規定)?",
        rf"{_ZH_WHAT}(?:事情?|行為)?[是係系]§{_ZH_MODAL}做",
    )
]
_HINT = rf"\bdo(?:ing)?\b|{_NOUN}|d of |responsible|follow|meet|observe|comply|{_ZH_NOUN}|做|從事|遵守|辦理|行為"
_SPEAKING_AS = re.compile(
    r"\b(?:as|(?:we are|we're|i am|i'm)) an? §[,.]?|(?:[作身]為|我[們哋]?[是係])(?:一[名家間個])?§[，,。]?"
)
_SPEAKER = re.compile(r"\b(?:we|i|our|my)\b|我[們哋]?")
_MODALITIES: tuple[tuple[Modality, str], ...] = (
    (
        "need-not",
        r"(?:not|n't)\b.* (?:have|need|required|obliged) to|need\b.*\bnot|needn't"
        r"|exempt|excused|[不唔毋無][須需使用必]|豁免",
    ),
    ("must-not", r"not\b|'t\b|never|forbidden|prohibit|barred|restrictions|[不唔][得可能准應]|禁止|限制"),
    ("entitled", r"entitle|rights|權利"),
    ("may", r"\b(?:may|can|allowed|permitted|empowered|able|powers)\b|可|能|權"),
    ("must", ""),
)


class DutyQuestion(NamedTuple):
    parties: tuple[str, ...]
    """The keys of the party's names, in either language; the one that was typed comes first."""
    modality: Modality
    subject: str
    """The rest of the question, which narrows the list."""


def may_ask_for_duties(text: str) -> bool:
    """A quick test, to spare other questions the search for a party."""
    return bool(re.search(_HINT, text))


def duty_question(text: str, parties: Mapping[str, str], glossary: Glossary) -> DutyQuestion | None:
    """`text` is `normal`. `parties` has the key of each party in the register, under itself and its `normal` form."""
    for (start, end), keys in _parties_named(text, parties, glossary):
        framed = _in_the_third_person(f"{text[:start]}§{text[end:]}")
        if found := next(filter(None, (frame.search(framed) for frame in _FRAMES)), None):
            inside = [words for words in found.groupdict().values() if words]
            asking = found[0]
            for words in inside:
                asking = asking.replace(words, " ", 1)
            modality = next(name for name, cue in _MODALITIES if re.search(cue, asking))
            return DutyQuestion(keys, modality, " , ".join([framed[: found.start()], *inside, framed[found.end() :]]))
    return None


def _in_the_third_person(framed: str) -> str:
    """ "As a §, what must we do?" asks what § must do."""
    rest, count = _SPEAKING_AS.subn(" ", framed)
    return _SPEAKER.sub("§", rest, count=1).strip() if count else framed


def _parties_named(text: str, parties: Mapping[str, str], glossary: Glossary) -> Iterator[tuple[Span, tuple[str, ...]]]:
    """Each stretch that names a party, the longest first, with its names in the other language."""
    terms = {use.span: use.entries for lang in LANGS for use in glossary.find(text, lang)}
    words = list(TOKEN.finditer(text))
    spans = [(one.start(), last.end()) for at, one in enumerate(words) for last in words[at : at + _LONGEST_NAME]]
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        typed = text[start:end]
        if re.match(_DETERMINER, typed):
            continue
        names = [typed, *(name for entry in terms.get((start, end), ()) for name in (entry.en, *entry.zh))]
        keys = [parties[name] for name in map(party_key, names) if name in parties]
        if not keys and len(typed) > 1:  # a trader's word for it
            slang = vocabulary().synonyms.get(key(typed), ())
            keys = [parties[name] for name in map(party_key, slang) if name in parties]
        if keys:
            yield (start, end), tuple(dict.fromkeys(keys))
