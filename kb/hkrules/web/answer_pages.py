"""The home page, the ask box, search and the calculators."""

from typing import Any, NamedTuple

from datasette import Response

from hkrules.errors import BadInput, NotFound
from hkrules.evaluate import TOPICS
from hkrules.evaluate.topic import Topic
from hkrules.messages.refusals import explained
from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.packs.registry import packs
from hkrules.web.change_pages import coming_answers, coming_revisions, summaries
from hkrules.web.document_layout import Line, volume
from hkrules.web.drawing import drawing
from hkrules.web.forms import fields
from hkrules.web.page_request import PAGE_TAGS, Visit
from hkrules.web.peoples_words import badges, in_words, named, tone
from hkrules.web.rendering import page
from hkrules.web.typesetting import CellPlace, Typesetter

RESERVED = ("lang", "source", "as_of")
"""The arguments that are not a topic's inputs."""

_HITS_A_PAGE = 20


class DecidingTable(NamedTuple):
    setter: Typesetter
    line: Line


def home(visit: Visit) -> Response:
    findings = [f for f in visit.kb.findings() if f.state in ("open", "reopened") and f.severity != "note"]
    findings.sort(key=lambda finding: finding.severity != "error")
    shown: dict[str, Any] = {"examples": _examples(visit), "topics": _loaded_topics(visit)}
    return page(visit, "home.html", findings=findings, coming=summaries(visit, visit.kb.catalogue.day), **shown)


def _examples(visit: Visit) -> list[str]:
    samples = [sample for pack in packs().values() for sample in pack.sample_questions().items()]
    return [visit.say(question.en, question.zh) for id, question in samples if id in visit.snapshot.documents]


def _loaded_topics(visit: Visit) -> list[Topic]:
    loaded = visit.snapshot.documents.keys()
    return [topic for topic in TOPICS.values() if not topic.document_ids or loaded & set(topic.document_ids)]


def ask(visit: Visit) -> Response:
    question = visit.args.get("q", "")
    context: dict[str, Any] = {
        "question": question,
        "examples": _examples(visit),
        "answer": None,
        "error": "",
        "topic": None,
    }
    if not question:
        return page(visit, "ask.html", **context)
    try:
        answer = visit.kb.ask(question, source=visit.source)
    except BadInput as error:
        return page(visit, "ask.html", status=400, **context | {"error": str(error)})
    understood = answer.details.get("understood", {})
    topic, inputs = TOPICS.get(understood.get("topic", "")), typed(understood.get("inputs", {}))
    choices = [(c["title"], calculator_url(visit, c["topic"], c["inputs"])) for c in answer.details.get("choices", ())]
    shown = _shown(visit, answer, topic, inputs, answer.details["lang"])
    return page(visit, "ask.html", **context | shown, choices=choices)


def typed(inputs: dict[str, Any]) -> dict[str, str]:
    """Inputs as a form or an address holds them."""

    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return ", ".join(map(text, value)) if isinstance(value, list | tuple) else str(value)

    return {name: text(value) for name, value in inputs.items()}


def calculator_url(visit: Visit, topic: str, inputs: dict[str, Any]) -> str:
    return visit.url(f"/calculators/{topic}", typed(inputs))


def calculators(visit: Visit) -> Response:
    groups: dict[str, list[Topic]] = {}
    for topic in _loaded_topics(visit):
        groups.setdefault(next((id for id in topic.document_ids if id in visit.snapshot.documents), ""), []).append(
            topic
        )
    return page(visit, "calculators.html", groups=groups)


def calculator(visit: Visit) -> Response:
    if not (topic := TOPICS.get(visit.path_args["topic"])):
        raise NotFound(f"there is no calculator {visit.path_args['topic'][:60]!r}")
    inputs: dict[str, Any] = {name: value for name, value in visit.args.items() if name not in RESERVED}
    answer, error = None, ""
    # A form that was sent blank is answered too, with what it needs.
    if any(name not in RESERVED for name in visit.request.args):
        try:
            answer = visit.kb.evaluate(topic.name, lang=visit.lang, source=visit.source, **inputs)
        except BadInput as refusal:
            error = str(refusal)
    shown = _shown(visit, answer, topic, inputs, visit.lang, error)
    labels = {field.name: field.label for field in shown["fields"]}
    name, _, rest = error.partition(" ")
    said = explained(
        visit.say("“{}” {}", "「{}」 {}").format(labels[name], rest) if name in labels else error, visit.lang
    )
    return page(visit, "calculator.html", status=400 if error else 200, error=named(said, labels, visit.lang), **shown)


def _shown(
    visit: Visit, answer: Answer | None, topic: Topic | None, inputs: dict[str, str], lang: Lang, error: str = ""
) -> dict[str, Any]:
    """What answer.html and its form need. `lang` is the answer's language, which need not be the page's."""
    rests_on = (answer.citations if answer else []) or (topic.document_ids if topic else [])
    later = coming_answers(visit, answer, topic.name, inputs) if answer and topic else []
    return {
        "answer": answer and in_words(visit, answer, lang),
        "answer_tag": PAGE_TAGS[lang],
        "statuses": badges(answer),
        "tone": answer and tone(answer),
        "coming": [(day, then and in_words(visit, then, visit.lang)) for day, then in later],
        "amended": [(citation, one) for citation in rests_on[:1] for one in coming_revisions(visit, citation)[:1]],
        "topic": topic,
        "inputs": inputs,
        "fields": fields(visit, topic, inputs, answer.missing if answer else [], error) if topic else [],
        "tables": _deciding_tables(visit, answer) if answer else [],
        "drawing": drawing(visit, answer, inputs) if answer and topic else None,
        "restated": visit.snapshot.restated(rests_on),
    }


def _deciding_tables(visit: Visit, answer: Answer) -> list[DecidingTable]:
    cells: dict[tuple[str, Lang, int], list[CellPlace]] = {}
    for step in answer.steps:
        if step.cell:
            lang: Lang = "zh" if step.lang == "zh" else "en"
            cells.setdefault((step.citation.partition(":")[0], lang, step.cell[0]), []).append((lang, *step.cell))
    found = []
    for (id, lang, position), deciding in cells.items():
        book = volume(visit.snapshot, id, lang)
        found.append(DecidingTable(Typesetter(visit, book, [], deciding), book.lines[position]))
    return found


def search(visit: Visit) -> Response:
    words, number = visit.args.get("q", ""), visit.number("page", 1, 50)
    if citation := visit.kb.citation_words.read(words):
        return Response.redirect(visit.clause_url(citation))
    within: dict[str, Any] = {"source": visit.source, "document": visit.args.get("document")}
    hits = visit.kb.search(words, limit=number * _HITS_A_PAGE, **within)
    loose = not hits
    if loose:
        hits = visit.kb.search(words, limit=number * _HITS_A_PAGE, any_word=True, **within)
    shown = hits[(number - 1) * _HITS_A_PAGE :]
    restated = visit.snapshot.restated(hit.citation for hit in shown)
    more = hits.more and number < 50
    return page(visit, "search.html", restated=restated, query=words, hits=shown, more=more, number=number, loose=loose)
