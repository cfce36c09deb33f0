"""Reads a Chinese sentence by `grammar/sentence-zh.lark`."""

from hkrules.model.statement import Statement
from hkrules.parse.statements.chinese.items import as_item, lead_in, take_fragment
from hkrules.parse.statements.chinese.lexicon import cue, parser
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.provisions import Lowering, Placed
from hkrules.parse.statements.chinese.stretches import Stretch, read_stretch
from hkrules.parse.statements.reading import Reading, Sentence
from hkrules.parse.token_parser import Node, Types

_SEMICOLON = Stretch("；", frozenset(), 0, (), (), "", False, ("SEMICOLON",))


def read_sentence(sentence: Sentence) -> Reading:
    """A sentence that the grammar cannot read is one `unread` statement."""
    line = Line(sentence)
    placed, whole = place(line), sentence.words(*sentence.span)
    if placed == []:  # only an aside, such as a note of amendments
        return Reading([Statement("declaration", sentence.span, action=[whole])])
    tree = parse(line, placed) if placed else None
    if not (placed and tree):
        return Reading([Statement("unread", sentence.span, unread=[whole])])
    reading = Reading(Lowering(line, placed, tree).statements)
    if sentence.above:
        take_fragment(line, reading, sentence.above)
    if sentence.leads_in:
        reading.lead_in = lead_in(line, reading, placed[-1])
    return reading


def place(line: Line) -> list[Placed] | None:
    """The sentence's stretches, less those that are only an "and" or a "moreover". None if one cannot be read."""
    placed: list[Placed] = []
    links: frozenset[str] = frozenset()
    for at, text in line.stretches():
        if text in "；;":
            if placed and placed[-1].stretch is not _SEMICOLON:
                placed.append(Placed(_SEMICOLON, at))
        elif (stretch := read_stretch(text, links)) is None:
            return None
        elif stretch.start == len(text):
            links = stretch.links
        else:
            placed.append(Placed(stretch, at))
            links = frozenset()
    return placed[:-1] if placed and placed[-1].stretch is _SEMICOLON else placed


def parse(line: Line, placed: list[Placed]) -> Node | None:
    offers = [_offers(line, each) for each in placed]
    if line.sentence.above:
        offers = as_item(line, placed, offers, line.sentence.above)
    return parser("sentence").parse(tuple(offers))


def _offers(line: Line, placed: Placed) -> Types:
    """A plain stretch that sets a figure is a statement of its own, unless a later 者 makes it a condition."""
    stretch = placed.stretch
    if stretch.pieces and stretch.plain and not stretch.links and line.figures(placed.at, placed.end):
        fixes = cue("COPULA").search(stretch.text)
        if fixes and fixes.start() and not cue("SERIAL").match(stretch.text):
            return ("MEASURE", "SAYS", *stretch.offers)
    return stretch.offers
