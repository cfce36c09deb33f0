"""The lint stage: defects that show in one text alone, in any rulebook."""

from collections.abc import Iterable

from hkrules.lint.bands import band_defects
from hkrules.lint.broken_references import dead_references
from hkrules.lint.damage import damaged_cells, reading_doubts
from hkrules.lint.numbering import numbering_defects
from hkrules.lint.reading_signs import misreadings
from hkrules.lint.rule_coverage import condition_defects
from hkrules.lint.slips import repeats, spelling_mismatches
from hkrules.lint.undefined_terms import undefined_terms
from hkrules.model.finding import Finding
from hkrules.model.text import Document

__all__ = ["lint"]

_CHECKS = (
    damaged_cells,
    spelling_mismatches,
    band_defects,
    condition_defects,
    repeats,
    numbering_defects,
    dead_references,
    reading_doubts,
    misreadings,
    undefined_terms,
)


def lint(documents: Iterable[Document]) -> list[Finding]:
    """The defects of each linked document, in reading order. Each is marked in the language that has it."""
    findings = []
    for document in documents:
        found = [finding for check in _CHECKS for finding in check(document)]
        findings += sorted(found, key=lambda finding: finding.en_mark or finding.zh_mark or ())
    return findings
