"""Whether a figure is a requirement, a trigger or an amount, and whether it is safe to run."""

from types import ModuleType

from hkrules.model.limit import OPPOSITE, Role
from hkrules.model.meaning import Comparator
from hkrules.parse.comparators import is_negated
from hkrules.parse.limits.site import Site, cue
from hkrules.parse.units import is_money

_FIRM = frozenset({"FLOOR", "CEILING", "NAMED", "AS_LIMIT", "WITHIN", "AHEAD"})
"""Comparators that set a limit wherever they stand. "Or more" and "exceeding" as often describe something."""
_TURNABLE = frozenset({"MORE_THAN", "LESS_THAN", "REACHING", "OR_MORE", "OR_LESS", "WORDED"})
_NEAR = 60


def role_of(site: Site, language: ModuleType) -> Role | None:
    """None for a figure that only helps to name something, as in "its last 2 annual reports"."""
    sign, statement = site.figure.sign, site.statement
    if site.slot == "when" and site.timing and site.start <= site.piece.span[0] and site.end >= site.last - 1:
        site.slot = "action" if statement.kind == "duty" else site.slot  # "Within 5 days, a Dealer shall"
    if site.slot in ("when", "unless") or (sign and sign.type == "LOOKING_BACK"):
        return "trigger"
    if site.slot == "other" or _only_says(site) or language.describes(site):
        return "trigger" if sign else None
    if site.is_period and site.find("LOOKING_BACK", max(site.start - 16, 0), site.figure.amount[0]):
        return "trigger" if sign else None
    if sign is None:
        return "amount" if _is_due(site) else None
    if site.forbidden or site.timing or statement.modality == "need-not" or _is_firm(site):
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
    return statement.kind in ("application", "declaration")


def _is_firm(site: Site) -> bool:
    sign = site.figure.sign
    if sign is None or sign.type in _FIRM or site.figure.sign_position is not None:
        return True
    return sign.type in ("AT_LEAST", "AT_MOST") and not site.find("OR_EQUAL", sign.start, sign.end)


def _is_due(site: Site) -> bool:
    """Whether a figure with no comparator is something to pay, hold or wait for."""
    if site.find("NAMING", max(site.start - 24, 0), site.figure.amount[0]) or site.at("ADJECTIVE", site.end):
        return False
    if site.members or site.figure.operator or site.terms or is_money(site.unit) or site.unit == "percent":
        return True
    return site.start <= site.piece.span[0] or bool(site.find("STATING", site.first, site.start))


def stated(site: Site) -> Comparator | None:
    """The limit's comparator. A "not" that is the modal's is taken out of it, and one that is its own is put in."""
    sign, comparator = site.figure.sign, site.quantity.comparator
    if sign is None or comparator is None or site.role == "amount":
        return None
    if site.role == "trigger":
        own = site.figure.sign_position is None and sign.type in _TURNABLE and not _in_modal(site, site.start - 1)
        if own and (denial := site.find("NOT_BEFORE", max(site.start - 16, 0), site.start)):
            site.start = denial.start()
            return OPPOSITE.get(comparator, comparator)
        return comparator
    if not site.forbidden:
        if site.statement.modality != "need-not" and site.find("NEGATION", site.floor, site.start) and not site.timing:
            site.doubts("direction")
        return comparator
    if _in_modal(site, sign.start) or (is_negated(sign) and _restarts(site)):
        return OPPOSITE.get(comparator, comparator) if is_negated(sign) else comparator
    window = site.timing and comparator == "<=" and not is_negated(sign)
    if not (window or sign.type in _TURNABLE or site.find("OR_EQUAL", sign.start, sign.end)):
        site.doubts("direction")
    return comparator


def _in_modal(site: Site, at: int) -> bool:
    """Whether a place is in the statement's modal words, as the "not" of "shall not exceed" is."""
    marker, position = site.statement.marker, site.figure.sign_position
    position = site.clause.position if position is None else position
    return bool(marker and marker.position == position and marker.span[0] <= at < marker.span[1])


def _restarts(site: Site) -> bool:
    """Whether a negative comparator begins a prohibition of its own: "shall not be under 2, and not over 9"."""
    sign = site.figure.sign
    assert sign
    if site.figure.sign_position is not None:
        return True
    return bool(site.find("OWN_MODAL", max(sign.start - 12, 0), min(sign.start + 4, sign.end)))


def weigh(site: Site) -> None:
    """Note what makes a limit unsafe to run, and what should only be said beside its answer."""
    statement = site.statement
    if any(figure.quantity.spelled is not None for figure in (site.figure, *site.members)):
        site.doubts("digits")
    if statement.unread or statement.kind == "unread":
        site.doubts("unread")
    if site.measures is None:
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
    if site.role == "amount" and site.forbidden:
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
    if statement.joiner == "or" and (own or statement.inherited_from is None) and not _has_own_case(site):
        return True
    end = site.scope[1] if site.scope and site.scope[1] > site.end else site.end
    after = site.at("OR_AFTER", end, len(site.text))
    before = site.find("OR_BEFORE", site.floor, site.start)
    return bool((after and not end <= caveat <= after.end()) or before) and site.when is None


def _has_own_case(site: Site) -> bool:
    return any(getattr(condition, "position", None) == site.piece.position for condition in site.statement.when)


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
