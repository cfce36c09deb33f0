"""What 但 and 不在此限 do to the statements before them."""

from hkrules.model.condition import words_of
from hkrules.model.statement import Statement
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.stretches import Predicate, Stretch
from hkrules.parse.statements.reading import Sentence


def last_sentence(sentence: Sentence) -> list[Statement]:
    """The statements of the sentence before this one, in the same clause."""
    if not sentence.earlier:
        return []
    start = sentence.text.rfind("。", 0, max(each.span[0] for each in sentence.earlier)) + 1
    return [each for each in sentence.earlier if each.span[0] >= start]


def only_narrows(proviso: Statement, head: Stretch) -> bool:
    """但以渡輪為限 is no rule, but a condition of the one before."""
    return proviso.kind == "declaration" and not proviso.when and bool(cue("PROVIDED").search(head.text, head.start))


def goes_further(head: Stretch, predicate: Predicate) -> bool:
    """並應 and 應另 add a duty to another."""
    starts = 0, predicate.span[0], (predicate.action or predicate.span)[0]
    return any(cue("GOES_FURTHER").match(head.text, start) for start in starts)


def displace(qualified: list[Statement], proviso: Statement, head: Stretch, sentence: Sentence) -> None:
    """A proviso with a case and a rule of its own is an exception in that case, unless it only adds a duty."""
    start, end = proviso.span
    cases = [words.span for part in proviso.when for words in words_of(part) if start <= words.span[0] < end]
    if not cases or (head.predicates and goes_further(head, head.predicates[0])):
        return
    case = sentence.words(start, max(last for _, last in cases))
    for statement in qualified:
        if statement.modality != "may" or proviso.modality not in ("may", "must"):
            statement.unless.append(case)
