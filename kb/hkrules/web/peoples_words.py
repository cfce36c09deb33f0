"""An answer as a page says it: citations and the names of inputs in words, and a verdict for its badge."""

import re
from dataclasses import replace

from hkrules.evaluate import TOPICS
from hkrules.messages.bilingual import Text
from hkrules.messages.statuses import STATUSES
from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.read.folding import HAN
from hkrules.web.page_request import Visit

_WORD = re.compile(r"(?<![\w:/-])([a-z][\w-]*+)(?!:\w)", re.ASCII)
_BEFORE_A_NAME = re.compile(r"(?:^|[,:] |\b(?:give|takes|value of|shown for) )$")
_AFTER_A_NAME = re.compile(r"[,.;]| =| to |$")
_QUOTED = re.compile("(“[^”]*”|「[^」]*」)")
_SPACED = re.compile(f"(?<=[{HAN}」]) (?=[{HAN}「])")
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
        return _SPACED.sub("", "".join(pieces)) if lang == "zh" else "".join(pieces)

    details = dict(answer.details)
    if "versions" in details:
        details["versions"] = {k: v | {"summary": said(v["summary"])} for k, v in details["versions"].items()}
    if "passages" in details:
        details["passages"] = [p | {"note": said(p["note"])} if p.get("note") else p for p in details["passages"]]
    steps = [replace(step, text=said(step.text)) for step in answer.steps]
    warnings = list(map(said, answer.warnings))
    return replace(answer, summary=said(answer.summary), warnings=warnings, steps=steps, details=details)


def named(sentence: str, labels: dict[str, str], lang: Lang, titles: dict[str, str] | None = None) -> str:
    """Each input's name gives way to its label. In English, one that is also a plain word must stand as a name does."""
    words = labels | (titles or {})
    for name in labels:
        sentence = re.sub(rf" ?[(（]{re.escape(name)}[)）]", "", sentence)

    def worded(found: re.Match[str]) -> str:
        name = found[1]
        if name not in words:
            return found[0]
        if lang == "zh":
            return f"「{words[name]}」"
        listed = _BEFORE_A_NAME.search(sentence, 0, found.start(1)) and _AFTER_A_NAME.match(sentence, found.end(1))
        return found[0].replace(name, f"“{words[name]}”") if listed or not name.isalpha() else found[0]

    return _WORD.sub(worded, sentence)
