"""The words around a figure in English, where a base or an event follows it and the thing measured comes first."""

import re

from hkrules.model import Span
from hkrules.model.words import Words
from hkrules.parse.limits.site import Site, cue
from hkrules.parse.units import is_money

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
    if following:  # that day is the first of the period
        exact = site.quantity.unit == "business-day" or "business" not in following[0]
        start, site.counts_event_day = following.end() if exact else start, not exact
    span = site.until("EVENT_END", start, site.last)
    if loose := site.find("LOOSE_END", *span):
        span = span[0], loose.start()
    if span[0] < span[1]:
        site.event, site.end = span, span[1]
        site.counts_event_day |= bool(site.at("INCLUDING_THAT_DAY", site.end))


def read_per(site: Site) -> None:
    if per := site.at("PER", site.end):
        site.per, site.end = site.trim(*per.span()), per.end()
    elif not site.timing and (
        per := site.find("RECURRING", site.end, site.last if site.unit == "times" else site.ceiling)
    ):
        site.per = per.span()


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
    if sign and sign.type in ("ELAPSED", "NOT_ELAPSED"):  # it is the time that has passed since the event
        return site.words((site.text.rfind(" ", 0, sign.end) + 1, sign.end))
    if ahead and ahead.text.endswith("notice"):
        return site.words((ahead.end - len(ahead.text.rpartition(")")[2].lstrip("'s ")), ahead.end))
    words = _act(site) if site.timing else _size(site)
    site.about = site.about and _bare(site.about)
    return words and _bare(words)


def _bare(words: Words) -> Words:
    """Some words less an opening article and a closing aside, and no longer than a reader can take in."""
    found = _BARE.fullmatch(words.text)
    start, end = found.span(1) if found else (0, len(words.text))
    if end - start > _LONGEST_MEASURE:
        end = max(words.text.rfind(" ", start, start + _LONGEST_MEASURE), start + 1)
    return Words(words.text[start:end], (words.span[0] + start, words.span[0] + end), words.position)


def _subject(site: Site) -> Words | None:
    """The statement's subject, with the earlier members of a list that it ends."""
    subject = site.statement.subject if site.slot == "action" else None
    if subject and subject.position == site.clause.position and site.find("LAST_OF_A_LIST", 0, subject.span[0]):
        start = _clause_start(site, subject.span[0])
        if not site.find("OWN_MODAL_VERB", start, subject.span[0]):
            return site.words(site.trim(start, subject.span[1]))
    return subject


def _clause_start(site: Site, end: int) -> int:
    stop = site.find_last("CLAUSE_BREAK", 0, end)
    return stop.end() if stop else 0


def _verb(site: Site) -> Words | None:
    """The piece of the action that has its verb, if that is not the figure's own piece."""
    action = site.statement.action if site.slot == "action" else []
    verbs = [words for words in action if words.text != "be" and not cue("en", "NO_VERB").fullmatch(words.text)]
    own = site.at("ADVERBIAL", site.first) or site.start <= site.piece.span[0] or site.at("NO_VERB", site.first)
    verbs = [words for words in verbs if not (own and words == site.piece)]
    return verbs[0] if verbs and verbs[0] != site.piece else None


def _act(site: Site) -> Words | None:
    """What a deadline is for: the verb and its object, before the period or after it."""
    joint = site.find_last("NEXT_ACT", site.floor, site.start)
    earlier = site.previous if site.previous and site.previous.timing else None
    before = _less_links(site, joint.end() if joint else site.floor if earlier else site.first)
    resumed = site.at("RESUMES", site.end)
    after = _less_links(site, resumed.end() if resumed else site.end, site.last)
    own = [span for span in (before, after) if span[0] < span[1] and not site.at("ADVERBIAL", *span)]
    if before not in own and site.find("OTHER_ACT", *before):
        site.doubts("measure")
    if site.at("THING", site.first) and site.text.endswith(", ", 0, site.start):
        if site.slot == "when" and site.figures.lead_ins and site.statement.kind == "duty" and site.statement.action:
            return site.statement.action[0]  # "a member that is listed, within 5 days" is a case and its deadline
        own = [span for span in own if span != before or not _verb(site)]
    if earlier and before not in own and not (joint and own):
        site.about = earlier.about
        return earlier.measures
    action = [words for words in site.statement.action if words.text != "be"] if site.slot == "action" else []
    verb = _verb(site)
    if not earlier and not joint:
        site.about = _subject(site)
    if verb and before not in own and not (own and (joint or verb.position != site.piece.position)):
        return verb
    if own:
        return site.words(own[0])
    later = action[action.index(site.piece) + 1 :] if site.piece in action else []
    subject, site.about = site.about, None
    return next(iter(later), None) or subject or (site.words(before) if before[0] < before[1] else _opening_words(site))


def _opening_words(site: Site) -> Words | None:
    """All the words before the figure, less any condition that opens them."""
    start = _clause_start(site, site.start)
    if site.slot == "action" and site.at("OPENING_CONDITION", start):
        start = max(start, site.text.rfind(", ", start, site.start - len(", may ")))
    span = _less_links(site, start)
    return site.words(span) if span[0] < span[1] else None


def _size(site: Site) -> Words | None:
    """What has a size or a length: the noun phrase or verb that leads up to the figure, or else what it counts."""
    joint = site.find_last("NEXT_CLAUSE", site.floor, site.start)
    left = _less_links(site, joint.end() if joint else site.floor)
    counted, earlier = _counted(site), site.previous
    if earlier and earlier.measures and (left[0] == left[1] or (earlier.scope and site.scope)):
        if not counted or counted == earlier.figure.noun or site.figure.sign == earlier.figure.sign is not None:
            site.about = earlier.about
            return earlier.measures
        return site.words(counted)
    if left[0] == left[1] and joint and not counted:  # "the total, taken with its affiliates, exceeds"
        left = _less_links(site, site.floor)
    subject = None if joint and left[0] < left[1] else _subject(site)
    if left[0] == left[1] or site.at("LIGHT_VERB", *left):
        lead = site.leading_words() or (None if counted or subject else _verb(site))
        lead = None if lead and cue("en", "LIGHT_VERB").match(lead.text) else lead
        if counted:
            return site.words(counted)
        if lead and subject:
            site.about = subject
        if site.base and site.slot != "action":
            site.about = site.words(site.base)
        return lead or subject or _opening_words(site) or site.statement.actor or site.about
    if subject and site.is_period and site.at("KEPT", *left):
        return subject
    if site.statement.kind == "offence" or (site.figure.sign is None and is_money(site.unit)):
        noun = site.find_last("ARTICLE", *left) or site.find_last("PENALTY", *left)
        left = noun.start() if noun and site.at("NAMED_BY", left[1]) else left[0], left[1]
    if (
        not site.at("NAMED_BY", left[1])
        or site.at("PASSIVE", site.first)
        or site.find("PARTITIVE", site.floor, site.start)
    ):
        thing = counted or site.base
        site.about = site.words(thing) if thing else subject
    return site.words(left)


def _counted(site: Site) -> Span | None:
    """The noun in "3 warehouses", "three or more directors" or "5 years of experience"."""
    if site.figure.noun:
        return site.figure.noun
    if site.quantity.unit == "person":
        end = max(site.figure.amount[1], site.quantity.span[1])
        people = site.find("PEOPLE", site.figure.amount[0], min(end + 40, site.last))
        return people.span() if people else None
    if not (site.event or site.base or site.scope) and (lead := site.at("MEASURED_AFTER", site.end)):
        span = site.until("PER", *site.until("BASE_END", lead.end(), site.ceiling))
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
