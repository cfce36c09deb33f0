"""Whether a figure is a requirement, a trigger or an amount, and whether it is safe to run."""

import re
from types import ModuleType

from hkrules.model.condition import words_of
from hkrules.model.limit import OPPOSITE, Role
from hkrules.model.meaning import Comparator
from hkrules.parse.comparators import is_negated
from hkrules.parse.limits.site import Site, cue
from hkrules.parse.units import is_money

_FIRM = frozenset({"FLOOR", "CEILING", "NAMED", "AS_LIMIT", "WITHIN", "AHEAD"})
"""Comparators that set a limit wherever they stand. "Or more" and "exceeding" as often describe something."""
_TURNABLE = frozenset({"MORE_THAN", "LESS_THAN", "REACHING", "OR_MORE", "OR_LESS", "WORDED"})
_NEAR = 60


def is_adverbial(site: Site) -> bool:
    """Whether a "condition" is only a time that the duty must keep to: "Within 5 days,", "for at least 6 years"."""
    if site.slot != "when" or site.statement.kind != "duty" or site.previous or not _is_firm(site):
        return False
    timely = site.figure.sign and (site.is_period or site.unit == "times") and site.figure.sign.type != "LOOKING_BACK"
    alone = site.start <= site.piece.span[0] or site.at("FOR_A_PERIOD", site.piece.span[0], site.start)
    return bool(timely and alone) and (site.end >= site.last - 1 or site.unit == "times")


def role_of(site: Site, language: ModuleType) -> Role | None:
    """None for a figure that only helps to name something, as in "its last 2 annual reports"."""
    sign, statement = site.figure.sign, site.statement
    if site.slot in ("when", "unless") or (sign and sign.type == "LOOKING_BACK"):
        return "trigger"
    if site.slot == "other" or _only_says(site) or language.describes(site):
        return "trigger" if sign else None
    if site.is_period and site.find("LOOKING_BACK", max(site.start - 16, 0), site.figure.amount[0]):
        return "trigger" if sign else None
    if sign is None:
        return ("requirement" if _is_retention(site) else "amount") if _is_due(site) else None
    denied = site.find("DENYING", site.floor, site.start)
    if site.forbidden or denied or site.timing or statement.modality == "need-not" or _is_firm(site):
        return "requirement"
    held = site.find("HOLDING", site.floor if site.lang == "zh" else site.first, site.figure.amount[0])
    if statement.modality in ("may", "entitled") and site.quantity.comparator == ">" and sign.type != "WORDED":
        return "trigger"
    opens = site.start <= site.piece.span[0]
    return "requirement" if held or opens or site.find("HOLDING_AFTER", site.end, site.ceiling) else "trigger"


def _only_says(site: Site) -> bool:
    """Whether the statement defines or describes, and so requires nothing."""
    statement = site.statement
    if statement.kind == "offence":
        return not site.find("PENALTY", max(site.start - _NEAR, 0), min(site.end + 8, len(site.text)))
    if _has_own_modal(site):
        if statement.kind in ("application", "declaration"):
            site.doubts("unread")
        return False
    declared = statement.kind == "declaration" and not (site.members and site.figure.sign is None)
    if declared or statement.kind == "application" or site.find("RECORD", site.first, site.start):
        return True
    if site.find("DEFINING", max(site.first, site.start - _NEAR), site.start):
        return True
    if statement.inherited_from is None or statement.inherited_from == site.piece.position or site.forbidden:
        return False
    if site.timing and site.at("THING", site.first) and site.first < site.start:
        site.doubts("measure")  # an item that is a thing may have a date of its own
    return site.led_in_by("LISTS_THINGS") and not (site.timing and site.at("DEADLINE_LEAD", site.first))


def _has_own_modal(site: Site) -> bool:
    sign = site.figure.sign
    own = sign and site.figure.sign_position is None and is_negated(sign)
    return bool(sign and own and site.find("BEFORE_NOT", max(sign.start - 8, 0), sign.start + 2))


def _is_firm(site: Site) -> bool:
    sign = site.figure.sign
    if sign is None or sign.type in _FIRM or site.figure.sign_position is not None:
        return True
    return sign.type in ("AT_LEAST", "AT_MOST") and not site.find("OR_EQUAL", sign.start, sign.end)


def _is_retention(site: Site) -> bool:
    """Whether a bare period says how long something must be kept, which longer also meets."""
    kept = site.is_period and site.statement.modality in ("must", "should") and site.figure.sign is None
    return kept and bool(site.find("RETAINING", site.floor, site.start))


def _is_due(site: Site) -> bool:
    """Whether a figure with no comparator is something to pay, hold or wait for."""
    if site.members:
        return True
    if site.find("NAMING", max(site.start - 24, 0), site.figure.amount[0]) or site.at("ADJECTIVE", site.end):
        return False
    if site.figure.operator or site.terms or is_money(site.unit) or site.unit == "percent":
        return True
    lasting = site.is_period and site.find("STATING_A_PERIOD", site.first, site.start)
    opens = site.start <= site.piece.span[0] and (site.unit or site.end >= site.last)
    return bool(lasting or opens or site.find("STATING", site.first, site.start))


def stated(site: Site) -> Comparator | None:
    """The limit's comparator. A "not" that is the modal's is taken out of it, and one that is its own is put in."""
    sign, comparator = site.figure.sign, site.quantity.comparator
    if sign is None or comparator is None or site.role == "amount":
        return ">=" if site.role == "requirement" and _is_retention(site) else None
    if site.role == "trigger":
        own = site.figure.sign_position is None and sign.type in _TURNABLE and not _in_modal(site, site.start - 1)
        if own and (denial := site.find("NOT_BEFORE", max(site.start - 16, 0), site.start)):
            site.start = denial.start()
            return OPPOSITE.get(comparator, comparator)
        return comparator
    negation = _negation(site)
    if negation and site.statement.modality != "need-not":
        plain = site.at("DENYING", negation.start()) and not site.find("NEGATION", negation.end(), site.start)
        if plain and not site.forbidden and not site.timing and _is_turnable(site):
            return OPPOSITE.get(comparator, comparator)  # "must ensure that it does not hold more than"
        if plain or not (site.timing or site.forbidden):
            site.doubts("direction")
    if not site.forbidden:
        if _may_be_turned(site):
            site.doubts("direction")
        return comparator
    if _speaks_for_itself(site):
        return OPPOSITE.get(comparator, comparator)
    window = site.timing and comparator == "<=" and not is_negated(sign)
    if not (window or _is_turnable(site)):
        site.doubts("direction")
    return comparator


def _may_be_turned(site: Site) -> bool:
    """Whether a bare "more than" or "less than" is required only by way of a verb whose sense is not known.

    Drafters require "at least" and forbid "more than". So in "must refuse to let it hold more than 300", the verb
    before "hold" has probably turned the figure round, and no list of such verbs would be whole.
    """
    sign = site.figure.sign
    if not sign or sign.type not in ("MORE_THAN", "LESS_THAN") or site.timing or site.statement.modality == "need-not":
        return False
    start = site.statement.action[0].span[0] if site.piece in site.statement.action[:1] else site.first
    verb = site.at("HOLDING", start, max(site.start, start))
    return start < site.start and (not verb or " to " in site.text[start : site.start])


def _negation(site: Site) -> re.Match[str] | None:
    """A denial in the action itself, before the figure."""
    start = max(site.floor, site.piece.span[0])
    return site.find("DENYING", start, site.start) or site.find("NEGATION", start, site.start)


def _is_turnable(site: Site) -> bool:
    """Whether a denial before the comparator plainly reverses it. "Shall not hold at least 5" is not plain."""
    sign = site.figure.sign
    return bool(sign and (sign.type in _TURNABLE or site.find("OR_EQUAL", sign.start, sign.end)))


def _in_modal(site: Site, at: int) -> bool:
    """Whether a place is in the statement's modal words, as the "not" of "shall not exceed" is."""
    marker, position = site.statement.marker, site.figure.sign_position
    position = site.clause.position if position is None else position
    return bool(marker and marker.position == position and marker.span[0] <= at < marker.span[1])


def _speaks_for_itself(site: Site) -> bool:
    """Whether a comparator in a prohibition already says what complies, as "not exceed" and 以一次為限 do."""
    sign = site.figure.sign
    assert sign
    if sign.type in ("AS_LIMIT", "NAMED", "FLOOR", "CEILING"):
        return sign.type == "AS_LIMIT" or bool(site.find("AFRESH", max(site.start - 12, 0), site.start))
    if is_negated(sign) and (site.figure.sign_position is not None or _in_modal(site, sign.start)):
        return True
    if sign.type not in ("AT_LEAST", "AT_MOST") or site.figure.sign_position is not None:
        return False
    if is_negated(sign):
        return bool(site.find("OWN_MODAL", max(sign.start - 12, 0), min(sign.start + 4, sign.end)))
    return site.previous is not None and bool(site.find("AFRESH", site.floor, sign.start))


def weigh(site: Site) -> None:
    """Note what makes a limit unsafe to run, and what should only be said beside its answer."""
    statement = site.statement
    if any(figure.quantity.spelled is not None for figure in (site.figure, *site.members)):
        site.doubts("digits")
    if statement.unread or statement.kind == "unread":
        site.doubts("unread")
    if site.measures is None or cue(site.lang, "VAGUE").search(site.measures.text):
        site.doubts("measure")
    stop = site.find("SENTENCE_END", site.end, len(site.text))
    end = stop.start() if stop else len(site.text)
    caveat = site.find("CAVEAT", site.start if site.lang == "zh" else site.floor, end)
    if caveat:
        site.caveats.append(site.words(site.until("CAVEAT_END", site.trim(*caveat.span())[0], end)))
    if site.role == "trigger":
        if site.find("FORMULA", site.end, site.last) or site.find("FORMULA", site.floor, site.start):
            site.doubts("bound")
        return
    if _unread_formula(site, end):
        site.doubts("bound")
    if _has_alternative(site, caveat.start() if caveat else -1):
        site.doubts("alternative")
    if _follows_a_condition(site) or _has_a_scope_of_its_own(site) or _has_a_release(site) or _follows_a_case(site):
        site.doubts("scope")
    if site.timing and not site.event and site.previous and site.previous.timing and site.previous.event:
        site.doubts("event")
    if site.role == "amount" and (site.forbidden or (not site.terms and site.led_in_by("CAPPING"))):
        site.doubts("direction")
    for words in statement.action:
        if words.position == site.clause.position and _hides_a_condition(site, *words.span):
            site.doubts("unread")


def _unread_formula(site: Site, end: int) -> bool:
    if site.find("CHOICE", site.end, end) or site.find("CHOICE_OF", site.floor, site.start):
        return True
    if site.is_period:
        return bool(site.event and site.find("CHOICE", *site.event))
    if site.figure.operator and not site.terms and cue(site.lang, "ARITHMETIC").match(site.figure.operator.text):
        return True
    if site.role == "amount":
        return bool(site.find("ADJUSTED", site.end, end) or site.find("ADJUSTED", site.floor, site.start))
    return bool(site.at("ADDED", site.end, end))


def _has_alternative(site: Site, caveat: int) -> bool:
    """Whether something else may do instead, so that to miss this figure need be no breach."""
    if site.forbidden:
        return False
    statement = site.statement
    own = site.piece.position != statement.inherited_from and site.piece.span[0] >= statement.span[0]
    listed = statement.joiner == "or" and (own or statement.inherited_from is None)
    if (listed and not _has_own_case(site)) or site.led_in_by("ONE_OF"):
        return True
    end = site.scope[1] if site.scope and site.scope[1] > site.end else site.end
    after = site.at("OR_AFTER", end, len(site.text))
    before = site.find("OR_BEFORE", site.floor, site.start)
    return bool((after and not end <= caveat <= after.end()) or before) and site.when is None


def _follows_a_condition(site: Site) -> bool:
    """Whether its sentence has a condition before it that only an earlier statement was given."""
    statement, position = site.statement, site.clause.position
    start = site.sentence_start
    conditional = site.at("OPENING_CONDITION", start, site.start) or site.find("LATER_CONDITION", start, site.start)
    if site.piece.span[0] <= start or not conditional:
        return False
    if statement.marker and statement.marker.text == "will" and ", " not in site.text[start : site.start]:
        return True  # the "will" is the condition's own
    own = (words for condition in (*statement.when, *statement.unless) for words in words_of(condition))
    return not any(words.position == position and words.span[0] >= start for words in own)


def _has_a_scope_of_its_own(site: Site) -> bool:
    """Whether the statement's conditions may be only those of an earlier figure, or only some of its own."""
    if not site.statement.when:
        return False
    if site.previous and site.previous.role != "trigger" and site.find("NEW_SETTING", site.floor, site.start):
        return True
    first = next(words_of(site.statement.when[0]))
    own = first.position == site.clause.position
    return own and bool(site.find("HALF_A_CONDITION", max(first.span[0] - 6, 0), first.span[0] + 1))


def _follows_a_case(site: Site) -> bool:
    """Whether an item names its case before a colon ("The owner is a bank: it shall…") that is no condition."""
    statement, start = site.statement, site.sentence_start
    if statement.when or not site.clause.number or not statement.marker or statement.inherited_from is not None:
        return False
    colon = site.text.find(": ", start, statement.marker.span[0])
    return colon > 0 and bool(site.find("FINITE", start, colon))


def _has_a_release(site: Site) -> bool:
    """Whether a "condition" lets someone off, as "provided that it need not do so once…" does."""
    conditions = (words.text for part in site.statement.when for words in words_of(part))
    return site.lang == "en" and any(map(cue("en", "RELEASE").match, conditions))


def _has_own_case(site: Site) -> bool:
    return any(words.position == site.piece.position for part in site.statement.when for words in words_of(part))


def _hides_a_condition(site: Site, start: int, end: int) -> bool:
    """Whether the action holds an "if" or an "unless" that the statement did not set apart."""
    limbs = site.other_scopes
    for found in cue(site.lang, "HIDDEN_CONDITION").finditer(site.text, start, end):
        inside = [span for span in (site.event, site.base, site.scope if site.when else None, *limbs) if span]
        if not any(a <= found.start() < b for a, b in (*inside, *(words.span for words in site.caveats))):
            return True
    return site.forbidden and bool(site.find("HIDDEN_LEAVE", start, end))


def picks_the_object(site: Site) -> bool:
    """Whether a trigger says which things the whole duty is about: "report a position of 500 or more"."""
    if site.slot != "action" or site.statement.kind != "duty" or site.is_period or site.previous:
        return False
    if len(site.statement.action) > 1 and site.statement.inherited_from is not None:
        return False
    start, end = site.piece.span
    alone = not any(site.find("COORDINATED", *span) for span in ((start, site.start), (site.end, end)))
    return alone and bool(site.at("VERB_AND_OBJECT", start, max(site.start, start)))
