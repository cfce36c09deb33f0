"""Which "if", "unless" or "during" after a verb governs the whole action, and which only a part of it."""

import re

from hkrules.parse.statements.english.tokens import HEADS, Token, Tokens
from hkrules.parse.statements.english.vocabulary import pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, word_class

_ENUMERATOR = re.compile(r"\((?<![\w)].)(?:i|a|1|A)\) ")


def governs_part(tokens: Tokens, at: int) -> bool:
    """A proviso of a part stays in the action, since it would mislead as a condition of the whole.

    "(i) 5 lots if it is a bank and (ii) 2 if not"; "at noon or when the market opens"; "during the day at most 5".
    """
    row, token = tokens.row, tokens.row[at]
    first = next((index for index in range(at - 1, -1, -1) if _is_main(row, index)), -1) + 1
    last = next((index for index in range(at + 1, len(row)) if _is_main(row, index)), len(row))
    if at == 0:
        return False
    if _is_limb(tokens, token.start) and not tokens.lower.startswith("only", token.start):
        return True
    if token.kind in ("UNLESS", "WITHOUT"):
        return False
    if token.kind == "DURING":
        end = next(
            (each.start for each in row[at + 1 : last] if each.comma or each.kind == "UNLESS"), row[last - 1].end
        )
        before = WORD.findall(tokens.text, row[at - 1].start, row[at - 1].end)[-1:]
        qualifies_word = before and word_class(before[0]) in ("participle", "adverb", "gerund", "finite")
        described = (
            pattern("BEFORE_A_PERIOD").search(tokens.lower, row[first].start, token.start) if first < at else None
        )
        return bool(qualifies_word or described) or any(token.start <= limit < end for limit in tokens.limits)
    if _ENUMERATOR.search(tokens.original, row[first].start + 2 if not first else row[first - 1].end, token.start):
        return True
    word = tokens.lower[token.start : token.end]
    same = [
        each
        for index, each in enumerate(row[first:last], first)
        if each.kind == "IF"
        and tokens.lower[each.start : each.end] == word
        and index
        and row[index - 1].kind == "RUN"
        and not _is_limb(tokens, each.start)
    ]
    return len(same) > 1 and bool(pattern("AND", "OR").search(tokens.lower, same[0].end, same[-1].start))


def _is_main(row: list[Token], at: int) -> bool:
    """Whether a token is a modal, and not that of "as may be set" or "which it shall keep"."""
    return row[at].kind in HEADS and not any(
        each.kind in ("AS", "RELATIVE") for each in row[max(at - 2, 0) : at][-1 if row[at].kind == "MUST" else 0 :]
    )


def _is_limb(tokens: Tokens, start: int) -> bool:
    before = tokens.lower[max(start - 24, 0) : start].replace(",", "").split()
    return not phrases("BEFORE_A_LIMB").isdisjoint((" ".join(before[-1:]), " ".join(before[-2:])))
