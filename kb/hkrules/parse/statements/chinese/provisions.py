"""Lowers the tree of a sentence to statements."""

from hkrules.model.condition import Condition, words_of
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.parsing import GAP
from hkrules.parse.statements.chinese.predicates import discretion, read_plain, read_predicate
from hkrules.parse.statements.chinese.provisos import displace, goes_further, last_sentence, only_narrows
from hkrules.parse.statements.chinese.setting import EXCEPTIONS, Setting
from hkrules.parse.statements.chinese.stretches import Piece, Placed, Predicate, Stretch
from hkrules.parse.token_parser import Node

_HEADS = ("STATES", "LINKED", "SAYS", "RESULT")


class Lowering:
    """`statements` are the sentence's. A proviso also adds its exception to those of the sentence before."""

    def __init__(self, line: Line, placed: list[Placed], tree: Node) -> None:
        self._line, self._placed = line, placed
        self.statements: list[Statement] = []
        self._before: Setting | None = None
        """That of the last provision."""
        for part in tree.children:
            self._part: list[Statement] = []
            """The statements since the last semicolon."""
            for node in part.children:
                if node.name == "provision":
                    self._provision(node)
                else:
                    self._carve_out(node)

    def _whole(self, node: Node) -> Words:
        return self._line.words(self._placed[node.start].at, self._placed[node.end - 1].end)

    def _provision(self, node: Node) -> None:
        index = next(index for index, child in enumerate(node.children) if child.name in _HEADS)
        leads, head, tails = node.children[:index], self._placed[node.children[index].start], node.children[index + 1 :]
        if head.stretch is GAP and not leads:
            return
        setting, opening = Setting(), self._placed[node.start]
        for lead in leads:
            self._lead(lead, setting)
        if head.stretch.predicates and node.children[index].name != "SAYS":
            setting.take(head, head.stretch.pieces, before_modal=True)
            self._inherit(setting, opening)
            found = [read_predicate(head, predicate, setting) for predicate in head.stretch.predicates]
        elif head.stretch is GAP:
            if setting.when or setting.actor or setting.subject:  # not after a bare 如
                self._inherit(setting, opening, in_list=True)
            found = [Statement("declaration", (0, 0), actor=setting.actor, subject=setting.subject)]
        else:
            end = max([head.end, *(self._placed[tail.start].end for tail in tails if tail.name == "GOES_ON")])
            found = [read_plain(head, end, setting)]
            if self._before and self._part and not setting.conditional and "BUT" not in opening.stretch.links:
                setting.when[:0] = self._before.when
        self._spread(found, self._whole(node))
        self._tails(tails, found[-1])
        qualified = [*(self._part or self.statements or last_sentence(self._line.sentence))]
        for statement, predicate in zip(found, head.stretch.predicates or (None,), strict=False):
            if predicate and statement.kind == "duty":
                self._link(statement, head.stretch, predicate, setting, bool(leads))
                statement.discretion = discretion(statement, self._line.sentence)
            self._add(statement, setting)
        if "BUT" in opening.stretch.links and qualified:
            self._proviso(found[0], head.stretch, qualified)
        self._before = setting

    @staticmethod
    def _spread(found: list[Statement], whole: Words) -> None:
        """Share a provision's span among the statements of its head."""
        starts = [whole.span[0], *(statement.span[0] for statement in found[1:])]
        for statement, span in zip(found, zip(starts, [*starts[1:], whole.span[1]], strict=True), strict=True):
            statement.span = span

    def _lead(self, node: Node, setting: Setting) -> None:
        """A scope over several stretches is one exception, or a condition for each stretch."""
        first = self._placed[node.start]
        pieces = _as_one_scope(first.stretch) if first.stretch.predicates else first.stretch.pieces
        if node.children and pieces[-1].role in EXCEPTIONS:
            setting.take(first, pieces[:-1])
            setting.unless.append(self._line.words(first.at + pieces[-1].span[0], self._placed[node.end - 1].end))
            return
        setting.take(first, pieces)
        for placed in self._placed[node.start + 1 : node.end]:
            if placed.stretch.plain or placed.stretch.predicates:
                setting.add_condition(placed.words(), "OR" in placed.stretch.links)
            else:
                setting.take(placed, placed.stretch.pieces)

    def _inherit(self, setting: Setting, opening: Placed, in_list: bool = False) -> None:
        before, sentence, stretch = self._before, self._line.sentence, opening.stretch
        earlier = [*([sentence.above.statement] if sentence.above else ()), *sentence.earlier, *self.statements]
        carried = (before and before.actor) or next((each.actor for each in reversed(earlier) if each.actor), None)
        if before and (label := self._line.first_label(opening.at + stretch.start)) is not None:
            setting.when[:0] = [part for part in before.when if next(words_of(part)).span[0] < label]
        elif before and not ("BUT" in stretch.links and setting.when):
            setting.carry_on(before, bool(self._part) or stretch.linked)
            if self._part:
                setting.unless[:0] = [part for part in before.unless if not _touches_modal(part, self._part[-1])]
                setting.overrides[:0], setting.subject_to[:0] = before.overrides, before.subject_to
        setting.settle_actor(carried, in_list or sentence.above is not None)

    def _tails(self, tails: tuple[Node, ...], statement: Statement) -> None:
        """What goes on after the head is more of its action, until a scope comes as an afterthought."""
        own = Setting(statement.when, statement.unless, statement.overrides, statement.subject_to)
        growing: list[Words] | list[Condition] = statement.action
        for tail in tails:
            words = self._whole(tail)
            if tail.name == "AFTERTHOUGHT":
                stretch = self._placed[tail.start].stretch
                scope = stretch.open_scope or stretch.pieces[-1]
                growing = own.scopes(scope.role)
                if stretch.predicates or not self._placed[tail.start].is_only_an_opener(scope) or stretch.pieces[1:]:
                    growing.append(words)
            elif growing and isinstance(last := growing[-1], Words) and not _before_marker(last, statement):
                growing[-1] = self._line.sentence.words(last.span[0], words.span[1])
            else:
                growing.append(words)

    def _link(self, duty: Statement, head: Stretch, predicate: Predicate, setting: Setting, led: bool) -> None:
        """How a duty stands to the statement before it. `led` is whether it has stretches of its own before it."""
        earlier = self._part[-1] if self._part else None
        if added := self._additions(setting.unless, goes_further(head, predicate)):
            setting.unless = [part for part in setting.unless if part not in added]
            duty.action[:0] = added
        if earlier is None:
            return
        if self._line.sentence.text.startswith("除", earlier.span[0]) and earlier.marker and head.pieces:
            earlier.actor = duty.actor or earlier.actor  # 除得罰款外，港務局得扣船
        if "ONLY_THEN" in predicate.words and not (led or head.pieces):
            duty.when += earlier.action
        elif ("OTHERWISE" in predicate.words or "ELSE" in head.links) and not setting.unless:
            duty.unless += earlier.action
        elif earlier.modality == duty.modality and (head.linked or predicate is not head.predicates[0]):
            either = head.text[max(predicate.span[0] - 1, 0)] == "或"
            earlier.joiner = duty.joiner = "or" if either else "and"

    def _add(self, statement: Statement, setting: Setting) -> None:
        statement.when[:0], statement.unless[:0] = setting.when, setting.unless
        statement.overrides[:0], statement.subject_to[:0] = setting.overrides, setting.subject_to
        self.statements.append(statement)
        self._part.append(statement)

    def _additions(self, unless: list[Condition], goes_further: bool) -> list[Words]:
        """除…外 says what else is done, and excepts nothing, before 並應 or when it has a deadline of its own."""
        sentence, taken = self._line.sentence, self._part[-1].unless if self._part else []
        return [
            part
            for part in unless
            if isinstance(part, Words) and part not in taken and sentence.text[part.span[0]] == "除"
            if not cue("SAVING").search(sentence.text, *part.span)
            if goes_further or cue("DONE_IN_TIME").match(sentence.text, *part.span)
        ]

    def _proviso(self, proviso: Statement, head: Stretch, qualified: list[Statement]) -> None:
        sentence = self._line.sentence
        if not only_narrows(proviso, head):
            displace(qualified, proviso, head, sentence)
            return
        for statement in qualified:
            statement.when.append(sentence.words(*proviso.span))
        self.statements.pop()
        self._part.pop()

    def _carve_out(self, node: Node) -> None:
        """With 但 it reaches the whole sentence before it; without, only the last statement."""
        words, but = self._whole(node), "BUT" in self._placed[node.start].stretch.links
        qualified = (self._part if but else self._part[-1:]) or self.statements or last_sentence(self._line.sentence)
        for statement in qualified:
            statement.unless.append(words)
        if not qualified:
            self.statements.append(Statement("application", words.span, "need-not", action=[words]))


def _as_one_scope(stretch: Stretch) -> tuple[Piece, ...]:
    """The pieces of a stretch whose modal turns out to stand inside a scope or a relative clause."""
    pieces, whole = stretch.pieces, (stretch.start, len(stretch.text))
    if pieces and pieces[-1].opener:
        span = pieces[-1].span[0], whole[1]
        return (*pieces[:-1], pieces[-1]._replace(span=span, inner=pieces[-1].inner or span))
    return (Piece("condition" if stretch.ending else "phrase", whole, whole),)


def _before_marker(words: Words, statement: Statement) -> bool:
    return bool(statement.marker and words.span < statement.marker.span)


def _touches_modal(scope: Condition, statement: Statement) -> bool:
    """A scope that stands right before a modal, with no comma between, is that modal's alone."""
    return bool(statement.marker and next(words_of(scope)).span[1] == statement.marker.span[0])
