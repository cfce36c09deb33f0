"""The limits of some clauses, each with all that qualifies it: its conditions, and exceptions that stand elsewhere."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.units import family
from hkrules.link.party_names import party_key
from hkrules.messages.bilingual import Text
from hkrules.model import Span
from hkrules.model.condition import All, AnyOf, Condition, Not, words_of
from hkrules.model.limit import Limit, complying
from hkrules.model.meaning import Comparator, Reference
from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words
from hkrules.parse.outline import Outline, Place
from hkrules.parse.sentences import sentences

_PROVISO = re.compile(r"(?i:however|but|provided|nevertheless|except)\b|[但惟]")
_PROVIDED = re.compile(r"\b(?:provided,? (?:however,? )?that|but|however,?) $")
_OTHERWISE = re.compile(
    r"(?:(?i:otherwise|(?:in|for) (?:any|all|every) other cases?)|[在如屬]*(?:任何)?其[他餘]情[況形]下?)(?:[,，]|$)"
)
_EXTENDS = re.compile("mutatis mutandis|準用")
"""It takes a provision to other cases, and leaves it as it is."""
_THE_SAME = r"(?i:\b(?:the|that|such) )|[該此]"


@dataclass(slots=True, eq=False)
class Case:
    """One limit of a statement; or a statement with none, of which only whether it applies can be worked out."""

    clause: Clause
    statement: Statement
    limit: Limit | None
    when: list[Condition]
    unless: list[Condition]
    displaced_by: list["Case"] = field(default_factory=list)
    """Those that take its place where they apply."""

    @property
    def comparator(self) -> Comparator | None:
        return complying(self.statement.modality, self.limit) if self.limit else None

    @property
    def runs(self) -> bool:
        if self.limit is None:
            return not self.statement.unread
        return self.limit.executable and (self.limit.role == "amount" or self.comparator is not None)

    @property
    def actor(self) -> str:
        return party_key(self.statement.actor.text) if self.statement.actor else ""

    @property
    def shape(self) -> tuple[str, str, str]:
        """Only limits of one shape can stand in for each other."""
        limit = self.limit
        return (limit.role, family(limit.unit), (self.comparator or "")[:1]) if limit else ("", "", "")


def measure_of(limit: Limit) -> str:
    """Its fact, less the number that tells two limits on one measure apart."""
    return re.sub(r"_\d$", "", limit.fact)


def cases_of(clause: Clause, statement: Statement) -> list[Case]:
    return [
        Case(clause, statement, limit, [*statement.when, *([limit.when] if limit.when else [])], list(statement.unless))
        for limit in statement.limits
        if limit.role != "trigger"
    ]


class Gathering:
    """`cases` are those of the clauses, in order. `remarks` quote what bears on one of them and is not run."""

    def __init__(self, document: Document, clauses: list[Clause]) -> None:
        self.document, self._outline = document, Outline(document)
        self._inside = {clause.position for clause in clauses}
        stated = [(clause, statement) for clause in clauses for statement in clause.statements]
        if clauses and not any(statement.limits for _, statement in stated):
            stated += self._lead_ins(clauses[0])
        self.cases = [case for pair in stated for case in cases_of(*pair)] or [
            Case(clause, found, None, list(found.when), list(found.unless))
            for clause, found in stated
            if found.modality
        ]
        self.remarks: dict[Case, list[Text]] = {case: [] for case in self.cases}
        self.displaces: dict[Case, list[Case]] = {case: [] for case in self.cases}
        """For each, the general limits outside the clauses that it takes the place of."""
        self.weighed = [(case.clause.position, case.statement.span) for case in self.cases if case.limit and case.runs]
        """Where each statement stands that is run with them."""
        self._others = {id(case.limit): case for case in self.cases}
        self._siblings: dict[int | None, list[Clause]] = defaultdict(list)
        for clause in document.clauses:
            self._siblings[clause.parent].append(clause)
        self._read_otherwise()
        pointers = list(self._pointers({document.cite(c) for clause in clauses for c in document.lineage(clause)}))
        for case in self.cases:
            self._take_provisos(case)
            for clause, statement, reference in pointers:
                if statement is not case.statement and self._reaches(reference, case.clause):
                    self._take_pointer(case, clause, statement, reference)
            self._take_neighbours(case)
            self.weighed += [(other.clause.position, other.statement.span) for other in case.displaced_by]

    def _lead_ins(self, item: Clause) -> Iterator[tuple[Clause, Statement]]:
        """The limits of the sentences that lead in to an item, where the item has not taken them on."""
        while lead := self._outline.lead_in(item):
            last = sentences(lead.text, self.document.lang)[-1]
            yield from ((lead, each) for each in lead.statements if each.limits and each.span[1] > last[0])
            item = lead

    def _cases(self, clause: Clause, statement: Statement) -> list[Case]:
        """The same object for a limit however it is reached."""
        return [self._others.setdefault(id(case.limit), case) for case in cases_of(clause, statement)]

    def _quote(self, case: Case, remark: Text, clause: Clause, span: Span) -> None:
        self.remarks[case].append(remark(self.document.cite(clause), clause.words(span)))

    def _read_otherwise(self) -> None:
        """ "In any other case" holds where no earlier item of its list does."""
        for index, case in enumerate(self.cases):
            said = (*case.when, *case.statement.action)
            for rest in [c for c in said if isinstance(c, Words) and _OTHERWISE.match(c.text)]:
                fellows = (o for o in self.cases[:index] if o.clause.parent == case.clause.parent)
                own = [tuple(c for c in o.when if c not in case.when) for o in fellows if o.shape == case.shape]
                if own and all(own):
                    case.when = [*(c for c in case.when if c != rest), Not(AnyOf(tuple(map(All, own))))]

    def _take_provisos(self, case: Case) -> None:
        """The sentences that follow it in its own paragraph."""
        clause, statement = case.clause, case.statement
        for later in clause.statements:
            covering = [c for c in case.unless if _covers(c, clause.position, later)]
            if later is statement or not (later.span[0] >= statement.span[1] or covering or later.kind == "unread"):
                continue
            opening = _PROVISO.match(clause.text, later.span[0]) or _PROVIDED.search(clause.text, 0, later.span[0])
            is_proviso = bool(covering or opening)
            rivals = [other for other in self._cases(clause, later) if _may_replace(other, case)] if is_proviso else []
            own = _own_condition(later, statement)
            if own and (rivals or covering):
                case.unless = [c for c in case.unless if c not in covering] + ([] if rivals else [own])
                # A "provided that" with a limit of its own is an exception, and no condition of the first limit.
                case.when = [c for c in case.when if not (rivals and _covers(c, clause.position, later))]
                case.displaced_by += rivals
            if not (own and rivals) and (is_proviso or later.kind == "unread" or later.modality == "need-not"):
                self._quote(case, wording.UNREAD if later.kind == "unread" else wording.ALSO_SAYS, clause, later.span)

    def _pointers(self, citations: set[str]) -> Iterator[tuple[Clause, Statement, Reference]]:
        """The statements of the document that set one of these provisions aside, or say where it applies."""
        for clause in self.document.clauses:
            for reference in (r for r in clause.references if r.target in citations and r.target != self.document.id):
                place = Words("", reference.span, clause.position)
                for item in self.document.subtree(clause):
                    for statement in item.statements:
                        if any(_within(place, words) for words in _naming_words(statement)):
                            yield item, statement, reference

    def _reaches(self, reference: Reference, clause: Clause) -> bool:
        named = [holder for holder in self.document.lineage(clause) if self.document.cite(holder) == reference.target]
        paragraph = Place.parse(reference.label).paragraph
        if named and paragraph and "(" not in named[-1].label:
            return self._outline.paragraph_of(named[-1], clause) == paragraph
        return bool(named)

    def _take_pointer(self, case: Case, clause: Clause, statement: Statement, reference: Reference) -> None:
        if statement.kind == "application" and not statement.overrides:
            # The action of "does not apply to a bank" is the case in which it does not.
            scope = [
                words for words in statement.action if not _within(Words("", reference.span, clause.position), words)
            ]
            parts = (*statement.when, *scope, *map(Not, statement.unless))
            if statement.modality == "need-not" and parts and not statement.unread:
                case.unless.append(parts[0] if len(parts) == 1 else All(parts))
                self.weighed.append((clause.position, statement.span))
                return
        else:
            rivals = [other for other in self._cases(clause, statement) if _same_measure(other, case)]
            for rival in rivals:
                if statement.actor and rival.actor != case.actor and statement.actor not in rival.when:
                    rival.when.append(statement.actor)
            if rivals and all(rival.when for rival in rivals):
                case.displaced_by += rivals
                self.weighed.append((clause.position, statement.span))
                return
        if not _EXTENDS.search(clause.words(statement.span)):
            lead = clause if statement.inherited_from is None else self.document.clauses[statement.inherited_from]
            self._quote(case, wording.BEARS_ON, lead, statement.span if lead is clause else (0, len(lead.text)))

    def _take_neighbours(self, case: Case) -> None:
        """Other limits on the same act by the same party. One takes its place only where the text shows it."""
        if case.limit is None:
            return
        for words in case.statement.subject_to:
            self._quote(case, wording.SUBJECT_TO, self.document.clauses[words.position], words.span)
        for clause in self._siblings[case.clause.parent]:
            for other in (o for s in clause.statements if s is not case.statement for o in self._cases(clause, s)):
                if other in case.displaced_by or other.actor != case.actor or not _same_measure(other, case):
                    continue
                if self._narrows(other, case):
                    case.displaced_by.append(other)
                elif clause.position in self._inside:
                    continue
                elif self._narrows(case, other):
                    self.displaces[case].append(other)
                elif _same_act(other, case) and not fellow_items(other, case):
                    self._quote(case, wording.ALSO_LIMITS, clause, other.statement.span)

    def _narrows(self, special: Case, general: Case) -> bool:
        """It comes next, and says the same of a narrower case of "the" same party, so it could have no other point."""
        distance = special.clause.position - general.clause.position
        texts = {words.text for condition in general.when for words in words_of(condition)}
        own = {words.text for condition in special.when for words in words_of(condition)}
        if not (0 <= distance <= 1 and texts < own and _same_act(special, general)):
            return False
        if not distance:
            return special.statement.span[0] > general.statement.span[0]
        actor, text = general.statement.actor, special.clause.text
        return bool(_PROVISO.match(text) or (actor and re.search(f"(?:{_THE_SAME}){re.escape(actor.text)}", text)))


def _within(inner: Words, outer: Words) -> bool:
    return inner.position == outer.position and outer.span[0] <= inner.span[0] and inner.span[1] <= outer.span[1]


def _covers(condition: Condition, position: int, statement: Statement) -> bool:
    """Whether an exception is a whole proviso, which has also been read as a statement."""
    marker = statement.marker
    return bool(marker and marker.position == position and any(_within(marker, w) for w in words_of(condition)))


def _own_condition(proviso: Statement, general: Statement) -> Condition | None:
    parts = tuple(condition for condition in proviso.when if condition not in general.when)
    return parts[0] if len(parts) == 1 else All(parts) if parts else None


def _naming_words(statement: Statement) -> list[Words]:
    """The words in which a statement names the provisions that it acts on."""
    if statement.kind != "application":
        return statement.overrides
    return [*statement.overrides, *([statement.subject] if statement.subject else statement.action)]


def _may_replace(special: Case, general: Case) -> bool:
    """A limit that is in doubt may have any role or direction."""
    return bool(general.limit) and (
        special.shape == general.shape if special.runs else special.shape[1] == general.shape[1]
    )


def _same_measure(one: Case, other: Case) -> bool:
    return bool(one.limit and other.limit and measure_of(one.limit) == measure_of(other.limit)) and _may_replace(
        one, other
    )


def fellow_items(one: Case, other: Case) -> bool:
    return one.statement.inherited_from is not None and one.statement.inherited_from == other.statement.inherited_from


def _same_act(one: Case, other: Case) -> bool:
    """Their actions and subjects are the same words, but for the limits."""
    return _act(one) == _act(other)


def _act(case: Case) -> list[str]:
    statement, kept = case.statement, ""
    for words in filter(None, (statement.subject, *statement.action)):
        cuts = [limit.words.span for limit in statement.limits if limit.words.position == words.position]
        kept += " " + "".join(
            c for at, c in enumerate(words.text, words.span[0]) if not any(a <= at < b for a, b in cuts)
        )
    return re.findall(r"\b(?!(?:an?|the|its|such|that)\b)\w+", kept.lower())
