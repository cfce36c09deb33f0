"""An answer as a page says it: citations and the names of inputs in words, and a verdict for its badge."""

import re
from dataclasses import replace

from hkrules.evaluate import TOPICS
from hkrules.messages.bilingual import Text
from hkrules.messages.statuses import STATUSES
from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.web.page_request import Visit

_NAME = r"(?<![A-Za-z0-9_])(?:{})(?![A-Za-z0-9_])"
_QUOTED = re.compile("(“[^”]*”|「[^」]*」)")
_VERDICTS = {"breach": Text("Breach", "違規"), "complies": Text("Complies", "符合規定")}


def tone(answer: Answer) -> str:
    """`breach` or `complies` where something was checked against a requirement, and otherwise the status."""
    if answer.status != "answered" or not isinstance(answer.value, bool) or "triggered" in answer.details:
        return answer.status
    return "complies" if answer.value else "breach"


def badges(answer: Answer | None) -> dict[str, Text]:
    """The name of each status, for this answer."""
    return STATUSES | {"answered": _VERDICTS.get(tone(answer) if answer else "", STATUSES["answered"])}


def in_words(visit: Visit, answer: Answer, lang: Lang) -> Answer:
    """A copy whose sentences hold no name that only a program would use. What they quote is left as it is."""
    topic = TOPICS.get(answer.topic)
    labels = {name: wanted.label.render(lang) for name, wanted in topic.inputs.items()} if topic else {}
    labels |= {fact["name"]: fact["label"] for fact in answer.details.get("facts", ())}
    # A topic's name may be plain words too, so it is taken for a name only in the general topic's pointer to it.
    general = topic is not None and not topic.document_ids
    titles = {name: other.title.render(lang) for name, other in TOPICS.items() if general and other.document_ids}

    documents = {citation.partition(":")[0] for citation in answer.citations}
    known = documents.pop() if len(documents) == 1 else ""  # the page names it beside the answer

    def said(sentence: str) -> str:
        pieces = _QUOTED.split(sentence)
        pieces[::2] = (
            visit.kb.citation_words.within(named(piece, labels, lang, titles), lang, known) for piece in pieces[::2]
        )
        return "".join(pieces)

    details = dict(answer.details)
    if "versions" in details:
        details["versions"] = {k: v | {"summary": said(v["summary"])} for k, v in details["versions"].items()}
    if "passages" in details:
        details["passages"] = [p | {"note": said(p["note"])} if p.get("note") else p for p in details["passages"]]
    steps = [replace(step, text=said(step.text)) for step in answer.steps]
    warnings = list(map(said, answer.warnings))
    return replace(answer, summary=said(answer.summary), warnings=warnings, steps=steps, details=details)


def named(sentence: str, labels: dict[str, str], lang: Lang, titles: dict[str, str] | None = None) -> str:
    """Each input's name gives way to its label. A name that is also a plain word goes only where it is in brackets."""
    for name in labels:
        sentence = re.sub(rf" ?[(（]{re.escape(name)}[)）]", "", sentence)
    words = {name: label for name, label in labels.items() if "_" in name} | (titles or {})
    if not words:
        return sentence
    pattern = _NAME.format("|".join(map(re.escape, sorted(words, key=len, reverse=True))))
    if lang == "zh":
        return re.sub(rf" ?(?<![:/-])({pattern})(?!-) ?", lambda found: f"「{words[found[1]]}」", sentence)
    return re.sub(rf"(?<![:/-]){pattern}(?!-)", lambda found: f"“{words[found[0]]}”", sentence)
