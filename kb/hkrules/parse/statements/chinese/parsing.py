"""Parses a sentence as a row of stretches, each of which offers the places that it can take, likeliest first."""

from collections.abc import Iterator
from functools import lru_cache

from hkrules.model.meaning import FORBIDDING
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.phrases import read_phrase
from hkrules.parse.statements.chinese.stretches import Placed, Stretch, read_stretch
from hkrules.parse.token_parser import Types

SEMICOLON = Stretch("；", frozenset(), 0, (), (), "", False)
GAP = Stretch("", frozenset(), 0, (), (), "", False)
"""The predicate that a lead-in leaves to its items."""

_NEGATIVE = (*FORBIDDING, "need-not")


def place(line: Line) -> list[Placed] | None:
    """The sentence's stretches, less those that are only an "and" or a "moreover". None if one cannot be read."""
    placed: list[Placed] = []
    links: frozenset[str] = frozenset()
    for at, text in line.stretches():
        if text in "；;":
            if placed and placed[-1].stretch is not SEMICOLON:
                placed.append(Placed(SEMICOLON, at, line))
        elif (stretch := read_stretch(text, links)) is None:
            return None
        elif stretch.start == len(text):
            links = stretch.links
        else:
            placed.append(Placed(stretch, at, line))
            links = frozenset()
    return placed[:-1] if placed and placed[-1].stretch is SEMICOLON else placed


def offers(placed: list[Placed]) -> list[Types]:
    """Each stretch's types: its own, and those that it has only after certain others."""
    if all(each.stretch.plain and not each.stretch.links for each in placed) and not placed[0].line.sentence.leads_in:
        return [("SEMICOLON",) if each.stretch is SEMICOLON else ("GOES_ON", "SAYS") for each in placed]
    found: list[Types] = []
    supposing = bound = denied = False  # after an open 如; after a modal in the same part; after a negative one
    for at, each in enumerate(placed):
        stretch, types = each.stretch, _offers(each.stretch)
        if bound and (_lists_more(placed, at) or _lists_more(placed, at - 1)):
            types = ("GOES_ON", "INSIDE")
        elif denied and stretch.plain and cue("OWN_CLAUSE").search(stretch.text):
            types = ("SAYS", "INSIDE", "WITHIN")
        elif bound and stretch.plain and _is_besides(placed[at - 1].stretch):
            types = ("TOPIC", "SCOPE", "SAYS", "INSIDE")  # 除應…外 has closed its duty
        elif not supposing and _may_set_a_figure(stretch) and each.line.figures(each.at, each.end):
            types = ("MEASURE", "SAYS", *types)
        elif not at and can_describe(stretch):
            types = ("TOPIC", *types)
        elif bound and stretch.predicates and not stretch.pieces:
            if "ONLY_THEN" in stretch.predicates[0].words:  # 應先申報，經核准後，始得…: the duty runs up to it
                types = ("LINKED", "INSIDE")
            elif "APPLIES" in stretch.predicates[0].words:
                types = ("GOES_ON", *types)
        likeliest = next(name for name in types if name not in ("EXCEPTS", "CLOSES", "RESULT", "OPENS"))
        bound = likeliest != "SEMICOLON" and (bound or (bool(stretch.predicates) and likeliest in ("STATES", "LINKED")))
        denied = bound and (stretch.predicates[-1].modality in _NEGATIVE if stretch.predicates else denied)
        supposing = not stretch.predicates and (supposing or bool(stretch.open_scope))
        found.append(types)
    return found


def _is_besides(stretch: Stretch) -> bool:
    return stretch.ending == "OUTSIDE" and any(stretch.text[each.span[0]] == "除" for each in stretch.predicates)


def _lists_more(placed: list[Placed], at: int) -> bool:
    """Whether a semicolon only parts the objects of one verb: 應載明船名；噸位；船籍港."""
    if at < 0 or placed[at].stretch is not SEMICOLON:
        return False
    stretch, after = placed[at + 1].stretch, placed[at + 2 : at + 3]
    if not stretch.plain or (after and after[0].stretch is not SEMICOLON) or cue("NEW_SUBJECT").match(stretch.text):
        return False
    return not (read_phrase(stretch.text).party or cue("COPULA").search(stretch.text) or "由" in stretch.text)


def can_describe(stretch: Stretch) -> bool:
    """With nothing before it, 可停泊的船隻 is more likely a noun than a power."""
    return stretch.text.startswith("可") and bool(stretch.predicates and cue("NOUN_END").search(stretch.text))


def _may_set_a_figure(stretch: Stretch) -> bool:
    text = stretch.text
    copula = cue("COPULA").search(text) if stretch.plain else None
    if stretch.links or not (copula and copula.start()) or cue("SERIAL").match(text) or cue("LEADS").match(text):
        return False
    return not cue("NOUN_END").search(text, copula.end())


@lru_cache(maxsize=16384)
def _offers(stretch: Stretch) -> Types:
    if stretch is SEMICOLON:
        return "SEMICOLON", "PAUSE"
    if stretch is GAP:
        return ("STATES",)
    if stretch.carves:
        return ("EXCEPTED",) if "BUT" in stretch.links else ("CARVES",)
    types = ["EXCEPTS"] if "BUT" in stretch.links else []
    if stretch.ending == "OUTSIDE" and not any(piece.role == "exception" for piece in stretch.pieces):
        types.append("CLOSES")
    if not stretch.links.isdisjoint(("THEN", "ELSE")) and (stretch.predicates or stretch.plain):
        types.append("RESULT")
    types += (_as_predication if stretch.predicates else _as_plain if stretch.plain else _as_scope)(stretch)
    return tuple(dict.fromkeys([*types, "INSIDE"]))


def _as_predication(stretch: Stretch) -> Iterator[str]:
    """Its modal may turn out to stand inside a scope or a relative clause."""
    scope, text = stretch.open_scope, stretch.text
    if scope and stretch.predicates[0].words.isdisjoint(("ALSO", "OTHERWISE", "ADVERB")):
        yield "OPENS"
        if text.startswith("除非", scope.span[0]):
            yield from ("SCOPE", "AFTERTHOUGHT")
        elif scope.role == "despite" or "APPLIES" in stretch.predicates[0].words:
            yield "SCOPE"
        elif scope.role == "condition" and (not scope.inner or read_phrase(text[slice(*scope.inner)]).bare):
            yield "TOPIC"
    if stretch.ending == "CASE":
        yield "SCOPE"
    elif stretch.ending == "MAINLAND_CASE" or _describes(stretch):
        front = None if stretch.ending else read_phrase(text[slice(*stretch.pieces[0].span)])
        yield "SCOPE" if front and front.opening == "WORD" and not front.party else "TOPIC"
    yield from ("LINKED", "STATES", "WITHIN") if stretch.linked or "BUT" in stretch.links else ("STATES",)


def _describes(stretch: Stretch) -> bool:
    """應申報時 and 依規定應繳之費用 lead up to a duty, where 應於進港時 is one that goes on after the comma."""
    predicate, text = stretch.predicates[-1], stretch.text
    if not (predicate.action and predicate.marker):
        return stretch.ending == "TIME"
    if stretch.ending == "TIME":
        return not cue("AT_A_TIME").search(text, *predicate.action)
    return bool(
        stretch.pieces and cue("AUTHORITY").search(text, 0, predicate.marker[0]) and cue("NOUN_END").search(text)
    )


def _as_plain(stretch: Stretch) -> Iterator[str]:
    text = stretch.text[stretch.start :]
    if not stretch.links.isdisjoint(("THEN", "ELSE", "BUT")):
        yield from ("TOPIC", "STATES")
    elif stretch.text.startswith("並"):
        yield "GOES_ON"
    elif cue("LEADS").match(text):
        yield "TOPIC"
    elif not cue("SERIAL").match(text):
        phrase = read_phrase(text)
        named = phrase.party is not None and phrase.party.span[0] == 0
        if cue("NEW_SUBJECT").match(text):
            yield from ("TOPIC",) if stretch.links else ("TOPIC", "SAYS")
        elif named or (not (phrase.scope or stretch.links) and cue("NOUN_END").search(text)):
            yield "TOPIC"
    yield from ("GOES_ON", "TOPIC", "SAYS", "WITHIN")


def _as_scope(stretch: Stretch) -> Iterator[str]:
    last = stretch.pieces[-1]
    if last.role == "excepting":
        yield "ENCLOSES"  # and no more: where it ends cannot be guessed
        return
    if any(piece.opener in ("IF", "UNLESS") for piece in stretch.pieces):
        yield "OPENS"
    if last.role == "phrase" and stretch.pieces[-2].closed:  # 逾期者註銷: a scope, and what follows from it
        yield from ("TOPIC", "GOES_ON") if stretch.pieces[-2].role != "time" else ("WHILE", "GOES_ON", "TOPIC")
    elif last.role == "time":
        yield from ("WHILE", "GOES_ON", "TOPIC", "SCOPE")
    elif stretch.text.startswith("除非", last.span[0]) and stretch.links <= {"BUT"}:
        yield from ("AFTERTHOUGHT", "SCOPE")
    else:
        gives_examples = last.opener == "IF" and last.inner and not (last.closed or stretch.links)
        yield from ("SCOPE", "AFTERTHOUGHT" if (last.opener or stretch.links) and not gives_examples else "GOES_ON")
    yield "SAYS"
    if "THEN" not in stretch.links:
        yield "WITHIN"
