"""A table to rules: one for each cell that holds a limit, under the conditions that its row and column give."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from lark import Token

from hkrules.model import Span
from hkrules.model.meaning import Comparator
from hkrules.model.rules import NOTE, Rule, Test, formula_facts
from hkrules.model.text import Cell, Clause, Row
from hkrules.packs.hkex.rules.conditions import VALUES, ordinal_of, tests_in
from hkrules.packs.hkex.rules.product_names import is_name, names_of, split_name
from hkrules.packs.hkex.rules.sentence import Sentence, Setting, unknown_words
from hkrules.packs.hkex.rules.terms import is_meant, phrases
from hkrules.parse.formulas.cells import slug
from hkrules.parse.formulas.tokens import Node, Unreadable, Vocabulary, branches, leaves

_SUBJECTS: dict[str, tuple[str, Comparator]] = {
    "MAX_SPREAD": ("spread", "<="),
    "MIN_SIZE": ("size", ">="),
    "INTERVAL": ("interval", "="),
}
_BANDED = {"OPTION_PRICE": "bid", "STRIKE_PRICE": "strike"}
_FACTS = {"BID": "bid", "UNDERLYING_SPREAD": "underlying_spread", "PRICE": "underlying_price"}
_LONGEST_LABEL = 40
_GROUP_LETTER = re.compile(r"\(?\w[.)、] ?")


def fact_named(words: Vocabulary, name: str) -> str:
    """The input that a formula's variable stands for, if its words say that and nothing more."""
    types = [token.type for token in words.tokens(name) if not token.type.startswith("ASIDE")]
    return _FACTS[types[0]] if len(types) == 1 and types[0] in _FACTS else slug(name)


class TableReader:
    def __init__(self, clause: Clause, folded: str, words: Vocabulary, setting: Setting) -> None:
        assert clause.table
        self.clause, self.table, self.folded, self.words, self.setting = clause, clause.table, folded, words, setting
        self._last_month = 0
        if spanner := self.table.spanner:
            self.setting |= self._heading(spanner) or Setting(unread=(spanner.text,))
        self.headings = [self._heading(cell) for cell in self.table.header]

    def rules(self) -> Iterator[Rule]:
        subjects = {column: subject for column in range(len(self.headings)) if (subject := self._subject(column))}
        if not subjects:
            yield Rule(NOTE, (0, len(self.folded)), detail=(("kind", "figures"), ("about", "")))
        keys = [column for column in range(len(self.headings)) if column not in subjects]
        for index, row, rest in self._rows() if subjects else ():
            try:
                group = self._heading(row.group) if row.group else Setting()
                choices = list(product(*(self._key(row, column) for column in keys)))
                if group is None:
                    raise Unreadable
            except Unreadable:
                yield self._unread_row(row, {subject for subject, _ in subjects.values()})
                continue
            for column, choice in product(subjects, choices):
                setting = self.setting | group | (self.headings[column] or Setting()) | rest
                for part in choice:
                    setting |= part
                yield from map(setting.apply, self._cell_rules(row, (index, column), *subjects[column]))

    def _rows(self) -> Iterator[tuple[int, Row, Setting]]:
        """Each row, with any lines that wrapped from it and were taken for rows. Those leave it in doubt."""
        wrapped: list[str] = []
        found = []
        for index, row in reversed(list(enumerate(self.table.rows))):
            if index and self._lists_products(0) and not is_name(row.cells[0].text):
                wrapped.insert(0, " | ".join(cell.text for cell in row.cells if cell.text))
            else:
                found.append((index, row, Setting(unread=tuple(wrapped), unsure=bool(wrapped))))
                wrapped = []
        return reversed(found)

    def _lists_products(self, column: int) -> bool:
        heading = self.headings[column]
        return heading is not None and heading.cues == {"FUTURES"}

    def _heading(self, cell: Cell) -> Setting | None:
        letter = _GROUP_LETTER.match(self.folded, *cell.span)
        return self._sentence((letter.end(), cell.span[1]) if letter else cell.span).as_lead_in()

    def _sentence(self, span: Span) -> Sentence:
        return Sentence(self.clause, self.folded, span, self.words.tokens(self.folded, span))

    def _subject(self, column: int) -> tuple[str, Comparator] | None:
        """What a column limits: its heading says, or the lead-in does and the heading says for whom."""
        heading = self.headings[column]
        if heading is None or column == 0:
            return None
        named = heading.cues & _SUBJECTS.keys() or (self.setting.cues & _SUBJECTS.keys() if heading.tests else set())
        return _SUBJECTS[next(iter(named))] if len(named) == 1 else None

    def _key(self, row: Row, column: int) -> list[Setting]:
        """The alternatives that a cell outside the limit columns gives its row."""
        cell, heading = row.cells[column], self.headings[column] or Setting()
        if not cell.text:
            return [Setting()]
        for cue in heading.cues & _BANDED.keys():
            if cell.band is None:
                raise Unreadable
            return [Setting({_BANDED[cue]: Test(_BANDED[cue], cell.band)}, heading.unread)]
        if self._lists_products(column):
            name, remarks = split_name(cell.text)
            return [Setting({"product": Test("product", names_of(name))}, remarks, unsure=bool(remarks))]
        tokens = self.words.tokens(self.folded, cell.span)
        meant = [token for token in tokens if is_meant(token)]
        tree = phrases().parse(meant, "row_label") if len(meant) <= _LONGEST_LABEL else None
        if tree is None and column:  # a column that the pack does not know: answers from the row quote it
            is_blank = not any(map(str.isalnum, cell.text))
            return [Setting(unread=() if is_blank else (f"{self.table.header[column].text}: {cell.text}",))]
        if tree is None:
            raise Unreadable
        unread = unknown_words(self.clause, tokens) + (() if self._follows_on(tree) else (cell.text,))
        return [Setting(tests_in(choice), unread) for choice in branches(tree, "choice")]

    def _follows_on(self, label: Node) -> bool:
        """Whether quarter months "after the 4th calendar month" come after the last one that the rows above name."""
        for months in label.find_data("nth_months"):
            self._last_month = ordinal_of(leaves(months, "ORDINAL", "FIRST")[-1])
        after = [
            month for node in label.find_data("nth_quarters") for month in node.children if isinstance(month, Token)
        ]
        return all(ordinal_of(month) == self._last_month for month in after if month.type in ("ORDINAL", "FIRST"))

    def _cell_rules(self, row: Row, place: tuple[int, int], subject: str, comparator: Comparator) -> list[Rule]:
        """A cell's formula; or, where it tells cases apart as a sentence would, a rule for each."""
        cell = row.cells[place[1]]
        if cell.formula is None and subject == "size":
            cases = self._sentence(cell.span).wholly(Setting(cues=frozenset({"MIN_SIZE"})), VALUES) or []
            if cases and all(rule.subject == subject and not rule.unread for rule in cases):
                return [replace(rule, cell=place) for rule in cases]
        known = set(formula_facts(cell.formula)) <= set(_FACTS.values()) and cell.unit != "percent"
        per = tuple(cell.unit.split(" ", 1)[1:])  # the "per side" of "9 contracts per side"
        formula = cell.formula if known else None
        return [Rule(subject, cell.span, comparator, formula, cell.unit, cell=place, unread=per)]

    def _unread_row(self, row: Row, subjects: set[str]) -> Rule:
        spans = [cell.span for cell in row.cells]
        about = " ".join(sorted(subjects))
        span = row.group.span if row.group and not self._heading(row.group) else (min(spans)[0], max(spans)[1])
        return self.setting.apply(Rule(NOTE, span, detail=(("kind", "figures"), ("about", about))))
