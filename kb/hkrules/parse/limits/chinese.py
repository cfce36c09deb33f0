"""The words around a figure in Chinese, where a base or an event comes before it and a deadline's verb after."""

from hkrules.model import Span
from hkrules.model.words import Words
from hkrules.parse.limits.site import Site

_LONGEST_MEASURE = 80


def _opening(site: Site) -> int:
    """Where the words since the last comma begin."""
    comma = site.find_last("PAUSE", site.floor, site.start)
    while comma and site.text.count(")", comma.end(), site.start) > site.text.count("(", comma.end(), site.start):
        comma = site.find_last("PAUSE", site.floor, comma.start())
    return comma.end() if comma else site.floor


def _after_sign(site: Site) -> int | None:
    """Where the words between a comparator and its figure begin, if it stands before the figure."""
    sign = site.figure.sign
    before = sign and site.figure.sign_position is None and site.start <= sign.start < site.figure.amount[0]
    return sign.end if sign and before else None


def formula_start(site: Site) -> int:
    if (start := _after_sign(site)) is not None:
        return start
    start = _opening(site)
    lead = site.find_last("BASE_LEAD", start, site.figure.amount[0])
    return lead.end() if lead else start


def read_base(site: Site) -> None:
    """The 淨值 of 不得超過淨值之百分之十."""
    figure, start = site.figure.amount[0], _after_sign(site)
    if site.quantity.unit == "times" and "倍" not in site.text[slice(*site.figure.amount)]:
        return
    lead = None
    if start is None:
        lead = site.find_last("BASE_LEAD", opening := _opening(site), figure)
        start = lead.end() if lead else opening
    if joined := site.at("JOINED", start, figure):
        start = joined.end()
    tie = site.find("TIE", start, figure)
    span = site.trim(start, tie.start() if tie else figure)
    unmarked = lead is None and _after_sign(site) is None and not joined and not (tie and tie[0][0] in "之的")
    if span[0] < span[1] and not (unmarked and site.find("RATIO", *span)):
        site.base = span
        site.start = min(site.start, lead.start() if lead and site.at("LINKS", lead.start(), lead.end()) else span[0])
    elif voters := site.at("VOTERS", site.end):
        site.base = voters.span()
    elif site.end == site.figure.amount[1] and (whole := site.at("SHARE_OF", site.end)):
        site.base, site.end = (whole.start() + 1, whole.end()), whole.end()
    elif site.previous and site.previous.base and site.previous.end + 1 >= site.start:
        site.base = site.previous.base


def read_event(site: Site) -> None:
    """What a period runs from, and whether it says when something is done."""
    sign, ahead, figure = site.figure.sign, site.figure.ahead, site.figure.amount[0]
    written = site.text[site.start : site.quantity.span[1]]
    site.timing = bool(sign and (ahead or site.find("TIMING", site.start, site.start + len(written))))
    site.end = max(site.end, ahead.end if ahead and "通知" not in ahead.text else 0)
    distant = _after_sign(site)
    floor = distant if distant is not None and distant < site.quantity.span[0] else site.floor
    ending = site.find("EVENT_TAIL", max(floor, figure - 24), figure)
    end = ending.start() if ending else min(site.quantity.span[0], figure)
    comma = site.find_last("PAUSE", floor, end)
    start = comma.end() if comma else floor
    lead = site.find("EVENT_LEAD", start, end)
    if lead and not site.find("LINKS", max(start, lead.start() - 1), lead.start()) and floor != site.floor:
        lead = None
    if lead is None and ending is None and floor == site.floor and not (ahead and start < end):
        return
    if lead and site.timing:
        site.start = min(site.start, lead.start())
    span = site.trim(lead.end() if lead else opened.end() if (opened := site.at("OPENING", start, end)) else start, end)
    if span[1] - span[0] < 1 + (ending is None) or (ending is None and site.at("NO_EVENT", *span)):
        return
    if ending is None and not site.timing and floor == site.floor:
        return
    site.event = span
    if site.timing or floor != site.floor or ending is None or not ending[0].endswith(("存", "留")):
        site.start = min(site.start, span[0])
    tail = ending.span() if ending else (0, 0)
    site.before_event = bool(ahead and "前" in ahead.text) or bool(site.find("BACK", *tail))
    site.counts_event_day = bool(site.find("INCLUSIVE", *tail))
    if ending and "次一" in ending[0] and site.quantity.unit == "day":  # 次一營業日起五日 starts on that business day
        site.event, site.counts_event_day = (span[0], site.text.index("日", ending.start()) + 1), True
    site.timing |= bool(site.before_event and sign)


def read_per(site: Site) -> None:
    if per := site.at("PER_AFTER", site.end):
        site.per, site.end = per.span(), per.end()
    elif not site.timing:
        sentence = max(site.text.rfind(stop, 0, site.start) for stop in "。；：") + 1
        if per := site.find_last("PER", max(sentence, site.previous.end if site.previous else 0), site.start):
            site.per = per.span()


def read_scope(site: Site) -> None:
    """The words before the figure are its scope, if they tell it apart from another: 級別1為30張，級別2為15張."""
    span = _less_links(site, _opening(site), site.start)
    site.scope = span if span[0] < span[1] else None


def measure(site: Site) -> Words | None:
    sign, ahead = site.figure.sign, site.figure.ahead
    if sign and sign.type == "NAMED" and site.figure.sign_position is None:
        return site.words(_less_links(site, _opening(site), sign.end))
    if ahead and ahead.text.endswith("通知"):
        return site.words((ahead.start + ahead.text.startswith("的"), ahead.end))
    return _act(site) if site.timing else _size(site)


def _act(site: Site) -> Words | None:
    """What a deadline is for: the words after it, as far as the next deadline."""
    end = site.last
    if site.ceiling < end and (following := site.find_last("NEXT_DEADLINE", site.end, site.ceiling)):
        end = following.start()
    after = site.until("ACT_END", *_less_links(site, site.end, end))
    if after[0] < after[1]:
        return site.words((after[0], min(after[1], after[0] + _LONGEST_MEASURE)))
    place = site.piece.position, site.piece.span
    later = [words for words in site.statement.action if (words.position, words.span) > place]
    if later and later[0].position == site.piece.position:
        return later[0]
    return _size(site) or next(iter(later), None)


def _size(site: Site) -> Words | None:
    """What has a size or a length: the words that lead up to the figure, or else the noun after it."""
    opening = _opening(site)
    left = _less_links(site, opening, site.start)
    if site.base and site.base[0] <= site.start and _after_sign(site) is None and site.base[1] <= site.figure.amount[0]:
        site.label = site.clause.words(left)
    right = site.at("MEASURED_AFTER", site.end, site.ceiling)
    after = _less_links(site, *right.span()) if right else (0, 0)
    if left[0] < left[1] and not site.at("LIGHT_VERB", *left):
        if site.label and site.base:
            left = left[0], site.base[1]
        return site.words((max(left[0], left[1] - _LONGEST_MEASURE), left[1]))
    if site.previous and left[0] == left[1] and site.previous.measures:
        return site.previous.measures
    if after[0] < after[1] and not site.label:
        return site.words(after)
    if left[0] < left[1]:
        return site.words((left[0], site.base[1]) if site.label and site.base else left)
    verb = site.find("KEEPING", site.start, site.figure.amount[0])
    if verb:
        return site.words(verb.span())
    earlier = _less_links(site, site.floor, opening)
    if earlier[0] < earlier[1]:
        return site.words((max(earlier[0], earlier[1] - _LONGEST_MEASURE), earlier[1]))
    statement = site.statement
    if site.slot != "action":
        return site.words(site.base) if site.base else statement.subject or statement.actor
    return statement.subject or site.leading_words() or statement.actor


def _less_links(site: Site, start: int, end: int) -> Span:
    """Some words, less the little ones that open them or tie them to the figure."""
    start, end = site.trim(start, end)
    if links := site.find("LINKS", max(start, end - 16), end):
        end = links.start()
    if opening := site.at("OPENING", start, end):
        start = opening.end()
    return site.trim(start, end)


def describes(site: Site) -> bool:
    """Whether the figure only picks out some thing that the action speaks of: 持股百分之三以上之股東名冊."""
    if site.text.count("(", site.first, site.start) > site.text.count(")", site.first, site.start):
        return True
    if site.at("CONDITIONAL", site.end) or (
        site.forbidden and site.find("HIDDEN_LEAVE", _opening(site), site.figure.amount[0])
    ):
        return True
    if site.timing:
        return bool(site.at("QUALIFYING", site.end)) and not site.at(
            "DEADLINE_LEAD", site.piece.span[0], site.start + 1
        )
    sign = site.figure.sign
    if sign and site.find("OWN_MODAL", sign.start, sign.end) and site.figure.sign_position is None:
        return False
    held = site.find("HOLDING", _opening(site), site.figure.amount[0]) or site.forbidden
    return bool(site.at("QUALIFYING", site.end)) and not held
