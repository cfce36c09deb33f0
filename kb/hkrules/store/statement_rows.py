"""Statements to rows, with the obligations and quantities that are views of them."""

from collections.abc import Iterable
from itertools import accumulate

from hkrules.link.actors import Actor, Parties, actor_of
from hkrules.link.party_names import party_key
from hkrules.link.statement_twins import pair_statements
from hkrules.link.twins import Twin
from hkrules.model import Lang, Span
from hkrules.model.condition import Compare, Condition, Is, Not
from hkrules.model.limit import Limit, complying
from hkrules.model.rules import formula_text
from hkrules.model.statement import Statement
from hkrules.model.text import Document
from hkrules.model.words import Words
from hkrules.parse.statements.obligation_view import action_wording, condition_wording
from hkrules.store.json_forms import CONDITION_TESTS
from hkrules.store.rows import ClauseRows, Rows, as_json, exact, lent
from hkrules.store.statement_codec import encode


class StatementWriter:
    """For one edition. Every clause of a document is added, in order, before its twins are."""

    def __init__(self, rows: Rows, edition: str, documents: list[Document]) -> None:
        self._rows, self._edition = rows, edition
        self._parties = Parties(documents)
        self._actor_ids: dict[Actor, int] = {}
        self._first_ids: dict[tuple[str, str], list[int]] = {}
        """For each clause of a document, the row of its first statement."""

    def add_clause(self, document: Document, into: ClauseRows) -> None:
        clause = into.clause
        self._first_ids.setdefault((document.id, document.lang), []).append(self._rows.counts["statements"] + 1)
        stored = [(found, *_add_statement(into, found)) for found in clause.statements]
        duties = [(found.span, found.modality, row, found.actor) for found, row, _ in stored if found.modality]
        for o in clause.obligations:
            duty = next((duty for duty in duties if duty[:2] == (o.span, o.modality)), None)
            if duty:
                duties.remove(duty)
            says = o.actor, o.modality, lent(o.action), as_json(o.conditions), as_json(o.exceptions), o.discretion
            ids = duty and duty[2], self._actor_id(document, o.actor, duty and duty[3])
            into.add("obligations", o.span, *says, *(o.marker or (None, None)), *ids)
        for q in clause.quantities:
            figure = q.subject, q.comparator, exact(q.value), q.unit, clause.words(q.span), exact(q.spelled)
            into.add("quantities", q.span, *figure, q.role, q.per, q.event, *_holders(q.span, clause.position, stored))
        for span in clause.stray_numbers:
            into.add("stray_numbers", span, clause.words(span))

    def copied(self, document: Document, first_row: int) -> None:
        """In place of `add_clause`, for a document whose rows came from the last build."""
        counts = (len(clause.statements) for clause in document.clauses)
        self._first_ids[document.id, document.lang] = list(accumulate(counts, initial=first_row))

    def _actor_id(self, document: Document, name: str, words: Words | None) -> int | None:
        if not name:
            return None
        actor = actor_of(document, words) if words else Actor(document.id, document.lang, name, ())
        if actor not in self._actor_ids:
            parties = self._parties.bound_by(actor)
            defined = dict.fromkeys(at for party in parties if party.relation == "named" for at in party.citations)
            row = self._rows.add("actors", name, document.id, document.lang, ", ".join(defined), self._edition)
            self._actor_ids[actor] = row
            for party in parties:
                why = party.relation, " → ".join(party.path), ", ".join(party.citations)
                self._rows.add("actor_parties", party.name, *why, party_key(party.name), self._edition, row)
        return self._actor_ids[actor]

    def add_twins(self, en: Document, zh: Document, twins: Iterable[Twin]) -> None:
        english, chinese = self._first_ids[en.id, "en"], self._first_ids[zh.id, "zh"]
        for left, right in pair_statements(en, zh, twins):
            citation = en.cite(en.clauses[left[0]]) if left else zh.cite(zh.clauses[right[0] if right else 0])
            ids = left and english[left[0]] + left[1], right and chinese[right[0]] + right[1]
            self._rows.add("statement_twins", citation, en.id, self._edition, *ids)


def _holders(
    span: Span, position: int, stored: list[tuple[Statement, int, list[int]]]
) -> tuple[int | None, int | None]:
    """The rows of the statement and the limit that a quantity stands in."""
    for found, row, limit_rows in stored:
        for limit, limit_row in zip(found.limits, limit_rows, strict=True):
            if limit.words.position == position and _overlap(limit.words.span, span):
                return row, limit_row
    return next((row for found, row, _ in stored if _overlap(found.span, span)), None), None


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _add_statement(into: ClauseRows, found: Statement) -> tuple[int, list[int]]:
    """Returns its row, and those of its limits."""
    lang = into.lang
    row = into.add(
        "statements",
        found.span,
        *(found.kind, _text(found.actor), found.modality, lent(action_wording(found, lang))),
        *(_quoted(found.when, lang), _quoted(found.unless, lang), _text(found.subject), _joined(found.overrides)),
        *(_joined(found.subject_to), _joined(found.unread), found.discretion, found.joiner),
        *(into.clause.words(found.span), encode(found)),
    )
    for effect, conditions in (("when", found.when), ("unless", found.unless)):
        for condition in conditions:
            _add_condition(into, condition, effect, (None, row, None))
    return row, [_add_limit(into, limit, found, row) for limit in found.limits]


def _add_limit(into: ClauseRows, limit: Limit, found: Statement, statement_row: int) -> int:
    row = into.add_part(
        "limits",
        *(limit.role, _text(limit.measures), complying(found.modality, limit), formula_text(limit.bound), limit.unit),
        *(_text(limit.per), _text(limit.event), limit.before_event, limit.counts_event_day),
        *(_quoted([limit.when] if limit.when else [], into.lang), lent(limit.words.text), limit.comparator, limit.fact),
        *(limit.executable, limit.doubt, limit.words.position, *limit.words.span, statement_row),
    )
    if limit.when:
        _add_condition(into, limit.when, "when", (None, statement_row, row))
    return row


def _add_condition(into: ClauseRows, condition: Condition, effect: str, ids: tuple[int | None, ...]) -> None:
    """`ids` are the rows of the group, the statement and the limit that it belongs to."""
    words = _quoted([condition], into.lang)
    if isinstance(condition, Words):
        into.add_part("conditions", effect, "words", words, None, None, None, None, *ids)
    elif isinstance(condition, Compare):
        test = condition.fact, condition.comparator, formula_text(condition.bound), condition.unit
        into.add_part("conditions", effect, "compare", words, *test, *ids)
    elif isinstance(condition, Is):
        into.add_part("conditions", effect, "is", words, condition.fact, "=", condition.value, None, *ids)
    else:
        row = into.add_part("conditions", effect, CONDITION_TESTS[type(condition)], words, None, None, None, None, *ids)
        for part in (condition.part,) if isinstance(condition, Not) else condition.parts:
            _add_condition(into, part, effect, (row, *ids[1:]))


def _text(words: Words | None) -> str:
    return lent(words.text) if words else ""


def _joined(pieces: list[Words]) -> str:
    return lent("; ".join([words.text for words in pieces])) if pieces else ""


def _quoted(conditions: list[Condition], lang: Lang) -> str:
    if not conditions:
        return ""
    return lent("; ".join(dict.fromkeys(condition_wording(condition, lang) for condition in conditions)))
