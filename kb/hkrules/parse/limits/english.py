"""The words around a figure in English, where a base or an event follows it and the thing measured comes first."""

import re

from hkrules.model import Span
from hkrules.model.words import Words
from hkrules.parse.limits.site import Site

_NAMED_SIZE = re.compile(r"\w+ (?!shall)(.+?) (?:of|is|are|\w+ be)$")
_BARE = re.compile(r"(?:(?:an?|the|its|each|any|no) )?(.+?)(?: \([^()]*\))?", re.IGNORECASE)
_LONGEST_MEASURE = 200


def formula_start(site: Site) -> int:
    """Where a formula that holds the figure would begin."""
    opening = site.find_last("CHOICE_OF", site.floor, site.figure.amount[0])
    if opening:
        return opening.start()
    named = site.find("NAMED_OPERAND", site.floor, site.figure.amount[0])
    return named.start() if named else site.figure.amount[0]


def read_base(site: Site) -> None:
    """The "its capital" of "20% of its capital"."""
    if not (lead := site.at("MULTIPLE_OF" if site.quantity.unit == "times" else "SHARE_OF", site.end)):
        return
    site.base = site.until("BASE_END", lead.end(), site.last)
    if site.ceiling < site.last or site.previous:  # "5% of capital for banks, and 9% for others"
        site.base = site.until("SCOPE", *site.base)
    site.end = site.base[1]
    if site.at("LIST_GOES_ON", site.end):
        site.doubts("bound")


def read_event(site: Site) -> None:
    """What a period runs from, and whether it says when something is done."""
    sign, ahead = site.figure.sign, site.figure.ahead
    within = site.find("TIMING", max(site.start - 40, site.first), sign.end if sign else site.start)
    site.timing = bool(sign and (within or (ahead and not site.find("LASTING", site.floor, site.start))))
    lead = site.at("EVENT_LEAD", site.end)
    if not lead or (lead[0].endswith(" of ") and not (site.timing or lead[0].endswith("advance of "))):
        site.before_event = False
        site.end = max(site.end, ahead.end if ahead else 0)
        return
    start = lead.end()
    site.before_event = bool(site.find("BACK", *lead.span()))
    site.counts_event_day = bool(site.find("INCLUSIVE", *lead.span()))
    following = site.at("NEXT_DAY", start) if " after " not in lead[0] and not site.before_event else None
    if following:
        start, site.counts_event_day = following.end(), False
    span = site.until("EVENT_END", start, site.last)
    if span[0] < span[1]:
        site.event, site.end = span, span[1]
        site.counts_event_day |= bool(site.at("INCLUDING_THAT_DAY", site.end))


def read_per(site: Site) -> None:
    if per := site.at("PER", site.end):
        site.per, site.end = site.trim(*per.span()), per.end()


def read_scope(site: Site) -> None:
    if lead := site.at("SCOPE", site.end):
        site.scope = site.until("SCOPE_END", site.trim(*lead.span())[0], site.last)


def measure(site: Site) -> Words | None:
    sign, ahead = site.figure.sign, site.figure.ahead
    if sign and site.figure.sign_position is None and sign.type in ("FLOOR", "CEILING", "NAMED"):
        if sign.type == "NAMED":
            return site.words(_less_links(site, sign.start, sign.end))
        if size := _NAMED_SIZE.match(sign.text):
            return site.words((sign.start + size.start(1), sign.start + size.end(1)))
    if ahead and ahead.text.endswith("notice"):
        return site.words((ahead.end - len(ahead.text.rpartition(")")[2].lstrip("'s ")), ahead.end))
    words = _act(site) if site.timing else _size(site)
    if words and (found := _BARE.fullmatch(words.text)):
        return Words(found[1], (words.span[0] + found.start(1), words.span[0] + found.end(1)), words.position)
    return words


def _act(site: Site) -> Words | None:
    """What a deadline is for: the verb and its object, before the period or after it."""
    earlier = site.previous
    if earlier and earlier.timing and not site.find("OWN_VERB", site.floor, site.start):
        return earlier.measures
    joint = site.find_last("NEXT_ACT", site.floor, site.start)
    before = _less_links(site, joint.end() if joint else site.floor if earlier and earlier.timing else site.first)
    if before[0] < before[1] and not site.at("ADVERBIAL", *before):
        return _clipped(site, before)
    resumed = site.at("RESUMES", site.end) if site.end < site.last else None
    after = _less_links(site, resumed.end() if resumed else site.end, site.last)
    if after[0] < after[1] and site.slot == "action" and not site.at("ADVERBIAL", *after):
        return _clipped(site, after)
    others = [words for words in site.statement.action if words != site.piece and words.text.strip() != "be"]
    later = [words for words in others if (words.position, words.span) > (site.piece.position, site.piece.span)]
    here = [words for words in later if words.position == site.piece.position]
    if site.slot == "action" or site.start <= site.piece.span[0]:
        for words in (*here, *others):
            if not site.at("ADVERBIAL", *words.span) if words.position == site.piece.position else True:
                return words
    return _clipped(site, after) if after[0] < after[1] else site.statement.subject


def _size(site: Site) -> Words | None:
    """What has a size or a length: the noun phrase or verb that leads up to the figure, or else what it counts."""
    joint = site.find_last("NEXT_CLAUSE", site.floor, site.start)
    left = _less_links(site, joint.end() if joint else site.floor)
    if site.previous and (left[0] == left[1] or site.previous.scope) and site.previous.measures:
        return site.previous.measures
    if left[0] == left[1] and joint:  # "the total, taken with its affiliates, exceeds"
        left = _less_links(site, site.floor)
    subject = site.statement.subject if site.slot == "action" else None
    if left[0] < left[1] and not site.at("LIGHT_VERB", *left):
        if subject and site.is_period and site.at("PARTICIPLE", *left):
            return subject
        return _clipped(site, left)
    if counted := _counted(site):
        return site.words(counted)
    if left[0] < left[1]:
        return site.words(left)
    return subject or site.leading_words() or site.statement.actor


def _counted(site: Site) -> Span | None:
    """The noun in "3 warehouses", "three or more directors" or "5 years of experience"."""
    if site.figure.noun:
        return site.figure.noun
    if site.quantity.unit == "person":
        end = site.figure.amount[1]
        return site.text.rfind(" ", 0, end) + 1, end
    if not site.event and not site.base and (lead := site.at("MEASURED_AFTER", site.end)):
        span = site.until("BASE_END", lead.end(), site.ceiling)
        return span if span[0] < span[1] else None
    return None


def _less_links(site: Site, start: int, end: int | None = None) -> Span:
    """Some words, less the little ones that open them or tie them to the figure."""
    start, end = site.trim(start, site.start if end is None else end)
    if links := site.find("LINKS", max(start, end - 80), end):
        end = links.start()
    if opening := site.at("OPENING", start, end):
        start = opening.end()
    return site.trim(start, end)


def _clipped(site: Site, span: Span) -> Words:
    start, end = span
    if end - start > _LONGEST_MEASURE:
        end = max(site.text.rfind(" ", start, start + _LONGEST_MEASURE), start + 1)
    return site.words(site.trim(start, end))


def describes(site: Site) -> bool:
    """Whether the figure only picks out some thing that the action speaks of: "a list of holders who own 5%"."""
    start = site.first
    if main := site.find_last("MAIN_AGAIN", start, site.start + len("not ")):
        start = min(main.end(), site.start)
    if site.text.count("(", start, site.start) > site.text.count(")", start, site.start):
        return True
    if site.timing:
        if site.find("PARTICIPLE_BEFORE", start, site.start) and not site.at("PASSIVE", start):
            return True
        if site.find("SUBORDINATE", max(start, site.text.rfind(",", start, site.start)), site.start):
            site.doubts("measure")
        return False
    relative = site.find_last("SUBORDINATE", start, site.start)
    if relative and site.forbidden and site.at("WHICH_IS", relative.start(), site.start):
        return bool(site.find("SUBORDINATE", start, relative.start()))
    return bool(relative or site.find("OWNING", start + 1, site.start))
