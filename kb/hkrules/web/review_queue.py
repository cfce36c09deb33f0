"""The review queue, a finding's own page, decisions on findings, and adding one."""

from typing import cast
from urllib.parse import parse_qsl, quote, unquote

from datasette import Response

from hkrules import review
from hkrules.errors import BadInput, NotFound
from hkrules.evaluate import TOPICS
from hkrules.messages.finding_names import ORIGINS, SEVERITIES, STATES, added_text, example_case
from hkrules.model import LANGS
from hkrules.model.finding import Severity
from hkrules.store.tracked_findings import TrackedFinding
from hkrules.web.answer_pages import calculator_url
from hkrules.web.declarations import Pages, Route
from hkrules.web.document_layout import volume
from hkrules.web.facets import Facet, document_facet, listing
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page
from hkrules.web.typesetting import Typesetter

_NAME_COOKIE = "hkrules_name"
_YEAR = 365 * 24 * 3600
_WIDER = {"state", "severity", "kind", "q", "all"}
"""Arguments with which the queue lists notes and decided findings too."""


def visible_findings(visit: Visit, document: str | None = None) -> list[TrackedFinding]:
    findings = visit.kb.findings(document)
    return findings if visit.sees_private else [f.anonymous() if f.history or f.added else f for f in findings]


def _is_waiting(finding: TrackedFinding, with_notes: bool = False) -> bool:
    return finding.state in ("open", "reopened") and (with_notes or finding.severity != "note")


def queue(visit: Visit) -> Response:
    """It opens on the errors and warnings that wait for a decision."""

    def urgency(finding: TrackedFinding) -> tuple[bool, int, bool]:
        return not _is_waiting(finding, True), list(SEVERITIES).index(finding.severity), finding.state != "reopened"

    def words(f: TrackedFinding) -> str:
        return f"{f.id} {f.citation} {f.message} {f.message_zh} {f.en} {f.zh}"

    facets = [
        Facet("state", visit.say("State", "狀態"), STATES, lambda f: f.state),
        Facet("severity", visit.say("Severity", "嚴重程度"), SEVERITIES, lambda f: f.severity),
        Facet("origin", visit.say("Check", "檢查"), ORIGINS, lambda f: f.origin),
        document_facet(visit),
        Facet("kind", visit.say("Kind", "類別"), read=lambda f: f.kind),
    ]
    findings = sorted(visible_findings(visit), key=urgency)
    found = everything = listing(visit, findings, facets, words)
    if not _WIDER & visit.args.keys():
        found = listing(visit, [finding for finding in findings if _is_waiting(finding)], facets, words)
        # Each count is what its link leads to.
        counted = zip(facets, found.facets, everything.facets, strict=True)
        found = found._replace(facets=[wide if facet.name in _WIDER else own for facet, own, wide in counted])
    return page(visit, "queue.html", found=found, put_away=everything.total - found.total, who=_remembered_name(visit))


def finding(visit: Visit, error: str = "", form: dict[str, str] | None = None) -> Response:
    found = visit.kb.finding(visit.path_args["id"])
    found = found if visit.sees_private else found.anonymous()
    book = volume(visit.snapshot, found.document)
    marks = zip(LANGS, (found.en_mark, found.zh_mark), strict=True)
    numbers = sorted({book.index[lang, mark.position] for lang, mark in marks if mark})
    example = found.example
    waiting = [
        f.id for f in visit.kb.findings(found.document) if _is_waiting(f, found.severity == "note") or f.id == found.id
    ]
    later = waiting[waiting.index(found.id) + 1 :] + waiting[: waiting.index(found.id)]
    return page(
        visit,
        "finding.html",
        status=400 if error else 200,
        restated=found.restatement,
        finding=found,
        book=book,
        setter=Typesetter(visit, book, [found]),
        lines=[book.lines[number] for number in numbers],
        example_url=example.get("topic") in TOPICS
        and calculator_url(visit, example["topic"], example.get("inputs", {})),
        example=example_case(example, visit.lang),
        added=found.added and added_text(found.added.who, found.added.decided_at, visit.lang),
        following=later[0] if later else None,
        error=error,
        who=(form or {}).get("who") or _remembered_name(visit),
        comment=(form or {}).get("comment", ""),
    )


def decide(visit: Visit) -> Response:
    """One decision, on the finding in the path or on those ticked in the queue."""
    pairs = parse_qsl(visit.body.decode(errors="replace"))
    form, one = dict(pairs), visit.path_args.get("id")
    ids = [one] if one else [value for name, value in pairs if name == "id"]
    action = next((action for action in review.ACTIONS if action == form.get("action")), None)
    try:
        if not action:
            raise BadInput(f"action must be one of {', '.join(review.ACTIONS)}")
        if not ids:
            raise BadInput(visit.say("tick at least one finding", "請選取最少一項發現"))
        review.decide(visit.kb, action, ids, who=visit.author(form.get("who", "")), comment=form.get("comment", ""))
    except BadInput as error:
        if one:
            return finding(visit, str(error), form)
        raise
    return _done(visit, visit.here() + ("#history" if one else ""))


def new_finding(visit: Visit, error: str = "") -> Response:
    form = visit.form if error else visit.args
    who = visit.form.get("who") or _remembered_name(visit)
    return page(visit, "add_finding.html", status=400 if error else 200, form=form, error=error, who=who)


def add_finding(visit: Visit) -> Response:
    citation, message, en, zh, who = (visit.form.get(name, "") for name in ("citation", "message", "en", "zh", "who"))
    severity = cast(Severity, visit.form.get("severity", "warning"))
    try:
        added = review.add_finding(visit.kb, citation, message, en=en, zh=zh, severity=severity, who=visit.author(who))
    except (BadInput, NotFound) as error:
        return new_finding(visit, str(error))
    return _done(visit, visit.url(f"/review/{added.id}"))


def _done(visit: Visit, url: str) -> Response:
    response = Response.redirect(url, 303)
    if name := visit.form.get("who", "").strip():
        response.set_cookie(_NAME_COOKIE, quote(name), max_age=_YEAR, httponly=True)
    return response


def _remembered_name(visit: Visit) -> str:
    return unquote(visit.request.cookies.get(_NAME_COOKIE, ""))


PAGES = Pages(routes=(Route("/review/new", new_finding, add_finding),), private_tables=("review_findings",))
