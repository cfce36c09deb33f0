"""Reads an English sentence by `grammar/sentence-en.lark`."""

from hkrules.model.statement import Statement
from hkrules.parse.statements.english.clauses import Clauses
from hkrules.parse.statements.english.lead_ins import joiner, lead_in
from hkrules.parse.statements.english.parsing import parse
from hkrules.parse.statements.english.releases import read_release
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.tokens import Tokens
from hkrules.parse.statements.english.vocabulary import opening
from hkrules.parse.statements.reading import LeadIn, Reading, Sentence
from hkrules.parse.token_parser import Node


def read_sentence(sentence: Sentence) -> Reading:
    start, above = sentence.span[0], sentence.above
    limits = [found.span[0] - start for found in sentence.clause.quantities if found.comparator]
    tokens = Tokens(sentence.text[slice(*sentence.span)], leads_in=sentence.leads_in, limits=limits)
    source = Source(sentence, tokens)
    whole = source.between(0, tokens.end)
    plain = Statement("declaration", whole.span, action=[whole] if whole.text else [])
    completes = above is not None and (above.slot != "statement" or not sentence.clause.number)
    if above and _only_describes(above, tokens):
        return Reading(fragment=plain, lead_in=LeadIn(plain, above.slot, joiner(whole)) if sentence.leads_in else None)
    if not (tokens.heads or completes):
        tokens.find_stating_verbs()
    if not (tokens.heads or sentence.leads_in or (completes and tokens.has_markers())) or not whole.text:
        if completes:
            return Reading(fragment=plain)
        read_release(source, plain)
        return Reading([plain])
    tree = _parse_item(tokens) if completes else parse(tokens, "continuation" if above else "sentence")
    if tree is None and not above and whole.text[0].islower():  # the end of a sentence whose lead-in was not found
        tree = parse(tokens, "continuation")
    if tree is None:
        unread = Statement("unread", whole.span, unread=[whole])
        return Reading(lead_in=LeadIn(unread, "action")) if sentence.leads_in else Reading([unread])
    statements = Clauses(source, tree).statements
    fragment = statements[0] if tree.name == "item" else None
    lead = statements[-1] if sentence.leads_in else None
    return Reading(
        [found for found in statements if found is not fragment and found is not lead],
        fragment,
        lead_in(source, lead, fragment=lead is fragment) if lead else None,
    )


def _parse_item(tokens: Tokens) -> Node | None:
    """An item that begins like a sentence, and has a modal, may be a whole rule and not the end of its lead-in."""
    if tokens.has_modal and (tokens.text[:1].isupper() or opening(tokens.lower, 0, "IF", "UNLESS", "DURING", "SCOPE")):
        tree = parse(tokens, "continuation", latitudes=(0,))
        if tree and any(part.name == "predicate" for part in tree.children[0].children):
            return tree
    return parse(tokens, "item", "continuation")


def _only_describes(above: LeadIn, tokens: Tokens) -> bool:
    """Whether an item is taken whole: it is a condition, or part of a description, and lays no duty of its own."""
    kinds = {head.kind for head in tokens.heads}
    if above.slot in ("when", "unless"):
        return "MUST" not in kinds or parse(tokens, "item", latitudes=(0,)) is not None
    return (
        above.slot == "action"
        and above.statement.marker is None
        and kinds <= {"AUXILIARY", "HAS", "WILL"}
        and not opening(tokens.lower, 0, "IF")
    )
