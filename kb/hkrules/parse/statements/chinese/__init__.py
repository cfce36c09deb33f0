"""Reads a Chinese sentence by `grammar/sentence-zh.lark`."""

from hkrules.model.statement import Statement
from hkrules.parse.references import AMENDMENT_NOTES
from hkrules.parse.statements.chinese.items import in_list, lead_in, take_fragment
from hkrules.parse.statements.chinese.lexicon import parser
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.parsing import offers, place
from hkrules.parse.statements.chinese.provisions import Lowering
from hkrules.parse.statements.reading import Reading, Sentence


def read_sentence(sentence: Sentence) -> Reading:
    """A sentence that the grammar cannot read is one `unread` statement."""
    line = Line(sentence)
    placed, whole = place(line), sentence.words(*sentence.span)
    if AMENDMENT_NOTES["zh"].match(sentence.text, *sentence.span) and not placed:
        return Reading()
    if placed == []:  # only a link, such as 縱使如此
        return Reading([Statement("declaration", sentence.span, action=[whole])])
    tree = parser("sentence").parse(tuple(in_list(line, placed, offers(placed)))) if placed else None
    if not (placed and tree):
        return Reading([Statement("unread", sentence.span, unread=[whole])])
    reading = Reading(Lowering(line, placed, tree).statements)
    if sentence.above:
        take_fragment(placed, reading, sentence.above)
    if sentence.leads_in:
        reading.lead_in = lead_in(sentence, reading, placed)
    return reading
