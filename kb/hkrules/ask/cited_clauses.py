"""Questions that name a clause: to read it, to test a figure against its limit, or to look up its table."""

import re
from decimal import Decimal
from typing import NamedTuple

from hkrules.ask.calculation import Asking, calculate
from hkrules.ask.facts import Facts
from hkrules.ask.question import Amount, Mention, Question, cue
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.vocabulary import key, normal
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.model.rules import formula_facts
from hkrules.model.text import Cell, Table
from hkrules.parse.numerals import numeral
from hkrules.store.citation_lookup import Provision

_LABEL = re.compile(r"(?:(?<![a-z])[a-z])?\d.*")
_SPELLED = re.compile("[一二三四五六七八九十百零]+")
_UNITS = {"cny": "rmb", "calendar-day": "day"}

_QUOTED = Text("This is the text of {}.", "以下是 {} 的條文。")
_NAMESAKES = Text("More than one document has such a clause: {}.", "多於一份文件有此編號的條文：{}。")
_WHICH = Text(
    "Name the document, as in {}. {} documents have such a clause.",
    "請指明文件，例如 {}。共有 {} 份文件有此編號的條文。",
)
_ABSENT = Text("The loaded text has no {}.", "已載入的文本沒有 {}。")


class Cited(NamedTuple):
    """A citation as typed. `document` is "" for a bare label."""

    words: str
    document: str
    label: str


def take_citation(text: str, ids: list[str]) -> tuple[Cited | None, str]:
    """The first clause that a `normal` text names, and the text without it."""
    for found in cue("CITATION").finditer(text):
        name, colon, label = found[0].replace("：", ":").rpartition(":")
        document = next((id for id in ids if id.lower() == name), "")
        if colon and not document:
            continue
        label = _SPELLED.sub(lambda spelled: str(numeral(spelled[0])), label)
        label = re.sub("[條項段]之", "-", label)
        if bare := _LABEL.search(re.sub("[條項段]", "", label)):
            rest = text[found.end() :]
            if item := re.match(r"第 ?(\w{1,3}?) ?[項款]", rest):
                rest = rest[item.end() :]
            inner = f"({numeral(item[1])})" if item else ""
            gap = " " if found[0].isascii() else "，"  # Chinese reads across a space: 附表二 點 would be two points
            return Cited(found[0], document, bare[0].replace(" ", "") + inner), text[: found.start()] + gap + rest
    return None, text


def show(asking: Asking, cited: Cited, found: list[Provision], count: int) -> Answer:
    """`found` holds the first few of the `count` provisions that the citation can mean."""
    lang = asking.lang
    if not found:
        return quote("clause", "not-covered", _ABSENT(cited.words.strip()), [], lang)
    passages = []
    for provision in found:
        version = provision.versions.get(lang) or next(iter(provision.versions.values()))
        passages.append(Passage(version.document, provision.citation, version.clauses[0].position, version.text))
    if count > len(found):
        answer = quote("clause", "needs-input", _WHICH(found[0].citation, count), passages, lang)
        answer.missing = ["clause"]
        return answer
    citations = [provision.citation for provision in found]
    return quote("clause", "answered", _NAMESAKES(citations) if found[1:] else _QUOTED(*citations), passages, lang)


def with_named(answer: Answer, named: Answer) -> Answer:
    """An answer that was searched for also quotes the clause that the question names, or says that there is none."""
    if named.status == "not-covered":
        answer.warnings.insert(0, named.summary)
    new = [passage for passage in named.details["passages"] if passage["citation"] not in answer.citations]
    answer.details["passages"] += new
    answer.citations += [passage["citation"] for passage in new]
    return answer


def work_on(asking: Asking, question: Question, found: list[Provision]) -> Answer | None:
    """A cell of the clause's table, or a test of its limit, if the question gives what either needs."""
    figures = [mention for mention in question.of_kind("figure", "labelled") if mention.amounts]
    figures = [mention for mention in figures if mention.text not in ("one", "一")]
    answers = [answer for provision in found if (answer := _work_on(asking, question, provision, figures))]
    speaking = [answer for answer in answers if answer.status != "not-covered"]
    return speaking[0] if len(speaking) == 1 else answers[0] if len(answers) == len(found) == 1 else None


def _work_on(asking: Asking, question: Question, provision: Provision, figures: list[Mention]) -> Answer | None:
    facts = Facts()
    facts.add("clause", "", provision.citation)
    facts.strays = [mention.text for mention in question.of_kind("pair", "cross", "two_way", "share", "bound", "odd")]
    versions = sorted(provision.versions.values(), key=lambda version: version.document.lang != asking.lang)
    tables = [clause.table for version in versions for clause in version.clauses if clause.table]
    if not question.says("MEETING") and any(_look_up(question, table, figures, facts) for table in tables):
        return calculate(asking, "table", facts)
    if not figures or not question.says("CHECK"):
        return None
    value, unit = figures[0].amounts[0]
    facts.add("value", "", value)
    if unit:
        facts.add("unit", "", _UNITS.get(unit, unit))
    facts.strays += [mention.text for mention in figures[1:]]
    return calculate(asking, "threshold", facts)


def _look_up(question: Question, table: Table, figures: list[Mention], facts: Facts) -> bool:
    """Add the row, the column and the cell's variables. False if the question names no row."""
    words = set(key(question.text))
    variables = {name for row in table.rows for cell in row.cells for name in formula_facts(cell.formula)}
    named = {figure: name for figure in figures if (name := _variable(question, figure, figures, variables))}
    loose = [figure for figure in figures if figure not in named]
    row = _likeliest([row.cells[0] for row in table.rows], words)
    if row is not None:
        facts.add("row", "", row.text)
        loose = [figure for figure in loose if figure.text not in normal(row.text)]
    elif loose and any(row.cells[0].band for row in table.rows):
        facts.add("row", "", _number(loose.pop(0).amounts))
    else:
        return False
    if column := _likeliest(table.header[1:], words):
        facts.add("column", "", column.text)
    if len(loose) == len(variables) == 1 and not named:
        named[loose.pop()] = variables.pop()
    for figure, name in named.items():
        facts.add(name, figure.text, _number(figure.amounts))
    facts.strays += [figure.text for figure in loose]
    return True


def _number(amounts: list[Amount]) -> Decimal:
    return amounts[0].value


def _variable(question: Question, figure: Mention, figures: list[Mention], variables: set[str]) -> str | None:
    """The variable whose words all stand with a figure."""
    beside = set(key(f"{question.around(figure, figures)[0][-30:]} {figure.text}"))
    beside |= {part for word in figure.words for part in key(word.type.lower().replace("_", " "))}
    fitting = [name for name in variables if set(key(name.replace("_", " "))) <= beside]
    return max(fitting, key=len, default=None)


def _likeliest(cells: list[Cell], words: set[str]) -> Cell | None:
    """The one cell with the most of the question's words, counting only those that tell the cells apart."""
    own = {cell.text: set(key(normal(cell.text))) for cell in cells if not cell.band}
    common = set.intersection(*own.values()) if len(own) > 1 else set()
    scores = {text: len((found - common) & words) for text, found in own.items()}
    best = [text for text, score in scores.items() if score and score == max(scores.values())]
    return next(cell for cell in cells if cell.text == best[0]) if len(best) == 1 else None
