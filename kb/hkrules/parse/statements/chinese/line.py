"""A sentence as the grammar reads it: without spaces or asides, and with a way back to the clause's own words."""

import re
from collections.abc import Iterator, Sequence

from hkrules.model.words import Words
from hkrules.parse.references import AMENDMENT_NOTES
from hkrules.parse.sentences import trimmed
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.reading import Sentence

_SET_ASIDE = re.compile(r"\s+|\((?:[^()]|\([^()]*\))*\)|(?P<name>[「《『“\"][^「《『“\"」》』”。]{0,80}[」》』”\"])")
_STRETCH = re.compile(r"(?:[^，；：︰。？！｡,;:?!—]|(?<=\d)[,:](?=\d)|(?<=\d)—(?=\d))+|[；;]")
_LABEL = re.compile(r" ?\([A-Za-z\d一二三四五六七八九十]{1,4}\)")
_CLOSING = " ，；：︰。？！｡,;:?!—–-"
_STOP_AHEAD = re.compile(r" *(?:[，；：。,;:]|$)")
_OPENS_A_STRETCH = "，；：,;:"


class Line:
    """Offsets are into `text`. A quoted name or a lone aside is a run of □, and a scope in brackets is a stretch."""

    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence
        start, end = sentence.span
        self.text = sentence.text[start:end]
        self._places: Sequence[int] = range(start, end + 1)
        if _SET_ASIDE.search(self.text):
            self._squeeze()
        self.ends_in_dash = self.text.endswith(("—", "–", "-"))
        self.text = self.text.rstrip(_CLOSING)

    def _squeeze(self) -> None:
        whole, (done, end) = self.sentence.text, self.sentence.span
        text, places = "", list[int]()
        while found := _SET_ASIDE.search(whole, done, end):
            text += whole[done : found.start()]
            places += range(done, found.start())
            done = found.end()
            opens = text[-1:] in _OPENS_A_STRETCH
            alone = opens and not found[0].isspace() and _STOP_AHEAD.match(whole, done, end)
            if found["name"] or (alone and not AMENDMENT_NOTES["zh"].match(found[0])):
                text += "□" * len(found[0])
                places += range(*found.span())
            elif opens and cue("BRACKETED_SCOPE").match(found[0]):
                inner = [at for at in range(found.start() + 1, done - 1) if not whole[at].isspace()]
                text += "".join(whole[at] for at in inner) + "，"
                places += [*inner, done - 1]
        self.text, self._places = text + whole[done:end], [*places, *range(done, end + 1)]

    def stretches(self) -> Iterator[tuple[int, str]]:
        """What stands between two stops, and each semicolon, with where it begins."""
        for found in _STRETCH.finditer(self.text):
            at, text = found.start(), found[0]
            if "但" in text and (but := cue("INNER_BUT").search(text)):
                yield at, text[: but.start()]
                at, text = at + but.start(), text[but.start() :]
            yield at, text

    def exactly(self, start: int, end: int) -> Words:
        return self.sentence.words(self._places[start], self._places[end - 1] + 1)

    def words(self, start: int, end: int) -> Words:
        """With the asides at each end, but for a note of amendments."""
        text = self.sentence.text
        first = self._places[start - 1] + 1 if start else self.sentence.span[0]
        last = self._places[end]
        if last - first > end - start:
            if label := _LABEL.match(text, first, self._places[start]):
                first = label.end()
            if note := AMENDMENT_NOTES["zh"].search(text, self._places[end - 1], last):
                last = note.start()
        if text.startswith(")", last) and text.count("(", first, last) > text.count(")", first, last):
            last += 1  # a scope's own bracket
        return self.sentence.words(*trimmed(text, first, last))

    def first_label(self, before: int) -> int | None:
        """Where in the clause a run of (i), (ii) begins, if a later label of it stands right before this place."""
        text, (start, _), place = self.sentence.text, self.sentence.span, self._places[before]
        labels = [found.span() for found in _LABEL.finditer(text, start, place)]
        return labels[0][0] if len(labels) > 1 and not text[labels[-1][1] : place].strip() else None

    def figures(self, start: int, end: int) -> list[bool]:
        """For each quantity in these words, whether it has a comparator."""
        first, last = self._places[start], self._places[end]
        return [bool(each.comparator) for each in self.sentence.clause.quantities if first < each.span[1] <= last]
