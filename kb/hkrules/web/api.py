"""JSON for programs. Nothing here writes, so nothing here needs a sign-in."""

import json
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from datasette import Response

from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS
from hkrules.evaluate.inputs import nearest
from hkrules.messages.finding_names import SEVERITIES, STATES
from hkrules.model.answer import Answer
from hkrules.store.catalogue import RESTATEMENT
from hkrules.web.answer_pages import RESERVED
from hkrules.web.page_request import Visit
from hkrules.web.rendering import json_response

MOST_HITS = 200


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


def _posted(body: bytes) -> dict[str, Any]:
    try:
        inputs = json.loads(body or b"{}", parse_float=Decimal)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise BadInput(f"the body is not JSON: {error}") from None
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


def _ask(visit: Visit) -> dict[str, Any]:
    return _answer(visit, visit.kb.ask(visit.args["q"], lang=visit.language_arg("lang"), source=visit.source))


def _search(visit: Visit) -> dict[str, Any]:
    limit, document = visit.number("limit", 20, MOST_HITS), visit.args.get("document")
    return visit.kb.search(visit.args["q"], source=visit.source, document=document, limit=limit).to_dict()


def _findings(visit: Visit) -> dict[str, Any]:
    findings, lang = visit.kb.findings(visit.args.get("document")), visit.language_arg("lang") or "en"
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
ENDPOINTS = (
    EVAL,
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
