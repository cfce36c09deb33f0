"""What stands before a predicate: who is bound, what is spoken of, and the scopes."""

from dataclasses import dataclass, field

from hkrules.model.condition import AnyOf, Condition, words_of
from hkrules.model.words import Words
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.phrases import read_phrase
from hkrules.parse.statements.chinese.stretches import Piece, Placed

EXCEPTIONS = ("exception", "excepting", "unless")


@dataclass(slots=True)
class Setting:
    when: list[Condition] = field(default_factory=list)
    unless: list[Condition] = field(default_factory=list)
    overrides: list[Words] = field(default_factory=list)
    subject_to: list[Words] = field(default_factory=list)
    actor: Words | None = None
    subject: Words | None = None
    topic: list[Condition] = field(default_factory=list)
    """Those of `when` that say what the whole sentence is about."""
    last_topic: Words | None = None
    """The phrase that leads up to the modal. It is the subject, and no scope, if the predicate measures a thing."""
    body: Words | None = None
    """A body that owns the subject, or that a condition is about. It acts if no one else is named."""
    person: Words | None = None
    """Anyone else that a condition is about. An actor that is carried on comes first."""
    refers_back: bool = False
    conditional: bool = False

    def scopes(self, role: str) -> list[Condition] | list[Words]:
        if role in EXCEPTIONS:
            return self.unless
        return self.overrides if role == "despite" else self.subject_to if role == "subject_to" else self.when

    def take(self, placed: Placed, pieces: tuple[Piece, ...], before_modal: bool = False) -> None:
        stretch = placed.stretch
        another_case = self.conditional and stretch.ending == "CASE" and stretch.text.startswith(("及", "以及"))
        for piece in pieces:
            either = piece is pieces[0] and ("OR" in stretch.links or another_case)
            if piece.role == "phrase":
                self._phrase(placed, piece, either, before_modal and piece is pieces[-1])
            elif placed.is_only_an_opener(piece):
                self.conditional = True
            elif (scopes := self.scopes(piece.role)) is not self.when:
                scopes.append(placed.words(piece.span))
            else:
                self.add_condition(placed.words(piece.span), either)
                if piece.inner and piece.opener != "AS_TO" and piece is pieces[0]:
                    self._note_party(placed, piece, before_modal and len(pieces) == 1)

    def add_condition(self, words: Words, either: bool) -> None:
        self._narrow(words, either)
        self.conditional = True

    def _narrow(self, words: Words, either: bool) -> None:
        if either and self.when:
            last = self.when.pop()
            self.when.append(AnyOf((*(last.parts if isinstance(last, AnyOf) else (last,)), words)))
        else:
            self.when.append(words)

    def _note_party(self, placed: Placed, condition: Piece, before_modal: bool) -> None:
        start, end = condition.inner or condition.span
        phrase = read_phrase(placed.stretch.text[start:end])
        if (party := phrase.party or phrase.owner) and not (self.body or self.person):
            name = placed.exactly(party.span, start)
            if phrase.party and not self.actor:
                self.name_subject(None)
            self.body, self.person = (name, None) if party.sort == "BODY" else (None, name)
        elif before_modal and not phrase.adverbial and phrase.opening != "VERB" and placed.stretch.text[end] == "者":
            self.person = self.person or placed.exactly(condition.span)  # 會議召開者應

    def _phrase(self, placed: Placed, piece: Piece, either: bool, before_modal: bool) -> None:
        (start, end), words = piece.span, placed.words(piece.span)
        phrase = read_phrase(placed.stretch.text[start:end])
        scope = phrase.scope or bool(placed.line.figures(placed.at + start, placed.at + end))
        party = phrase.party
        if phrase.last_party and (before_modal or phrase.last_party.sort == "STAFF"):
            party = phrase.last_party
        thing = phrase.thing and placed.words((start + phrase.thing[0], start + phrase.thing[1]))
        self.refers_back |= phrase.opening == "PRONOUN"
        if party and scope and not before_modal and (self.actor or self.conditional):
            self.person = self.person or placed.exactly(party.span, start)
        elif party:
            self._name_actor(placed.exactly(party.span, start), None if scope else words, placed)
        elif phrase.opening == "PRONOUN" and end - start == 1:
            pass
        elif thing and (phrase.scope or not scope):
            self.name_subject(thing)
        if phrase.owner:
            self.body = self.body or placed.exactly(phrase.owner.span, start)
        if scope or not (party or thing):
            self._narrow(words, either)
            described = phrase.opening != "PLACE_MARK" and cue("NOUN_END").search(placed.stretch.text, start, end)
            if thing or (not party and (described or not phrase.adverbial)):
                self.last_topic = words
            if (party or thing) and not (self.conditional or (before_modal and thing and not party)):
                self.topic.append(words)

    def _name_actor(self, name: Words, whole: Words | None, placed: Placed) -> None:
        """`whole` is its noun phrase, which is kept as the subject if it says more: 船公司之董事."""
        if self.actor and not self.subject:
            self.subject = self.actor
        self.actor = name
        if whole and whole.span[1] == name.span[1]:
            before = placed.line.sentence.text[whole.span[0] : name.span[0]]
            whole = whole if before and not cue("SAYS_NO_MORE").fullmatch(before) else None
        self.name_subject(whole)

    def name_subject(self, subject: Words | None) -> None:
        """An earlier subject turns out to be a topic, which is a scope."""
        if (old := self.subject) and not self.holds(old):
            self.when.append(old)
            self.when.sort(key=lambda part: next(words_of(part)).span)
            self.topic.append(old)
        self.subject = subject

    def topic_as_subject(self) -> None:
        """In 船舶所載之貨物不得超過…, all that stands before the modal is the subject."""
        topic = self.last_topic
        if topic and self.when[-1:] == [topic] and (not self.subject or self.holds(self.subject)):
            self.subject = topic
            self.when.pop()
            self.topic = [part for part in self.topic if part != topic]

    def holds(self, words: Words) -> bool:
        """Whether the words stand inside one of its conditions."""
        spans = (each.span for part in self.when for each in words_of(part) if each.position == words.position)
        return any(start <= words.span[0] and words.span[1] <= end for start, end in spans)

    def settle_actor(self, carried: Words | None, in_list: bool) -> None:
        """With no party named, it is the one carried on; but a thing as the subject ends that, outside a list."""
        if self.actor:
            return
        if self.subject and not self.refers_back:
            self.actor = self.body or (carried if in_list else None)
        else:
            self.actor = self.body or carried or self.person

    def carry_on(self, before: "Setting", same_case: bool) -> None:
        """Take what is left unsaid from the provision before. One with a case of its own shares only the topic."""
        own_subject = bool(self.actor or self.subject or self.body or self.last_topic)
        if not own_subject:
            own_topic = self.conditional and before.refers_back
            self.actor, self.subject = before.actor, None if own_topic else before.subject
        if same_case and not self.conditional:
            self.when[:0] = [part for part in before.when if not self._replaces(part)]
            self.topic, self.conditional = before.topic, before.conditional
        elif not (self.body or self.subject or self.actor) or not own_subject or self.refers_back:
            self.when[:0] = self.topic = [part for part in before.topic if part != self.subject]

    def _replaces(self, earlier: Condition) -> bool:
        """Two scopes that begin alike are two cases: 在日間…，而在夜間…."""
        first = next(words_of(earlier)).text[0]
        return any(next(words_of(part)).text[0] == first for part in self.when)
