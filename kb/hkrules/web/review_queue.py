"""The review queue, a finding's own page, and decisions on findings."""

from urllib.parse import parse_qsl, quote, unquote

from datasette import Response

from hkrules import review
from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS
from hkrules.messages.finding_names import SEVERITIES, STATES, example_text
from hkrules.model import LANGS
from hkrules.store.tracked_findings import TrackedFinding
from hkrules.web.answer_pages import calculator_url
from hkrules.web.document_layout import volume
from hkrules.web.facets import Facet, listing
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page
from hkrules.web.typesetting import Typesetter

_NAME_COOKIE = "hkrules_name"
_YEAR = 365 * 24 * 3600
_ORIGINS = {"compare": ("English against Chinese", "中英對照"), "lint": ("within one text", "單一文本")}


def queue(visit: Visit) -> Response:
    def urgency(finding: TrackedFinding) -> tuple[bool, int]:
        return finding.state in ("accepted", "dismissed"), list(SEVERITIES).index(finding.severity)

    facets = [
        Facet("state", visit.say("State", "狀態"), STATES, lambda f: f.state),
        Facet("severity", visit.say("Severity", "嚴重程度"), SEVERITIES, lambda f: f.severity),
        Facet("origin", visit.say("Check", "檢查"), _ORIGINS, lambda f: f.origin),
        Facet("document", visit.say("Document", "文件"), read=lambda f: f.document),
        Facet("kind", visit.say("Kind", "類別"), read=lambda f: f.kind),
    ]
    findings = sorted(visit.kb.findings(), key=urgency)
    found = listing(visit, findings, facets, lambda f: f"{f.id} {f.citation} {f.message} {f.message_zh} {f.en} {f.zh}")
    return page(visit, "queue.html", found=found, who=_remembered_name(visit))


def finding(visit: Visit, error: str = "", form: dict[str, str] | None = None) -> Response:
    found = visit.kb.finding(visit.path_args["id"])
    book = volume(visit.snapshot, found.document)
    marks = zip(LANGS, (found.en_mark, found.zh_mark), strict=True)
    numbers = sorted({book.index[lang, mark.position] for lang, mark in marks if mark})
    example = found.example
    waiting = [f.id for f in visit.kb.findings(found.document) if f.state in ("open", "reopened") or f.id == found.id]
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
        example=example_text(example),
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
        if not form.get("who", "").strip():
            raise BadInput(visit.say("a decision needs your name", "請填寫你的姓名"))
        review.decide(visit.kb, action, ids, who=form["who"], comment=form.get("comment", ""))
    except BadInput as error:
        if one:
            return finding(visit, str(error), form)
        raise
    response = Response.redirect(visit.here() + ("#history" if one else ""), 303)
    response.set_cookie(_NAME_COOKIE, quote(form["who"].strip()), max_age=_YEAR, httponly=True)
    return response


def _remembered_name(visit: Visit) -> str:
    return unquote(visit.request.cookies.get(_NAME_COOKIE, ""))
