"""What circulars and other provisions say of the clause that a value comes from."""

from collections.abc import Iterator
from decimal import Decimal

from hkrules.ask.trials import Trial
from hkrules.evaluate.amendments import holds_on
from hkrules.messages.bilingual import Text
from hkrules.model.qualification import Qualification, day_number

_APPLIED = Text("This was applied. {} says: “{}”", "本答案已計及以下規定。{} 訂明：「{}」", kind="amended")
_MAY_CHANGE = Text(
    "This may change the answer. {} says: “{}”", "以下規定或會改變答案。{} 訂明：「{}」", kind="qualified"
)
_UPCOMING = Text(
    "From {2}, the answer may differ. {0} says: “{1}”", "由 {2} 起，答案或會不同。{0} 訂明：「{1}」", kind="upcoming"
)


def amendments(trial: Trial, day: Decimal) -> Iterator[tuple[Text, bool]]:
    """Each remark, and whether it withholds the value: it alters this very clause, and was not applied."""
    document, limit = trial.plan.document, trial.stated.limit
    above = {None, limit.words.position, *(holder.position for holder in document.lineage(trial.case.clause))}
    for link in document.qualifications:
        if link.position not in above or not link.alters or (link.end and day > day_number(link.end)):
            continue
        if link.start and day < day_number(link.start):
            yield _UPCOMING(link.by.citation, link.by.words, link.start), False
        elif _was_applied(link, trial, day):
            yield _APPLIED(link.by.citation, link.by.words), False
        else:
            yield _MAY_CHANGE(link.by.citation, link.by.words), _rewrites(link, document.id)


def _rewrites(link: Qualification, document: str) -> bool:
    return bool(link.edits) or (link.by.document != document and link.position is not None)


def _was_applied(link: Qualification, trial: Trial, day: Decimal) -> bool:
    """Amendments reach limits and cells, and not a figure that is only mentioned."""
    edits = [edit for edit in link.edits if edit.rule is None and edit.new is not None and holds_on(edit, day)]
    return bool(edits) and trial.stated.origin in ("limit", "cell")
