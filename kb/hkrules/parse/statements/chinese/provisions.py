"""Lowers the tree of a sentence to statements: who is bound, to what, and when."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hkrules.model import Span
from hkrules.model.condition import AnyOf, Condition, words_of
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.phrases import Party, read_phrase
from hkrules.parse.statements.chinese.stretches import Piece, Predicate, Stretch
from hkrules.parse.token_parser import Node

_HEADS = ("STATES", "LINKED", "SAYS", "RESULT")
_EXCEPTIONS = ("exception", "excepting", "unless")
_LONGEST_HOLDER = 12


class Placed(NamedTuple):
    """A stretch, and where it begins in the line."""

    stretch: Stretch
    at: int

    @property
    def end(self) -> int:
        return self.at + len(self.stretch.text)


@dataclass(slots=True)
class _Setting:
    """What the stretches and pieces before a predicate say."""

    when: list[Condition] = field(default_factory=list)
    unless: list[Condition] = field(default_factory=list)
    overrides: list[Words] = field(default_factory=list)
    subject_to: list[Words] = field(default_factory=list)
    topic: list[Condition] = field(default_factory=list)
    """Those of `when` that say what the whole sentence is about."""
    actor: Words | None = None
    subject: Words | None = None
    last_noun: Words | None = None
    """The thing that a topic ends in, which is the subject if the predicate says what a thing is."""
    owner: Words | None = None
    in_condition: tuple[Words, str] | None = None
    """The party that a condition begins with, and its sort."""
    refers_back: bool = False
    conditional: bool = False


class Lowering:
    def __init__(self, line: Line, placed: list[Placed], tree: Node) -> None:
        self._line, self._placed = line, placed
        self.statements: list[Statement] = []
        self._before: _Setting | None = None
        """That of the last provision."""
        self._part: list[Statement] = []
        """The statements since the last semicolon."""
        for part in tree.children:
            self._part = []
            for node in part.children:
                if node.name == "provision":
                    self._provision(node)
                else:
                    self._carve_out(node)

    def _words(self, placed: Placed, span: Span) -> Words:
        return self._line.words(placed.at + span[0], placed.at + span[1])

    def _whole(self, node: Node) -> Words:
        return self._line.words(self._placed[node.start].at, self._placed[node.end - 1].end)

    def _provision(self, node: Node) -> None:
        index = next(index for index, child in enumerate(node.children) if child.name in _HEADS)
        head, setting = self._placed[node.children[index].start], _Setting()
        for lead in node.children[:index]:
            self._lead(lead, setting)
        conditions = [part for part in setting.when if part not in setting.topic]
        tails = node.children[index + 1 :]
        if head.stretch.predicates and node.children[index].name != "SAYS":
            self._pieces(head, head.stretch.pieces, setting, before_modal=True)
            conditions = [part for part in setting.when if part not in setting.topic]
            self._inherit(setting, head.stretch)
            found = [self._statement(head, predicate, setting) for predicate in head.stretch.predicates]
        else:
            found = [self._without_modal(head, setting, tails)]
        self._tails(tails, found)
        start, end = self._whole(node).span
        for statement, following in zip(found, [*found[1:], None], strict=True):
            statement.span = start, following.span[0] if following else end
            start = statement.span[1]
            statement.discretion = self._discretion(statement)
        if any("BUT" in placed.stretch.links for placed in self._placed[node.start : node.children[index].end]):
            self._proviso(found[0], conditions, head)
        self._before = setting

    def _lead(self, node: Node, setting: _Setting) -> None:
        placed = self._placed[node.start]
        stretch = placed.stretch
        if node.children:
            self._long_scope(node, setting)
        elif stretch.predicates:
            self._pieces(placed, _as_one_scope(stretch), setting)
        else:
            self._pieces(placed, stretch.pieces, setting)

    def _long_scope(self, node: Node, setting: _Setting) -> None:
        """A scope over several stretches: an exception whole, and a condition a stretch at a time."""
        first = self._placed[node.start]
        pieces = _as_one_scope(first.stretch) if first.stretch.predicates else first.stretch.pieces
        if pieces[-1].role in _EXCEPTIONS or node.name == "enclosed":
            self._pieces(first, pieces[:-1], setting)
            setting.unless.append(self._line.words(first.at + pieces[-1].span[0], self._placed[node.end - 1].end))
            return
        self._pieces(first, pieces, setting)
        for placed in self._placed[node.start + 1 : node.end]:
            self._when(setting, self._line.words(placed.at, placed.end), placed.stretch)

    def _pieces(self, placed: Placed, pieces: tuple[Piece, ...], setting: _Setting, before_modal: bool = False) -> None:
        for piece in pieces:
            start = 0 if piece is pieces[0] and placed.stretch.links & {"BUT", "OR"} else piece.span[0]
            words = self._words(placed, (start, piece.span[1]))
            if piece.role == "phrase":
                self._phrase(placed, piece, words, setting, before_modal and piece is pieces[-1])
            elif piece.role in _EXCEPTIONS:
                setting.unless.append(words)
            elif piece.role == "despite":
                setting.overrides.append(words)
            elif piece.role == "subject_to":
                setting.subject_to.append(words)
            else:
                self._when(setting, words, placed.stretch if piece is pieces[0] else None)
                setting.conditional = True
                if piece.inner and piece.opener != "AS_TO" and piece is pieces[0] and not setting.in_condition:
                    phrase = read_phrase(placed.stretch.text[slice(*piece.inner)])
                    party = phrase.party or (phrase.owner if phrase.owner and phrase.owner.sort == "BODY" else None)
                    setting.in_condition = party and (self._name(placed.at + piece.inner[0], party), party.sort)

    @staticmethod
    def _when(setting: _Setting, words: Words, stretch: Stretch | None) -> None:
        if stretch and "OR" in stretch.links and setting.when:
            last = setting.when.pop()
            setting.when.append(AnyOf((*(last.parts if isinstance(last, AnyOf) else (last,)), words)))
        else:
            setting.when.append(words)

    def _name(self, at: int, party: Party) -> Words:
        return self._line.exactly(at + party.span[0], at + party.span[1])

    def _phrase(self, placed: Placed, piece: Piece, words: Words, setting: _Setting, before_modal: bool) -> None:
        at, text = placed.at + piece.span[0], placed.stretch.text[slice(*piece.span)]
        phrase = read_phrase(text)
        party = phrase.party
        if phrase.last_party and (before_modal or phrase.last_party.sort == "STAFF"):
            party = phrase.last_party
        setting.refers_back |= phrase.refers_back
        subject = None
        if party:
            name = self._name(at, party)
            if not setting.actor or before_modal or not phrase.clause:
                if setting.actor and setting.actor.text != name.text and not setting.subject:
                    setting.when.append(setting.actor)
                setting.actor = name
                self._set_subject(setting, None)
            if not phrase.clause and _narrows(self._line.sentence.text[words.span[0] : name.span[0]]):
                subject = words
            elif not phrase.clause and words.span[1] > name.span[1]:
                subject = words
            setting.last_noun = self._line.words(at + phrase.thing[0], at + phrase.thing[1]) if phrase.thing else None
        elif phrase.thing:
            subject = self._line.words(at + phrase.thing[0], at + phrase.thing[1])
            if phrase.owner and phrase.owner.sort != "PERSON":
                setting.owner = setting.owner or self._name(at, phrase.owner)
        elif phrase.owner and phrase.owner.sort != "PERSON":
            setting.owner = setting.owner or self._name(at, phrase.owner)
        if subject:
            self._set_subject(setting, subject)
        if phrase.clause:
            self._when(setting, words, placed.stretch)
            if not (setting.conditional or self.statements) and (party or subject):
                setting.topic.append(words)

    @staticmethod
    def _set_subject(setting: _Setting, subject: Words | None) -> None:
        """An earlier subject turns out to be a topic, which is a scope."""
        if (old := setting.subject) and not _is_within(old, setting.when):
            setting.when.append(old)
            setting.when.sort(key=lambda part: next(words_of(part)).span)
            setting.topic.append(old)
        setting.subject = subject

    def _inherit(self, setting: _Setting, head: Stretch) -> None:
        """Take what the provision leaves unsaid from the one before it, or from the sentence before."""
        before, sentence = self._before, self._line.sentence
        earlier = next((each.actor for each in reversed([*sentence.earlier, *self.statements]) if each.actor), None)
        carried = before.actor if before and before.actor else earlier or (sentence.above and sentence.above.statement.actor)
        own_subject = bool(setting.actor or setting.subject)
        if not setting.actor:
            party, sort = setting.in_condition or (None, "")
            if not setting.subject or setting.refers_back:
                setting.actor = setting.owner or (party if sort == "BODY" else None) or carried or party
            else:
                setting.actor = setting.owner or (party if sort == "BODY" else None) or (carried if sentence.above else None)
        if before is None or "BUT" in head.links and setting.when:
            return
        if not own_subject:
            setting.subject = before.subject
        if not setting.conditional and (self._part or head.linked):
            setting.when[:0] = [part for part in before.when if part not in setting.when]
            setting.topic, setting.conditional = before.topic, before.conditional
        elif not own_subject or setting.refers_back:
            setting.when[:0] = setting.topic = [*before.topic]
        if self._part:
            setting.unless[:0] = [part for part in before.unless if not _in_last_stretch(part, self._part[-1])]
            setting.overrides[:0], setting.subject_to[:0] = before.overrides, before.subject_to

    def _new(self, statement: Statement, setting: _Setting) -> Statement:
        statement.when[:0], statement.unless[:0] = setting.when, setting.unless
        statement.overrides, statement.subject_to = [*setting.overrides], [*setting.subject_to]
        self.statements.append(statement)
        self._part.append(statement)
        return statement

    def _statement(self, placed: Placed, predicate: Predicate, setting: _Setting) -> Statement:
        text, at = placed.stretch.text, placed.at
        action = predicate.action
        statement = Statement(predicate.kind, self._words(placed, predicate.span).span, predicate.modality)
        statement.subject = setting.subject
        if predicate.marker:
            statement.marker = self._line.exactly(at + predicate.marker[0], at + predicate.marker[1])
        if predicate.kind == "duty":
            statement.actor = setting.actor
            if action:
                action = self._actor_in_action(statement, placed, predicate, action, setting)
        elif predicate.kind == "offence":
            statement.actor = setting.actor
        elif setting.actor and not setting.subject and setting.actor.span[0] >= self._line.sentence.span[0]:
            statement.subject = setting.actor
        statement.action = [self._words(placed, span) for span in (predicate.degree, action) if span]
        if predicate.when:
            statement.when.append(self._words(placed, predicate.when))
        if predicate.unless:
            statement.unless.append(self._words(placed, predicate.unless))
        earlier = self._part[-1] if self._part else None
        if earlier and "ONLY_THEN" in predicate.words:
            statement.when += earlier.action
        elif earlier and ("OTHERWISE" in predicate.words or "ELSE" in placed.stretch.links) and not setting.unless:
            statement.unless += earlier.action
        elif earlier and earlier.modality == statement.modality and (placed.stretch.linked or predicate is not placed.stretch.predicates[0]):
            either = text[max(predicate.span[0] - 1, 0)] == "或"
            earlier.joiner = statement.joiner = "or" if either else "and"
        self._new(statement, setting)
        if predicate.kind == "duty" and predicate.marker and cue("GOES_FURTHER").match(text, predicate.span[0]):
            added = [part for part in statement.unless if isinstance(part, Words) and self._only_adds(part, statement)]
            statement.unless = [part for part in statement.unless if part not in added]
            statement.action[:0] = added
        return statement

    def _only_adds(self, scope: Words, statement: Statement) -> bool:
        """除…外 before 並應 says what else is done, and excepts nothing."""
        text = self._line.sentence.text[slice(*scope.span)]
        own = len(self._part) == 1 or scope not in self._part[-2].unless
        return own and text.startswith("除") and not cue("SAVING").search(text)

    def _actor_in_action(
        self, statement: Statement, placed: Placed, predicate: Predicate, action: Span, setting: _Setting
    ) -> Span | None:
        """Mend the actor where the words after the modal name one, or show that the subject does not act."""
        text = placed.stretch.text
        if "FORBIDS" in predicate.words and (party := read_phrase(text[slice(*action)]).party):
            if action[0] + party.span[1] < action[1] and not _narrows(text[action[0] : action[0] + party.span[0]]):
                statement.actor = self._name(placed.at + action[0], party)
                return action[0] + party.span[1], action[1]
        elif agent := cue("AGENT").match(text, *action):
            if party := read_phrase(text[agent.end() : action[1]]).agent:
                named = statement.actor and statement.actor.span[0] >= self._line.sentence.span[0]
                if named and not statement.subject and not _is_within(statement.actor, setting.when):
                    statement.subject = statement.actor
                statement.actor = self._name(placed.at + agent.end(), party)
        elif text.startswith("被", action[0]):
            statement.actor, statement.subject = None, statement.subject or statement.actor
        elif cue("STATIVE").match(text, *action):
            statement.subject = statement.subject or setting.last_noun
        return action

    def _without_modal(self, head: Placed, setting: _Setting, tails: tuple[Node, ...]) -> Statement:
        """A standard if it sets a figure, and otherwise a declaration."""
        line, stretch = self._line, head.stretch
        start = head.at + stretch.start
        if len(stretch.pieces) > 1 and stretch.pieces[-1].role == "phrase" and not stretch.predicates:
            self._pieces(head, stretch.pieces[:-1], setting)
            start = head.at + stretch.pieces[-1].span[0]
        if self._before and not setting.conditional and self._part:
            setting.when[:0] = self._before.when
        end = max([head.end, *(self._placed[tail.start].end for tail in tails if tail.name == "GOES_ON")])
        figures, fixes = line.figures(start, end), cue("FIXES").search(line.text, start, end)
        bounded = any(figures) or bool(cue("BOUNDS").search(line.text, start, end))
        announces = fixes and end == len(line.text) and cue("ANNOUNCES").search(line.text, start) and bounded
        statement = Statement("declaration", line.span(start, end), subject=setting.subject or setting.actor)
        if announces or (figures and (fixes or bounded)):
            statement.kind, statement.modality = "standard", "must" if cue("BOUNDS").search(line.text, start, end) else None
            fixes = cue("COPULA").search(line.text, start, head.end)
            if fixes and start < fixes.start() and not line.figures(start, fixes.start()):
                self._set_subject(setting, line.words(start, fixes.start()))
                statement.subject, start = setting.subject, fixes.start()
            if statement.subject is not setting.actor:
                statement.actor = setting.actor
        if setting.actor and statement.subject is not setting.actor:
            statement.actor = setting.actor
        if not setting.actor and (party := read_phrase(line.text[start : head.end]).party):
            setting.actor = self._name(start, party)
        statement.action = [line.words(start, head.end)]
        return self._new(statement, setting)

    def _tails(self, tails: tuple[Node, ...], found: list[Statement]) -> None:
        """What goes on after the head is more of its action, until a scope comes as an afterthought."""
        last = found[-1]
        growing: list[Words] | list[Condition] = last.action
        for tail in tails:
            placed, words = self._placed[tail.start], self._whole(tail)
            if tail.name == "AFTERTHOUGHT":
                roles = {piece.role for piece in placed.stretch.pieces}
                growing = (
                    last.unless if not roles.isdisjoint(_EXCEPTIONS)
                    else last.overrides if "despite" in roles
                    else last.subject_to if "subject_to" in roles
                    else last.when
                )  # fmt: skip
                growing.append(words)
            elif growing and isinstance(before := growing[-1], Words) and before.span[0] >= last.span[0]:
                growing[-1] = self._line.sentence.words(before.span[0], words.span[1])
            else:
                growing.append(words)

    def _qualified(self, but: Statement | None = None) -> list[Statement]:
        """The statements that a proviso speaks of: those before it in its sentence, or else of the sentence before."""
        sentence = self._line.sentence
        own = self.statements[: next((i for i, each in enumerate(self.statements) if each is but), None)]
        if own or not sentence.earlier:
            return own
        last = sentence.earlier[-1]
        start = sentence.text.rfind("。", 0, last.span[0]) + 1
        return [each for each in sentence.earlier if each.span[0] >= start]

    def _carve_out(self, node: Node) -> None:
        words, qualified = self._whole(node), self._qualified()
        for statement in qualified:
            statement.unless.append(words)
        if not qualified:
            self._new(Statement("application", words.span, "need-not", action=[words]), _Setting())

    def _proviso(self, proviso: Statement, conditions: list[Condition], head: Placed) -> None:
        """但 with a rule of its own displaces the earlier rule where its conditions hold, unless it only adds to it."""
        text, qualified = head.stretch.text, self._qualified(proviso)
        if proviso.kind == "declaration" and qualified and cue("PROVIDED").search(text, head.stretch.start) and not conditions:
            for statement in qualified:
                statement.when.append(self._line.sentence.words(*proviso.span))
            self.statements.remove(proviso)
            self._part.remove(proviso)
            return
        predicate = head.stretch.predicates[0] if head.stretch.predicates else None
        starts = (predicate.span[0], predicate.action[0] if predicate.action else 0) if predicate else (0,)
        if not conditions or any(cue("GOES_FURTHER").match(text, start) for start in starts):
            return
        spans = [words.span for part in conditions for words in words_of(part)]
        case = self._line.sentence.words(proviso.span[0], max(end for _, end in spans))
        for statement in qualified:
            if statement.modality != "may" or proviso.modality not in ("may", "must"):
                statement.unless.append(case)

    def _discretion(self, statement: Statement) -> str:
        """Who holds a discretion over it."""
        sentence = self._line.sentence
        if statement.kind != "duty":
            return ""
        for found in cue("DISCRETION").finditer(sentence.text, *statement.span):
            start = max(found.start() - _LONGEST_HOLDER, statement.span[0])
            if holder := cue("HOLDER").search(sentence.text, start, found.start()):
                return sentence.words(*holder.span()).text
        return statement.actor.text if statement.actor and cue("OWN_DISCRETION").search(sentence.text, *statement.span) else ""


def _as_one_scope(stretch: Stretch) -> tuple[Piece, ...]:
    """The pieces of a stretch whose modal turns out to stand inside a scope."""
    pieces, end = stretch.pieces, len(stretch.text)
    if pieces and pieces[-1].opener:
        return (*pieces[:-1], pieces[-1]._replace(span=(pieces[-1].span[0], end)))
    return (Piece("condition", (stretch.start, end), (stretch.start, end)),)


def _is_within(words: Words, conditions: list[Condition]) -> bool:
    spans = (each.span for part in conditions for each in words_of(part))
    return any(start <= words.span[0] and words.span[1] <= end for start, end in spans)


def _in_last_stretch(scope: Condition, statement: Statement) -> bool:
    """Whether a scope stands right before a statement's modal, with no comma between, and so is that modal's alone."""
    return bool(statement.marker and next(words_of(scope)).span[1] == statement.marker.span[0])


def _narrows(before_party: str) -> bool:
    return bool(before_party) and not cue("SAYS_NO_MORE").fullmatch(before_party)
