"""Lowers a sentence's parse tree, clause by clause, to statements."""

import re

from hkrules.model.condition import Condition, words_of
from hkrules.model.meaning import FORBIDDING
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.english import actors
from hkrules.parse.statements.english.noun_phrases import noun_phrase
from hkrules.parse.statements.english.predicates import Subject, add_finite, add_predicate
from hkrules.parse.statements.english.releases import read_release
from hkrules.parse.statements.english.scopes import add_action, add_openings, place
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.tokens import Token
from hkrules.parse.statements.english.vocabulary import opening, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, is_party, word_class
from hkrules.parse.token_parser import Node

_LIMB = re.compile(r"(?<!\S)\((?:[ivx]{1,4}|[a-h])\) ")


class Clauses:
    """`statements` has one for each clause of the tree, in order."""

    def __init__(self, source: Source, tree: Node) -> None:
        self._source = source
        above = source.sentence.above
        self._before = next(reversed(source.sentence.earlier), above.statement if above else None)
        self._subject = self._carried()
        self._opened = Statement("declaration", source.sentence.span)
        """The scopes that open the last clause with a subject, and those of the subject."""
        self._fronted = self._opened
        self.statements: list[Statement] = []
        link = None
        for node in tree.children:
            if node.name == "link":
                link = source.token(node)
            else:
                self._clause(node, link)
                link = None
        self._share_action(tree)

    def _share_action(self, tree: Node) -> None:
        """In "may, and if asked shall, reply" the first modal waits for the action of the second."""
        clauses = [node for node in tree.children if node.name != "link"]
        for node, waiting, whole in zip(clauses, self.statements, self.statements[1:], strict=False):
            if node.children[-1].children and node.children[-1].children[0].name == "pending" and whole.action:
                words = whole.action[0]
                start = words.text.find(" not, ")  # "must not, and must see that its agents do not, lend"
                start = words.span[0] + (0 if start < 0 else start + len(" not, "))
                waiting.action[:0] = [self._source.sentence.words(start, words.span[1])]

    def _carried(self) -> Subject:
        """The subject of the lead-in or the sentence before."""
        if self._before is None:
            return Subject()
        actor, subject = self._before.actor, self._before.subject
        return Subject(subject, owner=actor) if subject else Subject(actor, actor, party=actor is not None)

    def _clause(self, node: Node, link: Token | None) -> None:
        source = self._source
        parts = {child.name: child for child in node.children}
        statement = Statement("declaration", source.words(node).span)
        adjuncts = add_openings(source, statement, node.children)
        self._share(statement, node, link)
        self._read_subject(statement, node, parts)
        if predicate := parts.get("predicate") or parts.get("inversion"):
            never = source.token(parts["NEVER"]) if "NEVER" in parts else None
            add_predicate(source, statement, self._subject, predicate, never)
        elif "finite" in parts:
            add_finite(source, statement, self._subject, parts["finite"])
        elif words := parts.get("action") or parts.get("description") or parts.get("bare_proviso"):
            add_action(source, statement, words)
            read_release(source, statement)
        elif "subject" in parts:
            self._lone_subject(statement)
        statement.action += adjuncts
        statement.discretion = actors.discretion(source, *source.span(node), statement.actor)
        self._qualify(statement, node, link)
        self.statements.append(statement)
        if statement.actor or statement.subject:
            self._before = statement

    def _share(self, statement: Statement, node: Node, link: Token | None) -> None:
        """A clause joined by "and" or "but" is under the scopes that open the one before it."""
        if not (link and self.statements):
            self._fronted = _scopes(statement)
            return
        own = statement.when or statement.unless
        if link.begins in ("AND", "OR"):
            statement.joiner = "or" if link.begins == "OR" else "and"
            self.statements[-1].joiner = self.statements[-1].joiner or statement.joiner
        if node.name == "shared":
            _inherit(statement, self._opened)
        elif link.begins == "IN_WHICH_CASE":
            statement.when[:0] = self._case(self.statements[-1], link)
        elif shared := self._before_the_limbs(statement):
            _inherit(statement, shared)
        elif link.begins == "PROVIDED" or not own:
            _inherit(statement, self._fronted)
        else:
            self._fronted = _scopes(statement)

    def _before_the_limbs(self, statement: Statement) -> Statement | None:
        """For a numbered limb, the scopes that stand before the sentence's first number."""
        clause, (start, end) = self._source.sentence.clause, self._source.sentence.span
        first = _LIMB.search(clause.text, start, end)
        if not first or first.start() >= statement.span[0] or not _LIMB.match(clause.text, statement.span[0]):
            return None
        shared = _scopes(self._fronted)
        for parts in (shared.when, shared.unless):
            parts[:] = [part for part in parts if all(w.span[0] < first.start() for w in words_of(part))]
        return shared

    def _case(self, earlier: Statement, link: Token) -> list[Condition]:
        """What "in which case" points to: the proviso before it, or failing that the action."""
        source = self._source
        pointer = source.between(link.start, link.end)
        parts = [words for part in (*earlier.when, *earlier.unless) for words in words_of(part)]
        last = max((*parts, *earlier.action), key=lambda words: (words.position, words.span), default=None)
        if last is None or last.position != pointer.position or last.span[0] < source.shift:
            return [pointer]
        unless = pattern("UNLESS").match(source.lower, source.start_of(last))
        return [source.between(unless.end() if unless else source.start_of(last), link.end)]

    def _read_subject(self, statement: Statement, node: Node, parts: dict[str, Node]) -> None:
        source, earlier, opened = self._source, self._subject, self._opened
        if "subject" in parts:
            nouns, *qualifiers = parts["subject"].children
            self._subject = self._noun(source.words(nouns), source.token(node).start)
            self._same_subject(statement, earlier, opened)
            self._qualifiers(statement, qualifiers)
            if qualifiers:
                self._subject.words = source.words(parts["subject"])
        elif "inversion" in parts:
            self._subject = self._noun(source.words(parts["inversion"].children[1]), source.token(node).start)
            if not self._subject.party:
                self._subject.words = source.words(parts["inversion"].children[1])
        elif "WHICH" in parts:
            self._subject = self._relative(parts.get("NOUN", parts["WHICH"]), source.token(node))
        elif "description" in parts and node.name == "clause":
            words = source.words(parts["description"])
            self._subject = self._noun(words, source.start_of(words))
            self._subject.words = self._subject.head or words
            self._subject.modifier = None
        elif node.name == "shared" and self._subject.negative and "predicate" in parts:
            group = parts["predicate"].children[0].children
            self._subject.negative = not any(part.name == "NOT" for part in group)
        if node.name != "shared":
            self._opened = _scopes(statement)

    def _same_subject(self, statement: Statement, earlier: Subject, opened: Statement) -> None:
        """In "a dealer that errs shall stop and the dealer shall pay", the second dealer is one that errs."""
        subject = self._subject
        if not (self.statements and subject.head and earlier.head and subject.party):
            return
        same = subject.head.text.lower() == earlier.head.text.lower()
        if same and (subject.lower.startswith(("the ", "such ", "that ")) or subject.lower in phrases("PRONOUN")):
            own = [*opened.when, *([earlier.modifier] if earlier.modifier else [])]
            narrowing = [part for part in own if part not in self._fronted.when and part not in statement.when]
            statement.when += narrowing if statement.joiner or not statement.when else []

    def _qualifiers(self, statement: Statement, qualifiers: list[Node]) -> None:
        """A thing is quoted with all of its qualifiers, so only those that narrow it are also conditions."""
        source, subject = self._source, self._subject
        describes = False
        for qualifier in qualifiers:
            words, first = source.words(qualifier), source.token(qualifier)
            if subject.party:
                place(statement, words)
            elif qualifier.name == "aside" and not describes:
                kept: list[Words] = []
                place(statement, words, kept)
                describes = bool(kept)
                subject.described = subject.described or describes
            elif not describes:
                statement.when.append(words)
                if not subject.owner and source.lower[first.start : first.end] in ("that", "which"):
                    subject.owner = actors.party_at(source, first.end, source.span(qualifier)[1])

    def _noun(self, words: Words, clause_start: int) -> Subject:
        source, start = self._source, self._source.start_of(words)
        lower = source.lowered(words)
        if lower in phrases("PRONOUN"):
            thing = self._before.subject if self._before else None
            if thing and (clause_start == start or not actors.antecedent(source, clause_start, start, None)):
                return self._carried()
            actor = actors.antecedent(source, clause_start, start, self._before)
            actor = actor or actors.antecedent(source, 0, start, None) or actors.named_above(source.sentence.above)
            return Subject(words, actor, party=actor is not None, thing=thing, lower=lower)
        negative = opening(lower, 0, "NOBODY", "NOT_NEGATING") == "NOBODY"
        subject = Subject(words, negative=negative, lower=source.lower[start : start + len(lower) + 1].rstrip())
        end = start + len(lower)
        if not (found := noun_phrase(source.text[start:end])):
            return subject
        owner = found.owner and source.between(start + found.owner[0], start + found.owner[1])
        first = found.owner[0] if found.owner else found.head[0]
        subject.head, subject.party = source.between(start + first, start + found.head[1]), found.party
        after = source.between(start + found.head[1], end)
        narrows = opening(after.text.lower().lstrip("( "), 0, "EXCLUDING", "IF", "RELATIVE", "PREPOSITION")
        subject.modifier = after if narrows or WORD.search(source.lowered(after)) else None
        made = subject.head.text.rpartition(" ")[2].lower() in phrases("THING")  # and so has someone to answer for it
        if made and owner and is_party(owner.text):
            subject.owner = owner
        elif made and found.modifier is not None and source.lower.startswith("of ", start + found.modifier):
            subject.owner = actors.party_at(source, start + found.modifier + 3, end)
        return subject

    def _relative(self, last: Node, which: Token) -> Subject:
        """The subject of ", which shall be filed" is the noun phrase that it follows."""
        source, start = self._source, which.start
        floor = source.start_of(self.statements[-1].action[0]) if self.statements[-1].action else start
        for word in reversed(list(WORD.finditer(source.text, max(floor, start - 120, 0), which.start))):
            kind = word_class(word[0])
            if kind in ("preposition", "verb") and start < which.start:
                break
            start = word.start()
            if kind == "determiner":
                break
        words = source.between(start, source.span(last)[1])
        party = actors.party_at(source, start, which.start) if source.lower.startswith("who", which.start) else None
        return Subject(words, party, party=party is not None, lower=source.lowered(words))

    def _lone_subject(self, statement: Statement) -> None:
        """The subject of a lead-in that leaves the modal to its items."""
        subject = self._subject
        if subject.party and not subject.negative:
            statement.actor = subject.head
            statement.when += [subject.modifier] if subject.modifier else []
        else:
            statement.subject = subject.words

    def _qualify(self, statement: Statement, node: Node, link: Token | None) -> None:
        """A proviso, or a sentence that begins "However", is also an exception or a condition of what it follows."""
        source = self._source
        earlier = [found for found in self.statements or source.sentence.earlier if found.kind != "application"]
        if not earlier or not (earlier[-1].modality or earlier[-1].marker is None):
            return
        first, start = earlier[-1], link.start if link else source.token(node).start
        words = source.between(start, source.span(node)[1])
        proviso = link is not None and link.begins == "PROVIDED"
        contrast = proviso or bool(pattern("CONTRAST").search(source.lower, start, link.end if link else start + 32))
        if statement.kind == "application" and statement.modality:
            if contrast or opening(self._subject.lower, 0, "THE_ABOVE"):
                for found in [each for each in earlier if each.joiner and first.joiner] or [first]:
                    found.unless.append(words)
        elif contrast and first.modality in ("must", *FORBIDDING) and statement.modality in ("may", "need-not"):
            if proviso or statement.when:
                first.unless.append(words)
        elif proviso and first.modality == "may" and statement.modality in ("must", "must-not"):
            first.when.append(words)


def _scopes(statement: Statement) -> Statement:
    copy = Statement("declaration", statement.span)
    _inherit(copy, statement)
    return copy


def _inherit(statement: Statement, source: Statement) -> None:
    statement.when[:0], statement.unless[:0] = source.when, source.unless
    statement.overrides[:0], statement.subject_to[:0] = source.overrides, source.subject_to
