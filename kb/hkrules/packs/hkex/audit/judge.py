"""Judges every row of a log: SQL signs and counts the rows, and `evaluate` answers for one row of each signature."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from hkrules.audit.input_table import Table
from hkrules.audit.numbers import FINE, USUAL
from hkrules.audit.result import Audit, Caveat, Failure, Reason
from hkrules.audit.scratch_database import Engine, Row
from hkrules.errors import BadInput
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.packs.hkex.audit.cases import Case, Cases
from hkrules.packs.hkex.audit.rulebook import Rulebook
from hkrules.packs.hkex.audit.signatures import MALFORMED, Signatures, is_unheld
from hkrules.packs.hkex.audit.timetable import IN_GRACE, OPEN_ENDED

Verdict = Literal["pass", "breach", "exempt", "unjudged"]

_SAMPLE = 50_000
"""The first rows, which are read beforehand for their cases. If there are no others, the log is read only once."""
_FEW_UNHELD = 100
_VALUES_IN_A_MESSAGE = re.compile(r", not ['\"].*| \([^)]*\)", re.S)

_MALFORMED = Text("The line is not well-formed CSV.", "該行不是格式正確的 CSV。")
_CONFLICT = Text(
    "The two texts give different answers. English: {}. Chinese: {}.", "兩種文本的答案不同。英文：{}。中文：{}。"
)
_SIDES = {True: Text("it complies", "符合規定"), False: Text("it does not comply", "不符合規定")}
_EXEMPT = Text("it is exempt", "獲豁免")
_TOO_EARLY = Text("It was withdrawn before the day's obligations began ({}).", "報價在當日莊家責任開始前已撤回（{}）。")
_NO_END = Text(
    "It was entered before the day's obligations began, and is in breach if it still stood then. Give its end_time.",
    "報價在當日莊家責任開始前作出；如屆時仍然有效，即屬違規。請提供 end_time。",
)


@dataclass(slots=True)
class Group:
    """The rows that have one signature, and the answer for one of them."""

    signature: Row
    rows: int
    inputs: dict[str, str]
    is_alone: bool
    """Its rows are all alike, so the figures in the answer are theirs."""
    phase: int | None = None
    case: Case | None = None
    verdict: Verdict = "unjudged"
    reason: Reason | None = None
    warnings: list[str] = field(default_factory=list)
    breaches: list[dict[str, Any]] = field(default_factory=list)


class Judge:
    def __init__(self, engine: Engine, rulebook: Rulebook, table: Table) -> None:
        self.engine, self.rulebook, self.table = engine, rulebook, table
        self.signatures = Signatures(engine, rulebook.topic, rulebook.books, table)
        self.groups: list[Group] = []
        self._cases = Cases(rulebook.topic, rulebook.books, self.signatures.measured)
        self._known: dict[Row, Case] = {}

    def judge(self, result: Audit) -> None:
        self.engine.run(f"CREATE OR REPLACE TABLE sample AS FROM {self.table.head(_SAMPLE)}")
        self._tally("sample")
        [(sampled,)] = self.engine.run("SELECT count(*) FROM sample")
        foreseen = self._tally("sample") if sampled > _SAMPLE // 2 else None
        answered: dict[Row, Group] = {}

        def explain() -> None:
            for group in foreseen or ():
                self._answer(group, answered)

        while (groups := self._tally(self.table.relation, "judge", explain)) is None:
            foreseen = None  # what was learnt gives the signatures another meaning
            answered.clear()
        for done, group in enumerate(groups, 1):
            self.groups.append(self._answer(group, answered))
            if not done % 2000:
                self.engine.report("explain", done / len(groups))
        self._summarise(result)

    def _tally(self, source: str, stage: str = "", meanwhile: Callable[[], None] | None = None) -> list[Group] | None:
        """The groups; or None, having learnt from the rows something that calls for another pass."""
        signatures = self.signatures
        signature, width = ", ".join(signatures.columns), len(signatures.columns)
        cells = "".join(f", first(in_{name})::VARCHAR" for name in signatures.measured)
        found = self.engine.run(
            f"SELECT {signature}, count(*), first(key_number), first(malformed){cells} "
            f"FROM {signatures.query(source)} GROUP BY {signature} ORDER BY count(*) DESC, {signature}",
            stage,
            meanwhile,
        )
        if signatures.precision == USUAL and sum(is_unheld(row[1]) for row in found) > _FEW_UNHELD:
            signatures.precision = FINE
            return None if stage else self._tally(source)
        groups, learnt, known = [], {}, list(self._known.items())
        for row in found:
            (case, fault, alone), (rows, number, malformed, *values) = row[:3], row[width:]
            # Rows that share a bad number share nothing else.
            key = tuple(json.loads(alone)) if alone else () if number is None else known[number][0]
            given = [*zip(signatures.measured, values, strict=True), *zip(signatures.keys, key, strict=False)]
            inputs = {name: text for name, value in given if value and (text := signatures.cleaned(name, value))}
            if case is None and fault is None:
                assert key not in self._known, key
                learnt[key] = self._cases.of(inputs)
                continue
            phase = row[width - 1] if "phase" in self.table.columns else None
            own = None if number is None else known[number][1]
            groups.append(Group(row[:width], rows, inputs, alone is not None, phase, own))
            if fault == MALFORMED:
                groups[-1].reason = Reason("malformed", _MALFORMED.render(self.rulebook.lang), malformed, [])
        if not learnt:
            return groups
        self._known |= learnt
        signatures.teach(self._known)
        return None

    def _answer(self, group: Group, answered: dict[Row, Group]) -> Group:
        """The group with its answer. `answered` keeps the answers by the gist of a signature."""
        gist = self.signatures.gist(group.signature, group.case)
        if known := answered.get(gist):
            return replace(known, signature=group.signature, rows=group.rows)
        if not group.reason:
            self._evaluate(group)
        return answered.setdefault(gist, group)

    def _evaluate(self, group: Group) -> None:
        try:
            answer = self.rulebook.evaluate(self.rulebook.topic.name, group.inputs)
        except BadInput as error:
            general = _VALUES_IN_A_MESSAGE.sub("", str(error))
            group.reason = Reason("bad-value", general, "" if general == str(error) else str(error), [])
            return
        if group.phase == IN_GRACE and (grace := self._grace(group)):
            group.verdict, group.reason = "exempt", grace
            return
        if group.phase == OPEN_ENDED and answer.value is False:
            group.reason = Reason("needs-input", _NO_END.render(self.rulebook.lang), "", answer.citations)
            return
        group.warnings = answer.warnings
        if answer.status == "answered":
            group.verdict, group.breaches = "pass" if answer.value else "breach", answer.details["breaches"]
        elif answer.status == "conflict":
            group.reason = Reason("conflict", self._conflict(answer), answer.summary, answer.citations)
        else:
            group.verdict = "exempt" if answer.status == "exempt" else "unjudged"
            group.reason = Reason(answer.status, answer.summary, "", answer.citations)

    def _grace(self, group: Group) -> Reason | None:
        """The exemption for a quote that was gone before the obligations began, if the text gives one to its maker."""
        rulebook = self.rulebook
        if elapsed := rulebook.topic.placing.elapsed:
            answer = rulebook.consult(rulebook.topic.name, group.inputs | {elapsed.minutes: 0, elapsed.seconds: 0})
            return Reason("exempt", answer.summary, "", answer.citations) if answer.status == "exempt" else None
        answer = rulebook.evaluate("stock-option-start", {"market_open": "00:00", "maker": group.inputs.get("maker")})
        if answer.status == "not-covered" or not answer.citations:
            return None
        return Reason("exempt", _TOO_EARLY(answer.citations[0]).render(rulebook.lang), "", answer.citations)

    def _conflict(self, answer: Answer) -> str:
        sides = (_SIDES.get(version["value"], _EXEMPT) for version in answer.details["versions"].values())
        return _CONFLICT(*sides).render(self.rulebook.lang)

    def _summarise(self, result: Audit) -> None:
        verdicts: Counter[str] = Counter()
        failures: Counter[tuple[str, str]] = Counter()
        warnings: Counter[str] = Counter()
        for group in self.groups:
            for warning in group.warnings:
                warnings[warning] += group.rows
            verdicts[group.verdict] += group.rows
            for breach in group.breaches:
                failures[breach["check"], breach["citation"]] += group.rows
        result.quotes, result.passed, result.breaches = verdicts.total(), verdicts["pass"], verdicts["breach"]
        result.exempt, result.unjudged = verdicts["exempt"], verdicts["unjudged"]
        result.failures = [Failure(check, citation, rows) for (check, citation), rows in _commonest(failures)]
        result.warnings = [Caveat(*pair) for pair in _commonest(warnings)]
        for reason in self._reasons():
            (result.exemptions if reason.status == "exempt" else result.reasons).append(reason)
        result.conflicts = sum(reason.rows for reason in result.reasons if reason.status == "conflict")

    def _reasons(self) -> list[Reason]:
        merged: dict[str, Reason] = {}
        for group in self.groups:
            if own := group.reason:
                reason = merged.setdefault(own.reason, Reason(own.status, own.reason, own.example, []))
                reason.rows += group.rows
                reason.citations = list(dict.fromkeys(reason.citations + own.citations))
        return sorted(merged.values(), key=lambda reason: (-reason.rows, reason.reason))


def _commonest(counts: Counter[Any]) -> Iterator[tuple[Any, int]]:
    yield from sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
