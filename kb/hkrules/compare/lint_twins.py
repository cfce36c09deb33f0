"""The defects of one text that `compare` reports too."""

from collections import defaultdict
from dataclasses import replace

from hkrules.model.finding import Mark
from hkrules.store.tracked_findings import TrackedFinding

_SAME_CAUSE = {
    "damaged-cell": ("damaged-cell", "missing-quantity", "quantity"),
    "empty-cell": ("missing-cell",),
    "repeated-paragraph": ("repeated",),
    "words-and-digits": ("quantity",),
    "dead-reference": ("reference",),
}
"""For a kind that `lint` reports, the kinds under which `compare` sees it."""
_GROUP = "Also found by comparing the two texts", "比較兩種文本時亦有發現"


def once(findings: list[TrackedFinding]) -> list[TrackedFinding]:
    """The findings of both checks, where one of `lint` whose cause `compare` reports is put away as a note.

    It keeps its id, and one that someone has reviewed is left as it is.
    """
    seen: dict[tuple[str, str], list[TrackedFinding]] = defaultdict(list)
    for finding in findings:
        if finding.origin == "compare" and finding.severity != "note":
            seen[finding.document, finding.kind].append(finding)

    def is_twin(defect: TrackedFinding) -> bool:
        others = (other for kind in _SAME_CAUSE.get(defect.kind, ()) for other in seen[defect.document, kind])
        return any(_meet(defect.en_mark, other.en_mark) or _meet(defect.zh_mark, other.zh_mark) for other in others)

    return [
        replace(finding, severity="note", group=_GROUP[0], group_zh=_GROUP[1])
        if finding.origin == "lint" and finding.severity != "note" and not finding.history and is_twin(finding)
        else finding
        for finding in findings
    ]


def _meet(a: Mark | None, b: Mark | None) -> bool:
    return bool(a and b and a.position == b.position and a.span[0] < b.span[1] and b.span[0] < a.span[1])
