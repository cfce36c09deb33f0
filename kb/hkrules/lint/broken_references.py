"""References that lead nowhere."""

from collections.abc import Iterator

from hkrules.lint.defect import Place
from hkrules.model.finding import Finding, Severity
from hkrules.model.meaning import Reference
from hkrules.model.text import Clause, Document

_FEW = 3
"""A text that cites more missing provisions than this is taken to be an extract."""
_ABSENT = ("References to what the loaded text lacks, as in an extract", "引用了已載入文本所沒有的條文（節錄本常見）")
_EXTERNAL = ("Documents that are cited but not loaded", "有引用但未載入的文件")


def dead_references(document: Document) -> Iterator[Finding]:
    """One finding for each missing target and each document that is not loaded, where it is first cited."""
    absent: dict[tuple[str, str], list[tuple[Clause, Reference]]] = {}
    external: dict[str, list[tuple[Clause, Reference]]] = {}
    for clause in document.clauses:
        for reference in clause.references:
            if reference.status == "absent":
                absent.setdefault((reference.document, reference.label), []).append((clause, reference))
            elif reference.status == "external":
                external.setdefault(reference.document, []).append((clause, reference))
    provisions = [label for _, label in absent if _is_provision(label)]
    for (_, label), uses in absent.items():
        clause, reference = uses[0]
        words, (en, zh) = clause.words(reference.span), _elsewhere(uses)
        # One place in the text may cite a list or a range, of which only this is missing.
        among = sum(other.span == reference.span for other in clause.references) > 1
        which = f" ({label.replace('¶', ' ¶')})" if among else ""
        message = (
            f"“{words}”{which} leads nowhere: the loaded text has no such provision.{en}",
            f"「{words}」{which.strip()}無從查找：已載入的文本沒有該條文。{zh}",
        )
        severity: Severity = "warning" if label in provisions and len(provisions) <= _FEW else "note"
        group = _ABSENT if severity == "note" else ("", "")
        place = Place(document, clause, reference.span)
        yield place.defect("dead-reference", severity, message, group, {"target": label or words})
    for name, uses in external.items():
        (clause, reference), (en, zh) = uses[0], _elsewhere(uses)
        message = f"“{name}” is not loaded, so what it says is not checked.{en}", f"「{name}」未載入，故無法查核。{zh}"
        yield Place(document, clause, reference.span).defect("unloaded-document", "note", message, _EXTERNAL)


def _is_provision(label: str) -> bool:
    """Not a schedule, appendix or note, which are often published apart."""
    return bool(label) and " " not in label


def _elsewhere(uses: list[tuple[Clause, Reference]]) -> tuple[str, str]:
    others = list(dict.fromkeys(clause.label for clause, _ in uses if clause.label not in ("", uses[0][0].label)))
    if not others:
        return "", ""
    listed, more = others[:5], len(others) > 5
    return f" Also cited in {', '.join(listed)}{' and others' * more}.", f"另見於 {'、'.join(listed)}{' 等' * more}。"
