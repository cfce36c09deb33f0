"""Links each rule that a topic reads to the sentences that may qualify it.

A sentence that nothing accounts for is linked unless something shows that it is about another matter.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from hkrules.link.qualifying import cues
from hkrules.link.qualifying.changes import words_in
from hkrules.link.qualifying.finding import Found, Loaded
from hkrules.link.qualifying.passages import Passage, Text, is_title
from hkrules.model.qualification import Edit, Qualification, Relation
from hkrules.model.rules import NOTE, Rule, Test
from hkrules.model.text import Clause, Document
from hkrules.packs.hkex.qualifying.cases import products_in
from hkrules.packs.hkex.qualifying.edits import Place, carried, edits_by, rules_in
from hkrules.packs.hkex.qualifying.markets import speaks_of
from hkrules.packs.hkex.qualifying.words import words
from hkrules.read.folding import fold

_LEADS_ON = tuple(":-—,：，")
_AUTHORITY = re.compile(
    r"\b(?:exchange|chief executive|board|commission|seoch)\b(?! participant| traded)|交易所|行政總裁", re.I
)
_BINDS = re.compile(
    r"\b(?:shall|must)\b(?! be (?:notified|announced))|^(?:an?|each|every) (?:\w+ )?market maker|不得|莊家[須可]", re.I
)
_POWER = re.compile(r"The (?:Exchange|Chief Executive) may\b(?!.*\b(?:shall|must|will)\b)")
_PRIMARY, _REGULAR = re.compile(r"primary market maker|主要莊家", re.I), re.compile(r"regular|一般莊家", re.I)
_WIDENS = re.compile(r"\b(?:all|every|other|others|except|not|also|same|likewise)\b|所有|其他|除|亦|不", re.IGNORECASE)
_KINDS = {"future": re.compile(r"\bfutures\b|期貨", re.I), "option": re.compile(r"\boptions?\b|期權", re.I)}
_OF_ANY_DUTY = {"spread", "size"}
"""A document with rules on these is about market making duties, which a sentence can lift or change all at once."""
_PERMITS = {"term", "renewal", "surrender"}
_UNMISTAKABLE = {"spread", "size", "own-fee", "months", "surrender", "effect"}
"""Words for one of these show what a sentence is about, even in a document that has no such rule."""
_VERB_AND_OBJECT = 40
_STANDING = {"rate", "revocation", "tariff"}
_NO_DUTY = {"own-fee", "fee-cap", "fee-multiple"}


def links_in(loaded: Loaded, reads: Mapping[str, frozenset[str]]) -> Iterator[Found]:
    """`reads` has, for each document, the subjects that its topics read."""
    targets = [
        Target(loaded, text.document, reads[text.document.id]) for text in loaded.texts if text.document.id in reads
    ]
    found = [each for target in targets for each in (*target.by_place(), *target.definitions())]
    for text in loaded.texts if targets else ():
        passages = list(_unaccounted(text, reads.get(text.document.id)))
        for target in (target for target in targets if loaded.speaks_to(text.document, target.document)):
            found += (each for passage in passages for each in target.links(passage))
    return carried(found)


def _unaccounted(text: Text, read: frozenset[str] | None) -> Iterator[Passage]:
    """The sentences that no topic runs. Another rulebook has none, unless it names or cites these markets."""
    clauses = text.document.clauses
    if read is None and not text.is_notice:
        signs = words().maker, *(market.names for market in words().markets)
        if not any(sign.search(clause.text) for clause in clauses for sign in signs) and not any(
            words().market_of(reference.target.partition(":")[0]) for c in clauses for reference in c.references
        ):
            return
    for passage in text:
        clause = passage.clause
        rules = [rule for rule in clause.rules if rule.span[0] < passage.span[1] and passage.span[0] < rule.span[1]]
        if is_title(clause) or clause.kind == "definition" or (text.is_notice and passage in text.datings):
            continue
        if _is_part_of_another(passage):
            continue
        if read is None:
            yield passage
        elif any(rule.subject in read for rule in rules):
            left = [rule for rule in rules if _kind(rule) in ("text", "figures") and not clause.table]
            yield from (Passage(text, clause, rule.span) for rule in left)
        elif rules or not _leads_on(passage):
            stands = any(_kind(rule) == "discretion" for rule in rules) and _is_discretion(passage)
            if not stands and not any(rule.subject == "letter" for rule in rules):
                yield passage


def _is_part_of_another(passage: Passage) -> bool:
    """It is a condition of its lead-in, or only defines a party, and neither has a figure or names a case."""
    is_condition = passage.lead_in and re.match(r"(?:if|where|when) (?!.*\b(?:shall|must|need|will)\b)", passage.text)
    defines = any(
        passage.holds(found.span) and words().maker.search(found.term) for found in passage.clause.definitions
    )
    text = passage.masked
    return bool(is_condition or defines) and not (
        passage.figures or words().cases.search(text) or words().subjects_in(text) - _NO_DUTY - _STANDING
    )


def _named_outright(text: str, about: set[str]) -> set[str]:
    """Any notice may speak of a fee or of so many contracts. With no market maker in it, it must name the figure."""
    named = (subject for subject in about if subject in words().figures)
    return about if any(words().figures[subject].named.search(text) for subject in named) else set()


def _kind(rule: Rule) -> str:
    return dict(rule.detail).get("kind", "") if rule.subject == NOTE else ""


def _leads_on(passage: Passage) -> bool:
    """A lead-in is accounted for in the conditions of the rules under it."""
    clause = passage.clause
    following = passage.document.clauses[clause.position + 1 : clause.position + 2]
    is_last = passage.span[1] >= len(clause.text.rstrip())
    return is_last and clause.kind != "note" and (clause.text.endswith(_LEADS_ON) or any(c.table for c in following))


def _is_discretion(passage: Passage) -> bool:
    return bool(_AUTHORITY.search(passage.text)) and not (_BINDS.search(passage.text) or passage.own_period)


class Target:
    """One of the five texts, in one language."""

    def __init__(self, loaded: Loaded, document: Document, read: frozenset[str]) -> None:
        self._loaded, self.document = loaded, document
        self._places: list[Place] = [
            (clause, index)
            for clause in document.clauses
            for index, rule in enumerate(clause.rules)
            if rule.subject in read
        ]
        self._subjects = set(read)
        self._general = [found for found in loaded.found if found.document is document]
        self._ending = {
            found.passage for found in self._general if found.link.edits and found.link.edits[0].new is None
        }

    def _under(self, position: int | None) -> list[Place]:
        if position is None:
            return self._places
        last = self.document.subtree(self.document.clauses[position])[-1].position
        return [place for place in self._places if position <= place[0].position <= last]

    def _on(self, subjects: set[str], places: list[Place] | None = None) -> list[Place]:
        return [
            (c, index)
            for c, index in (self._places if places is None else places)
            if c.rules[index].subject in subjects
        ]

    def _linked(
        self,
        passage: Passage,
        link: Qualification,
        places: list[Place],
        edits: Mapping[tuple[int, int], list[Edit]] = {},
    ) -> Iterator[Found]:
        """A link for each clause that holds some of these rules."""
        by_clause: dict[int, list[int]] = defaultdict(list)
        for clause, index in places:
            by_clause[clause.position].append(index)
        for position, indexes in by_clause.items():
            subjects = tuple(dict.fromkeys(self.document.clauses[position].rules[index].subject for index in indexes))
            own = tuple(edit for index in indexes for edit in edits.get((position, index), ()))
            yield Found(passage, self.document, replace(link, position=position, subjects=subjects, edits=own))

    def by_place(self) -> Iterator[Found]:
        """Repeals, banners, headings and notes, as any rulebook has them, taken down to the rules."""
        for passage, _, link in self._general:
            places = self._under(link.position)
            if link.relation in ("repeal", "suspension", "period"):
                edits = {(c.position, i): [edit._replace(rule=i) for edit in link.edits] for c, i in places}
                yield from self._linked(passage, link, places, edits)
            elif link.relation == "note" and not (edited := list(self._edited(passage, places, True))):
                yield from self._linked(passage, replace(link, when=self._scope(passage)), places)
            elif link.relation == "note":
                yield from edited

    def definitions(self) -> Iterator[Found]:
        for meaning in self._loaded.meanings(self.document):
            passage = meaning.passage
            if any(rule.subject == "letter" and passage.holds(rule.span) for rule in passage.clause.rules):
                continue
            if speaks_of(passage, self.document.id) is not False:
                places = [
                    (clause, index)
                    for clause, index in self._places
                    if meaning.use.search(self._words_of(clause, index))
                    and (passage.document is not self.document or meaning.reaches(self.document.lineage(clause)))
                ]
                own = [(c, index) for c, index in places if meaning.use.search(fold(c.text))]
                for some, alters in ((own, not meaning.spells_out), (places, meaning.confines)):
                    yield from self._linked(passage, passage.link("definition", None, alters), some)

    def _words_of(self, clause: Clause, index: int) -> str:
        """A rule's words, with those of its table, lead-in and headings."""
        own = clause.text if clause.table else clause.words(clause.rules[index].span)
        lead = self.document.clauses[clause.position - 1 : clause.position] if clause.table else []
        return fold(" ".join([own, *(above.text for above in (*lead, *self.document.lineage(clause)[1:]))]))

    def links(self, passage: Passage) -> Iterator[Found]:
        if passage in self._ending or not self._places:
            return
        speaks = speaks_of(passage, self.document.id)
        lead = passage.lead_in if passage.document is not self.document or passage.clause.kind != "clause" else None
        named = [c for one in (passage, lead) if one for c in self._loaded.citations.of(one)]
        ours = [
            c for c in named if c.document is self.document and (speaks is not False or (c.certain and not c.is_wide))
        ]
        about = words().subjects_in(f"{lead.masked if lead else ''} {passage.masked}") & self._subjects
        cited = [place for one in ours if not one.is_wide for place in self._under(one.position)]
        if passage.source.is_notice and any(c.certain and not c.is_wide for c in named) and not ours:
            return
        within = [place for one in ours for place in self._under(one.position)] if speaks is not False or cited else []
        certain = all(one.certain for one in ours)
        is_sure = certain and (cited or speaks)
        is_cited = bool(cited or (within and cues.DISAPPLIES.search(passage.masked)))
        if is_sure and (edited := list(self._edited(passage, cited or within or self._places, is_cited))):
            yield from edited
            return
        related = self._related(passage, speaks, about, within, cited)
        for relation, places in related.items():
            alters = (passage.alters or passage.document is not self.document) and not _POWER.match(passage.text)
            link = replace(passage.link(relation, None, alters), when=self._scope(passage))
            yield from self._linked(passage, link, places)
            # The rule that it replaces may be gone, and the topic still has to hear of it.
            if relation == "subject" and (lacking := about - {c.rules[index].subject for c, index in places}):
                yield Found(passage, self.document, replace(link, subjects=tuple(sorted(lacking))))

    def _related(
        self, passage: Passage, speaks: bool | None, about: set[str], within: list[Place], cited: list[Place]
    ) -> dict[Relation, list[Place]]:
        text, is_own = passage.masked, passage.document is self.document
        sweeps = bool(cues.RELIEVES.search(text) or cues.SCALES.search(text) or cues.SETS_ASIDE.search(text))
        is_routine = bool(cues.ROUTINE.search(text)) and not (sweeps or cues.PREVAILS.search(text))
        is_paperwork = (
            any(cues.ROUTINE.search(act[:_VERB_AND_OBJECT]) for act in _duties(passage)) and not about & _PERMITS
        )
        if is_routine and (is_paperwork or (not passage.alters and (not about or cues.ANNOUNCES.search(text)))):
            return {"citation": cited} if passage.source.is_notice and about else {}
        found: dict[Relation, list[Place]] = {}
        acts = sweeps or cues.PREVAILS.search(text) or cues.GUIDES.search(text) or not is_own
        if cited and (acts or len({clause.label for clause, _ in cited}) == 1):
            found["override" if sweeps or cues.PREVAILS.search(text) else "citation"] = cited
        if is_own and not (is_routine and not about):
            found["nearby"] = self._beside(passage)
        products = products_in(passage.text, self.document)
        of_makers = words().maker.search(" ".join([passage.text, *passage.headings]))
        if speaks is False or not (
            speaks or within or products or (of_makers and about) or (passage.source.is_notice and (about or of_makers))
        ):
            return found
        if cited and not is_own:
            return found
        if not (is_own or of_makers or within or products) and self._subjects & _OF_ANY_DUTY:
            about = about if words().duties.search(text) or words().cases.search(text) else _named_outright(text, about)
            if not about and not sweeps:
                return found
        places = self._on(about)
        if not is_routine and self._reaches_all(passage, about, sweeps, bool(within and not cited), bool(products)):
            places = self._on(self._subjects - (_NO_DUTY if words().duties.search(text) else set()) | about)
        return found | {"subject": places}

    def _reaches_all(
        self, passage: Passage, about: set[str], sweeps: bool, cites_all: bool, names_product: bool
    ) -> bool:
        """Whether it may change any rule of the document, since it does not say which it is about."""
        text = passage.masked
        is_placeholder = not passage.figures and len(words_in(text)) < 2 and passage.clause.kind == "clause"
        if about & _NO_DUTY or is_placeholder:
            return False
        of_duties = bool(self._subjects & _OF_ANY_DUTY and words().duties.search(text))
        of_cases, points_back = bool(names_product or words().cases.search(text)), cues.points_back(text)
        if sweeps and (cites_all or ((of_duties or points_back) and not about & _OF_ANY_DUTY)):
            return True
        if about or (passage.document is not self.document and words().subjects_in(text) & _UNMISTAKABLE):
            return False
        duties = _duties(passage)
        if passage.document is not self.document:
            is_apart = duties and not of_cases and not any(words().duties.match(act) for act in duties)
            in_notice = passage.source.is_notice and not is_apart and (of_duties or (sweeps and of_cases))
            return passage.alters and bool(cites_all or names_product or in_notice)
        if self._beside(passage) or (passage.lead_in and not self._under(passage.lead_in.clause.position)):
            return sweeps and (of_duties or of_cases) and not passage.lead_in
        return self._is_loose(passage, of_duties or of_cases or points_back, cites_all)

    def _is_loose(self, passage: Passage, touches: bool, cites_all: bool) -> bool:
        """Whether a sentence that stands apart from the rules, and names no subject, may still change them."""
        lineage, duties = self.document.lineage(passage.clause), _duties(passage)
        parts = {
            next((c.position for c in self.document.lineage(held) if c.kind == "part"), None)
            for held, _ in self._places
        }
        if next((c.position for c in lineage if c.kind == "part"), None) not in parts:
            return passage.alters and (touches or cites_all)
        if any(_kind(rule) == "discretion" or rule.subject == "letter" for c in lineage for rule in c.rules):
            return passage.alters and (touches or not duties)
        modalities = {s.modality for s in passage.clause.statements if passage.holds(s.span)}
        binds = modalities == {"must"}
        # With no heading to say what it is about, only an act of its own shows that it is another matter.
        if not any(map(is_title, lineage)):
            return touches or not (duties or (binds and not passage.alters))
        units = {clause.rules[index].unit for clause, index in self._places}
        alters = passage.changes or any(figure.unit in units for figure in passage.figures)
        # Among the duties, a plain statement of how things stand is there to say how they are applied.
        alters |= modalities == {None} and bool(self._subjects & _OF_ANY_DUTY)
        return passage.alters and touches if duties else alters or (touches and not _POWER.match(passage.text))

    def _beside(self, passage: Passage) -> list[Place]:
        """The rules of the provision that it is in, or that it is numbered as an addition to: 4A to 4."""
        family = passage.clause.label.partition("(")[0]
        families = {family, re.sub(r"(?<=\d)[A-Z]$", "", family)}
        own = [(c, index) for c, index in self._places if c.label.partition("(")[0] in families]
        return own or [(c, index) for c, index in self._places if family.startswith(c.label.partition("(")[0] + ".")]

    def _edited(self, passage: Passage, places: list[Place], cited: bool) -> Iterator[Found]:
        edits = edits_by(passage, self.document, places, cited)
        if not edits and passage.document is not self.document:
            rules = rules_in(passage, self.document, places, cited)
            stated = self._on({rule.subject for rule in rules}, places) or places
            if rules and {rule.subject for rule in rules} <= self._subjects:
                subjects = tuple(dict.fromkeys(rule.subject for rule in rules))
                link = replace(passage.link("override", stated[0][0].position), subjects=subjects, rules=rules)
                return iter([Found(passage, self.document, link)])
        changed = [(clause, index) for clause, index in places if (clause.position, index) in edits]
        link = passage.link("suspension" if re.search("discontinued|suspended", passage.text) else "override", None)
        return self._linked(passage, link, changed, {place: [edit] for place, edit in edits.items()})

    def _scope(self, passage: Passage) -> tuple[Test, ...]:
        """The facts to which a passage is surely confined, by its own words or by where it stands."""
        text = passage.without(passage.citing, " ")
        notes = [rule for rule in passage.clause.rules if rule.subject == NOTE and passage.holds(rule.span)]
        tests = {test.fact: test for rule in notes for test in rule.when if test.fact in ("kind", "maker", "accepted")}
        if tests.get("maker") != Test("maker", ("primary",)) or _REGULAR.search(text):
            tests.pop("maker", None)
        if _PRIMARY.search(text) and not _REGULAR.search(text) and not words().maker.search(_PRIMARY.sub("", text)):
            tests["maker"] = Test("maker", ("primary",))
        kinds = tuple(kind for kind, named in _KINDS.items() if named.search(text))
        if kinds and tests.get("kind") != Test("kind", kinds):
            tests.pop("kind", None)
        if (products := products_in(text, self.document)) and "option" not in kinds and not _WIDENS.search(text):
            tests |= {"kind": Test("kind", ("future",)), "product": Test("product", tuple(products))}
        return tuple(tests.values())


def _duties(passage: Passage) -> list[str]:
    """The acts that it tells a named party to do, or not to do."""
    stated = (s for s in passage.clause.statements if s.kind == "duty" and s.actor and passage.holds(s.span))
    binding = (
        s for s in stated if s.modality in ("must", "must-not") and s.actor and words().party.search(s.actor.text)
    )
    return [" ".join(part.text for part in statement.action) for statement in binding]
