"""One cause is one finding, however many checks see it."""

from collections.abc import Iterable, Iterator

from hkrules.compare.passages import Absence, Passage, overlap
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding, Mark

UNRELATED = "unrelated"
_WHOLE = ("missing", "repeated")
_ONE_SIDED = (*_WHOLE, "missing-quantity", "qualifier", "reference", "date", "negation", "comparator")
"""The kinds of finding that lost words can cause."""


def exact_words(passage: Passage, findings: list[Finding]) -> dict[Lang, list[Span]]:
    """The words that some findings are about. A mark on a whole side only shows where words are lacking."""
    return {
        lang: [span for span in passage.marked(findings, lang) if span != passage.side(lang).whole] for lang in LANGS
    }


def add_new(found: list[Finding], more: Iterable[Finding]) -> None:
    """Adds each finding unless one of its sort is already on the same words."""
    for new in more:
        if not any(_is_same(old, new) for old in found):
            found.append(new)


def add_omissions(found: list[Finding], more: Iterable[Finding]) -> None:
    """Adds findings on content. A lost sentence stands for the figures and references that were lost with it."""
    for new in more:
        inside = list(_inside(new, found)) if isinstance(new, Absence) else []
        if new.kind == UNRELATED:
            caused = [old for old in found if any(_touch(_mark(old, lang), _mark(new, lang)) for lang in LANGS)]
            if sum(old.severity != "note" for old in caused) > 1:
                new.severity = "warning"
                _remove(found, caused)
        if not inside:
            found.append(new)
        elif len(inside) > 1 and new.severity != "note" and all(old.kind not in _WHOLE for old in inside):
            _remove(found, inside)
            found.append(new)


def _remove(found: list[Finding], gone: list[Finding]) -> None:
    found[:] = [old for old in found if not any(old is one for one in gone)]


def _inside(omission: Absence, found: list[Finding]) -> Iterator[Finding]:
    ours = _mark(omission, omission.only_in)
    for old in found:
        theirs = _mark(old, omission.only_in)
        if old.kind == "repeated" and ours and theirs and ours.position == theirs.position:
            yield old  # either copy may be the one without a partner
        elif old.kind in _ONE_SIDED and old.severity != "note" and _touch(ours, theirs):
            lacking = "zh" if omission.only_in == "en" else "en"
            words = {"en": old.en, "zh": old.zh}
            if old.kind in _WHOLE or not words[lacking] or _is_wide(old, lacking):
                yield old


def _is_wide(finding: Finding, lang: str) -> bool:
    """Whether it marks a whole sentence of one text, for want of any word there to point at."""
    return (finding.en if lang == "en" else finding.zh).rstrip().endswith((*".;:。；：—", "and", "or", "及", "或"))


def _is_same(old: Finding, new: Finding) -> bool:
    turns = ("modality", "negation", "comparator", "timing")
    if old.kind != new.kind and not (old.kind in turns and new.kind in turns):
        return old.kind in ("unit", "quantity") and new.kind == "frequency" and _touch(old.zh_mark, new.zh_mark)
    return any(_touch(_mark(old, lang), _mark(new, lang)) and not _is_wide(new, lang) for lang in LANGS)


def _mark(finding: Finding, lang: Lang) -> Mark | None:
    return finding.en_mark if lang == "en" else finding.zh_mark


def _touch(a: Mark | None, b: Mark | None) -> bool:
    return bool(a and b and a.position == b.position and overlap(a.span, b.span))
