"""Reads the actor, action, conditions and exceptions around each modal of an English sentence."""

import re
from functools import lru_cache, partial
from itertools import islice, zip_longest
from typing import NamedTuple

from hkrules.model import Span
from hkrules.model.meaning import Obligation
from hkrules.parse.figures import wording
from hkrules.parse.modals import Modal, Sentence
from hkrules.parse.sentences import trimmed

_wording = partial(wording, "en")
_LOOK_BACK = 900
_LONGEST_ACTOR = 70
_LEADING = re.compile(r"(?:[ ,]+|(?:and|or|but|then)\b(?= ))*")
_COMMA = re.compile(r",(?![0-9])")
_STOP = re.compile(r";|,? in which case\b|$")
_ENUMERATOR = re.compile(r"\((?<![\w)].)[ia1]\) ")
_JOINER_ENDS = (" ", ",", ";", "and", "or", "but", "case", "provided", "that", "then")
_JOINER = re.compile(r"(?:[ ,;]|\b(?:and|or|but|in which case|provided(?: that)?|then)\b)+$")
_TITLE = re.compile(r" ?(?:the |an? )?([A-Z][\w-]*(?: [A-Z][\w-]*)*|(?:[a-z]+ )?[a-z]+)")
_NAMES = re.compile(r"[A-Z][\w-]*(?:(?: | or | and |/)[A-Z][\w-]*)*")
_PARTICIPLE = re.compile(r" [a-z]+(?:ing|ed|ible)\b")
_MOST_WORDS = 7
_WORD = re.compile(r"[\w-]+")
_FIRST_LETTER = re.compile(r"[A-Za-z§]")
_PREPOSITION = re.compile(r"\b(?:of|in|on|at|to|for|by|with|from|under|upon|and|or|as|between|than|is|are|be) $")
_APPLIES = re.compile(r" (?:also |only )?(?:apply|be applied|govern|extend|affect|prejudice|limit|prevent)\b")
_INCLUDES = re.compile(r" includes?\b")


class _Subject(NamedTuple):
    """A modal, and where its clause and its subject begin. A modal that shares the last one's subject has none."""

    modal: Modal
    clause: int
    start: int | None


def read(sentence: Sentence, modals: list[Modal]) -> list[Obligation]:
    """The sentence's obligations. The actor is empty where the sentence names no one."""
    subjects: list[_Subject] = []
    for modal in modals:
        floor = subjects[-1].modal.end if subjects else sentence.start
        subject = _subject(
            sentence, modal, max(floor, modal.start - _LOOK_BACK), later=bool(subjects) or sentence.continues
        )
        if _binds(sentence.text, subject):
            subjects.append(subject)
    found: list[Obligation] = []
    for subject, following in zip_longest(subjects, subjects[1:]):
        obligation = _obligation(sentence, subject, following.clause if following else sentence.end, found)
        if not subject.modal.forecast or (is_party(obligation.actor) and not obligation.action.startswith("be ")):
            found.append(obligation)
            sentence.earlier_actor = obligation.actor or sentence.earlier_actor
    return found


@lru_cache(maxsize=1024)
def is_party(actor: str) -> bool:
    return bool(_wording("PARTY").search(actor.partition(" of ")[0]))


def lone_subject(sentence: Sentence) -> str:
    """The subject of a lead-in that leaves the modal to its items: "A member that withdraws:"."""
    start = _subject_start(sentence.text, sentence.start, sentence.end)
    head = _head(sentence, start, sentence.end)
    return head if is_party(head) and (start == sentence.start or sentence.text.endswith(", ", 0, start)) else ""


def provisos(sentence: Sentence, start: int, end: int) -> tuple[list[str], list[str], int]:
    """The conditions and the exceptions in a stretch of the sentence, and where the first of them begins."""
    text = sentence.text
    openers = [
        (*opener.span(), name)
        for name in ("CONDITION", "EXCEPTION")
        for opener in _wording(name).finditer(text, start, end)
    ]
    if not openers:
        return [], [], end
    openers.sort()
    # "except where" opens one proviso, not two
    openers = [this for last, this in zip([(0, -9, ""), *openers], openers, strict=False) if this[0] > last[1] + 4]
    found: dict[str, list[str]] = {"CONDITION": [], "EXCEPTION": []}
    for (at, _, name), following in zip_longest(openers, openers[1:]):
        limit = following[0] if following else end
        stop = _STOP.search(text, at, limit)
        if " " in (words := sentence.words(_unjoined(text, at, stop.start() if stop else limit))):  # not a bare "if:"
            found[name].append(words)
    return found["CONDITION"], found["EXCEPTION"], openers[0][0]


def _unjoined(text: str, start: int, end: int) -> Span:
    """A span less the "and" or "in which case" that joins it to what follows."""
    joiner = text.endswith(_JOINER_ENDS, start, end) and _JOINER.search(text, max(start, end - 30), end)
    return start, joiner.start() if joiner and text[joiner.start() : end].strip() else end


def _subject(sentence: Sentence, modal: Modal, floor: int, *, later: bool) -> _Subject:
    text = sentence.text
    joint = _wording("SAME_ACTOR").search(text, max(floor, modal.start - 140), modal.start) if later else None
    # A bare comma that has a partner closes an aside, and joins nothing.
    if joint and (joint[0].strip() != "," or "," not in text[floor : joint.start()]):
        return _Subject(modal, joint.start(), None)
    clause, firm = floor, False
    for opening in _wording("NEW_CLAUSE").finditer(text, floor, modal.start):
        # Once a semicolon or "provided" has opened the clause, "and the" only goes on with its subject.
        strong = opening[0] in ";:" or opening[0].startswith("provided")
        weak = later and not (firm and opening[0] == " and")
        if (strong or weak) and text[opening.end() : modal.start].strip():
            clause, firm = opening.end(), firm or strong
    if later and clause == floor:
        start = _last_noun_phrase(text, floor, modal.start)
        return _Subject(modal, start, start)
    return _Subject(modal, clause, _subject_start(text, clause, modal.start))


def _subject_start(text: str, start: int, end: int) -> int:
    """Where the subject begins: at the start of the clause, or after the phrases that open it."""
    opener, determiner = _wording("OPENER"), _wording("DETERMINER")
    cuts = [start, *(comma.end() for comma in _COMMA.finditer(text, start, end))]
    starts = [leading.end() for cut in cuts if (leading := _LEADING.match(text, cut, end)) and leading.end() < end]
    if not starts:
        return end
    pronoun = _wording("PRONOUN").match(text, starts[-1], end)
    if pronoun or not opener.match(text, starts[0], end):
        return starts[-1] if pronoun else starts[0]
    plain = [at for at in starts if not opener.match(text, at, end)]
    listed = [at for at in plain if text[max(at - 4, 0) : at] not in ("and ", " or ")]
    marked = [at for at in listed if determiner.match(text, at, end) or _wording("PRONOUN").match(text, at, end)]
    if marked:
        return marked[-1]
    if listed:
        return listed[-1]
    return _last_noun_phrase(text, starts[0] + 1, end)


def _last_noun_phrase(text: str, start: int, end: int) -> int:
    """Where the last noun phrase begins that is not the object of a preposition."""
    near = max(start, end - 200)
    openings = [
        found.start() for name in ("DETERMINER", "PRONOUN") for found in _wording(name).finditer(text, near, end)
    ]
    free = [at for at in openings if not _PREPOSITION.search(text, max(at - 9, 0), at)]
    return max(free or openings or [end])


def _binds(text: str, subject: _Subject) -> bool:
    """False for the "may" of "as may be agreed" and the "shall" of "this Rule shall apply"."""
    modal = subject.modal
    if not modal.firm and _wording("SUBORDINATE").search(
        text, max(subject.clause - 60, modal.start - 160, 0), modal.start
    ):
        return text.endswith(("and ", "or ", "but "), 0, modal.start)
    start = subject.clause if subject.start is None else subject.start
    if modal.modality != "may" and _APPLIES.match(text, modal.end):
        head = _wording("HEAD_END").search(text, start, modal.start)
        return not _wording("PROVISION").search(text, start, head.start() if head else modal.start)
    return not (_INCLUDES.match(text, modal.end) and _wording("DEFINING").search(text, start, modal.start))


def _obligation(sentence: Sentence, subject: _Subject, limit: int, earlier: list[Obligation]) -> Obligation:
    text, modal = sentence.text, subject.modal
    end = _unjoined(text, modal.end, limit)[1]
    obligation = Obligation("", modal.modality, "", trimmed(sentence.original, subject.clause, end, " ,;"))
    obligation.marker = modal.start, modal.end
    start = modal.start if subject.start is None else subject.start
    for stretch in ((subject.clause, start), (start, modal.start)):
        _add_provisos(obligation, sentence, *stretch)
    obligation.action = predicate(obligation, sentence, modal.end, end)
    if subject.start is not None:
        _name_actor(obligation, sentence, start, modal)
        if _wording("NOBODY").match(text, start) and modal.modality in ("must", "may", "entitled"):
            required = modal.modality == "must" and text.endswith(" to", 0, modal.end)
            obligation.modality = "need-not" if required else "must-not"
    elif earlier:
        _share(obligation, earlier[-1], sentence)
    else:
        obligation.actor = sentence.earlier_actor
    obligation.discretion = discretion(sentence, (subject.clause, end), obligation.actor)
    if obligation.modality == "may" and not obligation.actor:
        obligation.actor = obligation.discretion
    return obligation


def predicate(obligation: Obligation, sentence: Sentence, start: int, end: int) -> str:
    """The action in the words after a modal. Their conditions and exceptions go to the obligation."""
    text = sentence.text
    verb = _after_aside(text, start, end)
    _add_provisos(obligation, sentence, start, verb)
    conditions, exceptions, first = provisos(sentence, verb, end)
    if _ENUMERATOR.search(sentence.original, verb, first) and not text.startswith("provided", first):
        # Each limb of a list keeps its own conditions, so they stay in the action.
        conditions, first = [], end
    obligation.conditions += conditions
    obligation.exceptions += exceptions
    return sentence.words(_unjoined(text, verb, first))


def _add_provisos(obligation: Obligation, sentence: Sentence, start: int, end: int) -> None:
    if end - start > 3:
        conditions, exceptions, _ = provisos(sentence, start, end)
        obligation.conditions += conditions
        obligation.exceptions += exceptions


def _after_aside(text: str, start: int, end: int) -> int:
    """Where the verb is, in "may, at any time and without notice, close the market"."""
    if not text.startswith((",", "if ", "where ", "when ", "unless ", "except "), start):
        return start
    for comma in _COMMA.finditer(text, start + 1, end):
        if not _wording("OPENER").match(text, comma.end() + 1, end):
            return comma.end()
    return end if text[start:end].rstrip(" -—").endswith(":") else start


def _name_actor(obligation: Obligation, sentence: Sentence, start: int, modal: Modal) -> None:
    """The actor is the subject. If that is a thing, it is the party behind it, and the thing joins the action."""
    text, end = sentence.text, obligation.span[1]
    verb = trimmed(text, _after_aside(text, modal.end, end), end)[0]
    if start >= modal.start or _wording("PRONOUN").match(text, start):
        obligation.actor = _antecedent(sentence, start)
        return
    obligation.actor = head = _head(sentence, start, modal.start)
    passive = _wording("AGENT").match(text, verb)
    if passive and is_party(agent := _head(sentence, passive.end(), end)):
        obligation.actor = agent
    elif head and not _wording("STATE").match(text, verb):
        return
    elif not is_party(head):
        obligation.actor = _owner(sentence, start, modal.start) if modal.modality != "may" else ""
    elif not text.startswith("'", text.find(head, start) + len(head)):
        return
    obligation.action = f"{sentence.words((start, modal.end))} {obligation.action}"


def _owner(sentence: Sentence, start: int, end: int) -> str:
    """The party in "the accounts of an issuer" or "any order that a member enters"."""
    stop = _wording("HEAD_END").search(sentence.text, start + 1, end)
    owner = stop and _wording("OWNER").match(sentence.text, stop.start(), end)
    return _party(sentence, owner.end(), end) if owner else ""


def _party(sentence: Sentence, start: int, end: int) -> str:
    """The party with which a clause begins, though its verb follows at once: "a member defaults"."""
    ends = [word.end() for word in islice(_WORD.finditer(sentence.text, start, end), _MOST_WORDS)]
    return next(filter(is_party, (_head(sentence, start, stop) for stop in reversed(ends))), "")


def _share(obligation: Obligation, earlier: Obligation, sentence: Sentence) -> None:
    """A second modal takes the first one's actor, and the conditions that open their sentence."""
    assert earlier.marker
    obligation.actor = earlier.actor
    before = sentence.original[earlier.span[0] : earlier.marker[0]]
    obligation.conditions[:0] = [condition for condition in earlier.conditions if condition in before]


def _antecedent(sentence: Sentence, at: int) -> str:
    """Whom "it" means: the first party that the sentence names, else whoever acted last."""
    for determiner in _wording("DETERMINER").finditer(sentence.text, max(sentence.start, at - _LOOK_BACK), at):
        if actor := _party(sentence, determiner.start(), at):
            return actor
    return sentence.earlier_actor


def _head(sentence: Sentence, start: int, end: int) -> str:
    """The noun that a phrase is about, without its article or what qualifies it; "" if it is no plain noun phrase."""
    text = sentence.text
    first = _FIRST_LETTER.search(text, start, end)
    if not first:
        return ""
    start, end = first.start(), min(end, first.start() + 2 * _LONGEST_ACTOR)
    if determiner := _wording("DETERMINER").match(text, start, end):
        start = determiner.end() + 1
    elif _wording("OPENER").match(text, start, end):
        return ""
    if stop := _wording("HEAD_END").search(text, start + 1, end):
        end = stop.start()
    title = _NAMES.match(text, start, end)
    if title and is_party(title[0]) and _PARTICIPLE.match(text, title.end()):
        end = title.end()
    head = sentence.words((start, start + len(text[start:end].split("  ")[0])))
    if not determiner and head[1:].islower():
        head = head[0].lower() + head[1:]
    if len(head) > _LONGEST_ACTOR or _wording("NOT_A_NAME").search(head):
        return ""
    if is_party(head):
        return head if re.search(" (?:and|or|of) ", head) else re.sub(r"ies$", "y", head).removesuffix("s")
    return head if (determiner or title) and head.count(" ") < 4 else ""


def discretion(sentence: Sentence, span: Span, actor: str) -> str:
    """Who holds a discretion over what a stretch of the sentence says."""
    for cue in _wording("DISCRETION").finditer(sentence.text, *span):
        if (name := _TITLE.match(sentence.text, cue.end())) and is_party(name[1]):
            return sentence.words(name.span(1))
    return actor if _wording("OWN_DISCRETION").search(sentence.text, *span) and is_party(actor) else ""
