"""Which duty of today's text an earlier mark was about. The words decide; a number only breaks a tie."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from hkrules.checklist.marks import Mark
from hkrules.checklist.wording import Wording
from hkrules.diff.word_changes import likeness, vocabulary, wording
from hkrules.model import Lang

Wordings = Mapping[Lang, Wording]

_ALIKE = 0.55
_ALIKE_UNDER_ONE_NUMBER = 0.25
_SAME_PARAGRAPH = 2
"""More than any likeness, so that words which still stand are never taken for others that changed."""

_vocabulary = lru_cache(maxsize=8192)(vocabulary)
_wording = lru_cache(maxsize=8192)(wording)
_key = lru_cache(maxsize=8192)(lambda words: words.key)


def match(marks: Iterable[tuple[Mark, Mapping[int, float]]]) -> dict[int, int]:
    """For each duty that has one, the thread of its marks. Each mark comes with its `score` against some duties."""
    scored = [(fit, mark.id, -index, mark.thread) for mark, fits in marks for index, fit in fits.items() if fit]
    found: dict[int, int] = {}
    taken = set()
    for _, _, index, thread in sorted(scored, reverse=True):
        if -index not in found and thread not in taken:
            found[-index] = thread
            taken.add(thread)
    return found


def rivals(own: Wordings, others: Sequence[Wordings]) -> list[str]:
    """The keys of the duties that `match` could take for this one, were it to be repealed."""
    pairs = ((words, other[lang]) for other in others for lang, words in own.items() if lang in other)
    return sorted({_key(b) for a, b in pairs if _key(a) != _key(b) and _likeness(a, b) >= _ALIKE_UNDER_ONE_NUMBER})


def score(mark: Mark, citation: str, now: Wordings) -> float:
    """How well a duty fits a mark; 0 if it cannot be the one."""
    pairs = [(then, now[lang]) for lang, then in mark.wordings.items() if lang in now]
    if not pairs or any(_key(words) in mark.rivals for _, words in pairs):
        return 0
    same_number = citation.partition(":")[2] == mark.citation.partition(":")[2]
    best = max(_likeness(*pair) for pair in pairs)
    if best < (_ALIKE_UNDER_ONE_NUMBER if same_number else _ALIKE):
        return 0
    same_place = any(_key(then) == _key(words) for then, words in pairs)
    return best + 0.5 * same_place + 0.1 * same_number


def _likeness(then: Wording, now: Wording) -> float:
    action = likeness(_vocabulary(then.action), _vocabulary(now.action))
    if _wording(then.paragraph) == _wording(now.paragraph):
        same_modal = then.modal_at == now.modal_at
        return _SAME_PARAGRAPH + action + same_modal if same_modal or action >= _ALIKE else 0
    return (2 * action + likeness(_vocabulary(then.paragraph), _vocabulary(now.paragraph))) / 3
