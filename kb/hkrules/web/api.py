"""JSON for programs. Nothing here writes, so nothing here needs a sign-in."""

import json
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from datasette import Response

from hkrules.errors import BadInput, HkrulesError
from hkrules.evaluate import TOPICS
from hkrules.evaluate.inputs import nearest
from hkrules.messages.finding_names import SEVERITIES, STATES
from hkrules.model.answer import Answer
from hkrules.store.catalogue import RESTATEMENT
from hkrules.web.answer_pages import RESERVED
from hkrules.web.declarations import Pages, Route
from hkrules.web.page_request import Visit
from hkrules.web.rendering import json_response
from hkrules.web.review_queue import visible_findings

MOST_HITS = 200
ROWS_A_PAGE, MOST_ROWS = 100, 1000
MOST_REQUESTS = 1000


class Endpoint(NamedTuple):
    """One declaration gives the route, the check on its arguments, the OpenAPI entry and the line on the API page."""

    path: str
    about: tuple[str, str]
    arguments: tuple[str, ...]
    returns: str
    """The name of its schema."""
    example: str
    answer: Callable[[Visit], dict[str, Any]]

    def respond(self, visit: Visit) -> Response:
        _once_each(name for name, _ in visit.pairs)
        for name in visit.args if self is not EVAL else ():
            if name not in self.arguments:
                raise BadInput(f"{self.path} has no argument {name[:60]!r}; {nearest(name, self.arguments)}")
        if "q" in self.arguments and "q" not in visit.args:
            raise BadInput("q is required")
        return json_response(self.answer(visit))


def _once_each(names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise BadInput(f"{name[:60]} is given more than once")
        seen.add(name)


def _notice(visit: Visit, citations: Iterable[str]) -> dict[str, str]:
    return {"notice": RESTATEMENT["en"] if visit.snapshot.restated(citations) else ""}


def _answer(visit: Visit, answer: Answer) -> dict[str, Any]:
    return answer.to_dict() | _notice(visit, answer.citations)


def _json(body: bytes) -> Any:
    try:
        return json.loads(body or b"{}", parse_float=Decimal)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise BadInput(f"the body is not JSON: {error}") from None


def _posted(body: bytes) -> dict[str, Any]:
    inputs = _json(body)
    if not isinstance(inputs, dict):
        raise BadInput('the body must be a JSON object of inputs, such as {"level": 1}')
    if misplaced := [name for name in RESERVED if name in inputs]:
        raise BadInput(f"{misplaced[0]} is not an input; give it in the query string")
    return inputs


def _eval(visit: Visit) -> dict[str, Any]:
    posted = _posted(visit.body)
    _once_each([*visit.args, *posted])
    inputs = {name: value for name, value in visit.args.items() if name not in RESERVED} | posted
    lang = visit.language_arg("lang")
    return _answer(visit, visit.kb.evaluate(visit.path_args["topic"], lang=lang, source=visit.source, **inputs))


def _batch(visit: Visit) -> dict[str, Any]:
    requests = _json(visit.body)
    if isinstance(requests, dict) and requests.keys() == {"requests"}:
        requests = requests["requests"]
    if not isinstance(requests, list):
        raise BadInput('the body must be a JSON array of {"topic": NAME, "inputs": {NAME: VALUE, ...}}')
    if len(requests) > MOST_REQUESTS:
        raise BadInput(f"a batch holds at most {MOST_REQUESTS:,} requests, not {len(requests):,}")
    replies = visit.kb.evaluate_batch(requests, lang=visit.language_arg("lang"), source=visit.source)
    return {
        "answers": [
            {"status": "error", "error": str(reply)} if isinstance(reply, HkrulesError) else _answer(visit, reply)
            for reply in replies
        ]
    }


def _paged(visit: Visit, name: str, rows: Sequence[Any]) -> dict[str, Any]:
    number, size = visit.number("page", 1), visit.number("limit", ROWS_A_PAGE, MOST_ROWS)
    following = visit.here(page=number + 1) if number * size < len(rows) else None
    shown = [row.to_dict() for row in rows[(number - 1) * size : number * size]]
    return {name: shown, "total": len(rows), "page": number, "next": following}


def _within(visit: Visit) -> dict[str, Any]:
    return {"document": visit.args.get("document"), "source": visit.source}


def _obligations(visit: Visit) -> dict[str, Any]:
    rows = visit.kb.obligations(visit.args.get("actor"), visit.args.get("modality"), **_within(visit))
    unread = visit.kb.unread(visit.args.get("actor"), **_within(visit))
    return _paged(visit, "obligations", rows) | {"unread": [row.to_dict() for row in unread]}


def _documents(visit: Visit) -> dict[str, Any]:
    hidden = {} if visit.sees_private else {"file": ""}
    return {
        "documents": [entry.to_dict() | hidden for entry in visit.kb.documents()],
        "editions": [edition.to_dict() for edition in visit.kb.editions()],
    }


def _diff(visit: Visit) -> dict[str, Any]:
    found = visit.kb.diff(visit.args.get("old"), visit.args.get("new"), document=visit.args.get("document"))
    return found.to_dict(visit.language_arg("lang") or "en")


def _ask(visit: Visit) -> dict[str, Any]:
    return _answer(visit, visit.kb.ask(visit.args["q"], lang=visit.language_arg("lang"), source=visit.source))


def _search(visit: Visit) -> dict[str, Any]:
    limit, document = visit.number("limit", 20, MOST_HITS), visit.args.get("document")
    return visit.kb.search(visit.args["q"], source=visit.source, document=document, limit=limit).to_dict()


def _findings(visit: Visit) -> dict[str, Any]:
    findings, lang = visible_findings(visit, visit.args.get("document")), visit.language_arg("lang") or "en"
    for name, valid in (("severity", SEVERITIES), ("state", STATES)):
        if wanted := visit.args.get(name):
            if wanted not in valid:
                raise BadInput(f"{name} cannot be {wanted[:60]!r}; {nearest(wanted, valid)}")
            findings = [finding for finding in findings if getattr(finding, name) == wanted]
    return {"findings": [finding.to_dict(lang) for finding in findings]}


EVAL = Endpoint(
    "/api/eval/{topic}",
    (
        "Answer a topic. Give its inputs as arguments, or POST them as JSON.",
        "解答一個主題。輸入可作為參數，或以 JSON 提交。",
    ),
    RESERVED,
    "Answer",
    "/api/eval/stock-option-size?level=2",
    _eval,
)
BATCH = Endpoint(
    "/api/eval",
    (
        "Answer many at once: POST a JSON array of topics and inputs. A bad one gets an error in its place.",
        "一次解答多項：以 JSON 陣列提交主題及輸入。有誤的一項會在原位傳回錯誤。",
    ),
    RESERVED,
    "Answers",
    "",
    _batch,
)
_LISTED = ("document", "source", "as_of", "page", "limit")
ENDPOINTS = (
    EVAL,
    Endpoint(
        "/api/documents",
        ("The documents in force, and the editions that are held.", "現行文件，以及已載入的各個版本。"),
        ("as_of",),
        "Documents",
        "/api/documents",
        _documents,
    ),
    Endpoint(
        "/api/obligations",
        ("Who must, may or need not do what, a page at a time.", "誰必須、可以或無須做甚麼，分頁列出。"),
        ("actor", "modality", *_LISTED),
        "Obligations",
        "/api/obligations?actor=Regular+Market+Maker&modality=must",
        _obligations,
    ),
    Endpoint(
        "/api/thresholds",
        ("Every figure that is stated as a limit, a page at a time.", "訂明為界限的每個數字，分頁列出。"),
        _LISTED,
        "Thresholds",
        "/api/thresholds?document=otr-sch2",
        lambda visit: _paged(visit, "thresholds", visit.kb.thresholds(**_within(visit))),
    ),
    Endpoint(
        "/api/definitions",
        ("Every definition, a page at a time.", "所有定義，分頁列出。"),
        _LISTED,
        "Definitions",
        "/api/definitions?source=en",
        lambda visit: _paged(visit, "definitions", visit.kb.definitions(**_within(visit))),
    ),
    Endpoint(
        "/api/diff",
        ("What differs between the editions in force on two days.", "兩個日期的有效版本之間的差異。"),
        ("old", "new", "document", "lang"),
        "Diff",
        "/api/diff?new=2099-01-01",
        _diff,
    ),
    Endpoint(
        "/api/ask",
        ("Answer a question in plain English or Chinese.", "解答以中文或英文提出的問題。"),
        ("q", *RESERVED),
        "Answer",
        "/api/ask?q=What+is+a+Market+Maker",
        _ask,
    ),
    Endpoint(
        "/api/clause/{citation}",
        ("A provision, all under it, and what cites it.", "一項條文、其下各項，以及引用它的條文。"),
        ("source", "as_of"),
        "Provision",
        "/api/clause/otr-sch2:4",
        lambda visit: visit.kb.clause(visit.path_args["citation"], source=visit.source).to_dict(),
    ),
    Endpoint(
        "/api/search",
        ("The clauses that hold some words, best first.", "載有指定字詞的條文，按相關程度排列。"),
        ("q", "document", "limit", "source", "as_of"),
        "Hits",
        "/api/search?q=continuous+quotes",
        _search,
    ),
    Endpoint(
        "/api/findings",
        ("Findings, with the decisions on them.", "各項發現及有關決定。"),
        ("document", "severity", "state", "lang", "as_of"),
        "Findings",
        "/api/findings?severity=error",
        _findings,
    ),
    Endpoint(
        "/api/topics",
        ("Every topic, with the JSON Schema of its inputs.", "所有主題及其輸入的 JSON Schema。"),
        ("lang",),
        "Topics",
        "/api/topics",
        lambda visit: {"topics": [topic.to_dict(visit.language_arg("lang") or "en") for topic in TOPICS.values()]},
    ),
)
PAGES = Pages(routes=(Route(BATCH.path, None, BATCH.respond),))
