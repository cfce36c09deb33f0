"""The words around a figure in Chinese, where a base or an event comes before it and a deadline's verb after."""

from hkrules.model import Span
from hkrules.model.words import Words
from hkrules.parse.limits.site import EDGES, Site

_LONGEST_MEASURE = 80
_LONGEST_LABEL = 16
_LONGEST_TAIL = 28
_MOST_STEPS_BACK = 6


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
    """The 淨值 of 不得超過淨值之百分之十, or the 董事 of 三分之二以上董事之出席."""
    figure, signed = site.figure.amount[0], _after_sign(site)
    if site.quantity.unit == "times" and "倍" not in site.text[slice(*site.figure.amount)]:
        return
    if voters := site.at("VOTERS", site.end):
        site.base = voters.span()
        return
    start, end, lead = signed, figure, None
    if signed is None or (signed == figure and site.at("VOTE", site.end)):  # 出席董事過半數之同意
        end = site.start
        lead = site.find_last("BASE_LEAD", opening := _opening(site), end)
        start = lead.end() if lead else opening
    assert start is not None
    if joined := site.at("JOINED", start, end):
        start = joined.end()
    tie = site.find("TIE", start, end)
    span = site.trim(start, tie.start() if tie else end)
    if span[0] < span[1] and (signed is not None or lead or joined or tie or not site.find("RATIO", *span)):
        site.base = span
        site.start = min(site.start, lead.start() if lead and site.at("LINKS", *lead.span()) else span[0])
    elif site.end == site.figure.amount[1] and (whole := site.at("SHARE_OF", site.end)):
        site.base, site.end = (whole.start() + 1, whole.end()), whole.end()
    elif site.previous and site.previous.base and site.previous.end + 1 >= site.start:
        site.base = site.previous.base


def read_event(site: Site) -> None:
    """What a period runs from, and whether it says when something is done."""
    sign, ahead, figure = site.figure.sign, site.figure.ahead, site.figure.amount[0]
    site.timing = bool(sign and (ahead or site.find("TIMING", site.start, site.quantity.span[1])))
    site.end = max(site.end, ahead.end if ahead and "通知" not in ahead.text else 0)
    signed = _after_sign(site)
    governed = signed is not None and signed < site.quantity.span[0]  # 不遲於會議後7日
    floor = signed if signed and governed else site.floor if site.previous else site.sentence_start
    ending = site.find("EVENT_TAIL", max(floor, figure - _LONGEST_TAIL), figure)
    end = ending.start() if ending else site.quantity.span[0]
    comma = site.find_last("PAUSE", floor, end)
    start = comma.end() if comma else floor
    lead = None if governed else site.find("EVENT_LEAD", max(start, site.first if site.first < end else 0), end)
    if ending is None and not governed and not (site.timing and (lead or ahead)):
        return
    if lead is None and site.first < end and not governed:
        start = max(start, site.first)
    opened = lead or site.at("OPENING", start, end)
    span = site.trim(opened.end() if opened else start, end)
    if lead and site.timing and lead.start() >= site.first:
        site.start = min(site.start, lead.start())
    if span[1] - span[0] < 1 + (ending is None) or (ending is None and site.at("NO_EVENT", *span)):
        return
    site.event, tail = span, ending.span() if ending else (0, 0)
    if site.timing and span[0] >= site.first:
        site.start = min(site.start, span[0])
    site.before_event = bool(ahead and "前" in ahead.text) or bool(site.at("BACK", *tail))
    site.counts_event_day = bool(site.find("INCLUSIVE", *tail))
    if ending and "次一" in ending[0] and site.quantity.unit == "day":  # 次一營業日起五日 starts on that business day
        site.event, site.counts_event_day = (span[0], site.text.index("日", ending.start()) + 1), True
    site.timing |= bool(site.before_event and sign)
    if site.find("TWO_EVENTS", *span):
        site.doubts("event")


def read_per(site: Site) -> None:
    if per := site.at("PER_AFTER", site.end):
        site.per, site.end = per.span(), per.end()
    elif not site.timing:
        sentence = max(site.text.rfind(stop, 0, site.start) for stop in "。；：") + 1
        if per := site.find_last("PER", max(sentence, site.previous.end if site.previous else 0), site.start):
            site.per = per.span()


def read_scope(site: Site) -> None:
    """The words beside the figure are its scope, if they tell it apart from another: 級別1為30張，級別2為15張."""
    after = site.at("SCOPE", site.end)
    span = after.span() if after else _less_links(site, _opening(site), site.start)
    site.scope = span if span[0] < span[1] else None


def measure(site: Site) -> Words | None:
    sign, ahead = site.figure.sign, site.figure.ahead
    if sign and sign.type == "NAMED" and site.figure.sign_position is None:
        return site.words(_less_links(site, _opening(site), sign.end))
    if ahead and ahead.text.endswith("通知"):
        return site.words((ahead.start + ahead.text.startswith("的"), ahead.end))
    penalty = site.find("PENALTY_NAME", site.end, site.last) if site.statement.kind == "offence" else None
    if penalty and (penalty.start() == site.end or site.at("RANGE_REST", site.end, penalty.start())):
        return site.words(penalty.span())
    if site.base and (vote := site.at("VOTE", max(site.end, site.base[1]))):
        site.about = site.words(site.base)
        return site.words((vote.start() + (vote[0][0] in "之的"), vote.end()))
    return _act(site) if site.timing and not _qualifies(site) else _size(site)


def _act(site: Site) -> Words | None:
    """What a deadline is for: the words after it, as far as the next deadline."""
    end = site.last
    if site.ceiling < end and (following := site.find_last("NEXT_DEADLINE", site.end, site.ceiling)):
        end = following.start()
    after = site.until("ACT_END", *_less_links(site, site.end, end))
    if site.at("ANOTHER_TIME", site.end) and (resumed := site.find("PAUSE", site.end, len(site.text))):
        after = site.until("ACT_END", resumed.end(), len(site.text))
    if after[0] < after[1]:
        first = site.until("PAUSE", *after)
        head = site.find("NAME_BREAK", first[0] + 4, first[1]) if first[1] - first[0] > _LONGEST_LABEL else None
        site.label = site.clause.words((first[0], head.start() if head else first[1]))
        return site.words((after[0], min(after[1], after[0] + _LONGEST_MEASURE)))
    place = site.piece.position, site.piece.span
    later = [words for words in site.statement.action if (words.position, words.span) > place]
    if later and later[0].position == site.piece.position:
        return later[0]
    return _size(site) or next(iter(later), None)


def _size(site: Site) -> Words | None:
    """What has a size or a length: the words that lead up to the figure, or else the noun after it."""
    opening = _opening(site)
    if site.event and site.event[1] <= site.start and (tail := site.at("EVENT_CLOSE", site.event[1], site.start)):
        opening = max(opening, tail.end())
    left = _less_links(site, opening, site.start)
    own_base = site.base if site.base and site.base[0] == site.start else None  # 持有股份總數百分之五以上
    right = site.at("MEASURED_AFTER", site.end, site.ceiling) or site.find("PAID", site.start, site.end)
    after = _less_links(site, *right.span()) if right else (0, 0)
    plain = left[0] == left[1] or site.at("LIGHT_VERB", *left)
    if not plain:
        site.about = site.words(own_base) if own_base else site.statement.subject if site.at("KEEPING", *left) else None
        return _clipped(site, left)
    if verb := site.find("KEEPING", site.start, site.figure.amount[0]):
        site.about = _topic(site, opening)
        return site.words(verb.span())
    if after[0] < after[1] and not site.at("LIGHT_VERB", *after):
        site.about = site.words(own_base) if own_base else None
        return site.words(after)
    if site.previous and site.previous.measures:
        site.about = site.previous.about
        return site.previous.measures
    named = _topic(site, opening) or site.leading_words() or _lead_in_close(site)
    if named is None and site.base:
        site.label = "數額"
    return named or (site.words(site.base) if site.base else None)


def _lead_in_close(site: Site) -> Words | None:
    """The last words of its lead-in: the 繳納證照費 of 應依下列規定，繳納證照費：."""
    if not site.figures.lead_ins:
        return None
    lead_in = site.figures.lead_ins[0]
    end = len(lead_in.text.rstrip(EDGES))
    start = lead_in.text.rfind("，", 0, end) + 1
    return Words(lead_in.text[start:end], (start, end), lead_in.position) if start < end else None


def _topic(site: Site, end: int) -> Words | None:
    """The nearest words before a place that are no condition. A proviso may have them in the sentence before it."""
    if site.event and site.event[1] <= end:
        end = site.event[0]
    for _ in range(_MOST_STEPS_BACK):
        if end <= 0:
            break
        end = site.trim(0, end)[1] if site.text[end - 1] in "，：" else end
        stop = site.find_last("STOP", max(end - 2 * _LONGEST_MEASURE, 0), end)
        start = stop.end() if stop else max(end - 2 * _LONGEST_MEASURE, 0)
        earlier = [figure for figure in site.figures.found if start <= figure.amount[0] < end]
        if earlier and earlier[-1].sign:
            end = max(min(earlier[-1].sign.start, earlier[-1].quantity.span[0]), start)
            if end > start:
                continue
        span = _less_links(site, start, end)
        if span[0] < span[1] and not site.find("SETTING", start, end) and not site.at("LIGHT_VERB", *span):
            return _clipped(site, span)
        if stop is None or (stop[0] in "。；" and not site.text.startswith("但", stop.end())):
            break
        end = stop.start()
    return None


def _clipped(site: Site, span: Span) -> Words:
    return site.words((max(span[0], span[1] - _LONGEST_MEASURE), span[1]))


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
        if site.start > _less_links(site, _opening(site), site.end)[0] and not site.at("DEADLINE_LEAD", site.start):
            site.doubts("measure")  # 停止其二年內接受新業務 is no deadline
        return _qualifies(site)
    sign = site.figure.sign
    if sign and site.find("OWN_MODAL", sign.start, sign.end) and site.figure.sign_position is None:
        return False
    opening = _less_links(site, _opening(site), site.figure.amount[0])[0]
    held = site.forbidden or site.at("HOLDING", opening) or site.at("VOTE", site.end)
    return bool(site.at("QUALIFYING", site.end)) and not held


def _qualifies(site: Site) -> bool:
    """Whether a period describes a thing, as in 於一年內到期之負債, though a deadline would look the same."""
    opens = site.at("DEADLINE_LEAD", site.piece.span[0], site.start + 1)
    return bool(site.at("QUALIFYING", site.end)) and not opens
