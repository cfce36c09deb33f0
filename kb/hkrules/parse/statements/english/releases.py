"""A release from a duty that is stated with no modal."""

from hkrules.model.statement import Statement
from hkrules.parse.statements.english import actors
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.vocabulary import opening, pattern


def read_release(source: Source, statement: Statement) -> None:
    """Make "No form is required" or "Nothing in this Part requires a dealer to bid" a `need-not`."""
    if len(statement.action) != 1 or statement.action[0].position != source.sentence.clause.position:
        return
    start, end = source.start_of(statement.action[0]), statement.action[0].span[1] - source.shift
    nothing = source.lower.startswith("nothing ", start)
    verb = pattern("OBLIGES" if nothing else "NEEDED").search(source.lower, start, end)
    if not verb or verb.start() == start or pattern("RELATIVE", "IF").search(source.lower, start, verb.start()):
        return
    nobody = opening(source.lower, start, "NOBODY", "NOT_NEGATING") == "NOBODY"
    if nothing or nobody != (" not " in verb[0]):
        statement.kind, statement.modality = "duty", "need-not"
        statement.subject, statement.marker = source.between(start, verb.start()), source.between(*verb.span())
        statement.actor = actors.party_at(source, verb.end() + 1, end) if nothing else None
        rest = source.between(verb.end(), end)
        statement.action = [rest] if rest.text else []
