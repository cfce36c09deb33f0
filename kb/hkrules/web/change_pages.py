"""What is changing: the amendments that the loaded editions make, for their own page and for notices on others."""

from contextlib import suppress
from typing import Any, NamedTuple

from datasette import Response

from hkrules.diff.timeline import Amendment, Revision
from hkrules.errors import HkrulesError
from hkrules.model.answer import Answer
from hkrules.web.declarations import Link, Pages, Route
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page


class Summary(NamedTuple):
    amendment: Amendment
    citations: list[str]
    """The provisions whose words change, as they are numbered afterwards."""
    removed: list[str]
    """Those that go, as they were numbered before."""
    eve: str
    """The day on which the edition before it began."""


def summaries(visit: Visit, after: str = "") -> list[Summary]:
    timeline, found = visit.shelf.latest.kb.timeline, []
    for amendment in timeline.amendments(after=after):
        changed = [(each.document, change) for each in timeline.changes(amendment).documents for change in each.changes]
        kept = [text.cite(c.new) for text, c in changed if c.new and not c.only_renumbered]
        removed = [text.cite(c.old) for text, c in changed if c.old and not c.new and c.old.kind == "clause"]
        kept += [text.cite(c.old) for text, c in changed if c.old and not c.new and c.old.kind != "clause"]
        eve = timeline.days[timeline.days.index(amendment.day) - 1]
        found.append(Summary(amendment, list(dict.fromkeys(kept)), list(dict.fromkeys(removed)), eve))
    return found


def revisions(visit: Visit, citation: str) -> list[Revision]:
    return visit.shelf.latest.kb.timeline.history(citation, _day_of_text(visit, citation))


def coming_revisions(visit: Visit, citation: str) -> list[Revision]:
    return [revision for revision in revisions(visit, citation) if revision.day > _day_of_text(visit, citation)]


def _day_of_text(visit: Visit, citation: str) -> str:
    """The day that is being looked at, or a later one for a document that is shown before it comes into force."""
    catalogue = visit.kb.catalogue
    return max(catalogue.day, catalogue.edition_of.get(citation.partition(":")[0], ""))


def coming_answers(visit: Visit, answer: Answer, topic: str, inputs: dict[str, Any]) -> list[tuple[str, Answer | None]]:
    """Each later day on which the same inputs get another answer. None, where they can no longer be answered."""
    cited = {citation.partition(":")[0] for citation in answer.citations}
    later = visit.shelf.latest.kb.timeline.amendments(after=visit.kb.catalogue.day)
    found: list[tuple[str, Answer | None]] = []
    days = dict.fromkeys(one.day for one in later if one.document in cited)
    last: Answer | None = None
    with suppress(HkrulesError):
        last = visit.kb.evaluate(topic, lang=visit.lang, source=visit.source, **inputs) if days else None
    # An answer to a question may rest on more than these inputs, and then they cannot foretell it.
    for day in days if last and (last.status, last.value) == (answer.status, answer.value) else ():
        then, given = None, dict(inputs)
        if "clause" in given:  # the provision may have another number by then
            renamed = [one.citation for one in coming_revisions(visit, given["clause"]) if one.day <= day]
            given["clause"] = renamed[-1] if renamed else given["clause"]
        with suppress(HkrulesError):
            if given.get("clause", True):
                then = visit.shelf.open(day).kb.evaluate(topic, lang=visit.lang, source=visit.source, **given)
        if _gist(then) != _gist(last):
            found.append((day, then))
        last = then
    return found


def _gist(answer: Answer | None) -> object:
    return answer and (answer.status, answer.value, answer.summary)


def changes(visit: Visit) -> Response:
    found, day = summaries(visit), visit.kb.catalogue.day
    coming, past = [s for s in found if s.amendment.day > day], [s for s in found if s.amendment.day <= day]
    return page(visit, "changes.html", coming=coming, past=past[::-1])


PAGES = Pages(
    routes=(Route("/changes", changes),), links=(Link("/changes", "What is changing", "規則改動", "/review"),)
)
