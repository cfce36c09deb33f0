"""Every figure, and every sentence, that a topic rests on is amended in turn. No amendment goes unnoticed."""

import random
import re

import pytest

from evaluating import CORPORA, answers, read, texts
from hkrules.model.rules import plain
from hkrules.packs.hkex.rules.conditions import ordinal_of
from hkrules.parse.formulas.tokens import extent, vocabulary
from hkrules.parse.numerals import numeral
from hkrules.read.folding import fold

DOCUMENTS = [
    ("otr-sch2", "en"),
    ("otr-sch2", "zh"),
    *((id, "en") for id in ("hkfe-rules", "hkfe-procedures", "hkfe-hsi-options", "options-appb", "seoch-sch2")),
]
CONDITIONS = {
    "en": ["except on Fridays", "for warrants", "if a typhoon is near", "in the afternoon", "or double that at night"],
    "zh": ["（星期五除外）", "就認股證", "如颱風逼近", "在下午"],
}


def _document(text, id, lang):
    return next((found for found in read(text) if (found.id, found.lang) == (id, lang)), None)


def _original(corpus, id, lang):
    """The document, read from a text that holds it alone, so that reading it again is quick."""
    text = next(text for text in texts(corpus).values() if _document(text, id, lang))
    starts = sorted(text.rfind(found.title[:40], 0, found.clauses[0].source_span()[0]) for found in read(text)[1:])
    pieces = [text[start:end] for start, end in zip([0, *starts], [*starts, None], strict=True)]
    return next(found for piece in pieces if (found := _document(piece, id, lang)))


def _executable(document):
    """Each stretch of text that a rule was read from: sentences, and the cells and row labels of tables."""
    for clause in document.clauses:
        rules = [rule for rule in clause.rules if rule.subject not in ("note", "letter")]
        if clause.table and rules:
            cells = [cell for row in clause.table.rows for cell in row.cells if not cell.damaged]
            yield from ((clause, span) for span in dict.fromkeys(cell.span for cell in cells))
        else:
            yield from ((clause, span) for span in dict.fromkeys(rule.span for rule in rules))


def _bumped(token):
    if token.type == "ORDINAL":
        return f"第 {ordinal_of(token) + 1}" if token.startswith("第") else f"{ordinal_of(token) + 1}th"
    return plain(numeral(token.value) + 1)


def _gist(answer):
    """An answer with none of the text that it quotes: an amendment shows there whether or not it was understood."""
    return answer and (answer.status, answer.value, [step.text for step in answer.steps], len(answer.warnings))


def _is_idle(clause, span, token):
    """Figures that decide nothing: a size that gives way to the table, and the number in a product's name."""
    yields = any("yields" in dict(rule.detail) and rule.formula == numeral(token.value) for rule in clause.rules)
    return yields or (clause.table and clause.words(span).endswith("Contracts"))


@pytest.mark.parametrize("corpus", CORPORA)
@pytest.mark.parametrize(("id", "lang"), DOCUMENTS[:-1])
def test_every_figure_moves_an_answer(corpus, id, lang):
    document = _original(corpus, id, lang)
    text, before = document.source.text, list(map(_gist, answers(document)))
    unmoved, tried = [], 0
    for clause, span in _executable(document):
        for token in vocabulary("hkex/provisions", lang).tokens(fold(clause.text), span):
            if token.type in ("NUMBER", "ORDINAL") and not _is_idle(clause, span, token):
                start, end = clause.source_span(extent([token]))
                tried += 1
                after = answers(_document(text[:start] + _bumped(token) + text[end:], id, lang))
                if all(_gist(new) == old for old, new in zip(before, after, strict=True)):
                    unmoved.append((clause.label, text[start - 20 : end + 20]))
    assert tried
    assert not unmoved, "\n".join(map(str, unmoved))


@pytest.mark.parametrize("corpus", CORPORA)
@pytest.mark.parametrize(("id", "lang"), DOCUMENTS)
def test_a_condition_that_cannot_be_read_is_never_ignored(corpus, id, lang):
    document = _original(corpus, id, lang)
    text, before = document.source.text, list(answers(document))
    chance = random.Random(id)
    stretches = list(_executable(document))
    sentences = [pair for pair in stretches if not pair[0].table]
    cells = [pair for pair in stretches if pair[0].table and not pair[0].words(pair[1]).endswith("Contracts")]
    for clause, span in sentences * 2 + chance.sample(cells, min(len(cells), 10)):
        tokens = vocabulary("hkex/provisions", lang).tokens(fold(clause.text), span)
        at = clause.source_span(extent([chance.choice(tokens)]))[1]
        condition = chance.choice(CONDITIONS[lang])
        after = list(answers(_document(f"{text[:at]} {condition} {text[at:]}", id, lang)))
        telling = re.findall(r"[a-z]+|\w\w(?!\w)", condition)[-1]
        quoted = [new for new in after if new and telling in " ".join([new.summary, *new.warnings])]
        where = clause.label, text[at - 40 : at], condition
        assert quoted, where
        for old, new in zip(before, after, strict=True):
            if new and new.status in ("answered", "exempt") and (new.status, new.value) != (old.status, old.value):
                assert new in quoted, where
