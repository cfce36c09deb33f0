"""Reading reports, from the findings that a build stored."""

from hkrules.model.reading import MISREAD, ReadingReport
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader


def load_reports(reader: Reader, entries: list[Entry]) -> list[ReadingReport]:
    """One for each document. A sign that a reviewer has dismissed is left out."""
    reports = []
    for entry in entries:
        position = f"{entry.lang}_position"
        query = f"SELECT * FROM findings WHERE document = ? AND edition = ? AND kind = ? AND {position} IS NOT NULL"
        reports.append(report := ReadingReport(entry.id, entry.lang))
        if rows := reader.rows(f"{query} ORDER BY id", [entry.id, entry.edition, MISREAD]):
            # Imported here because most answers rest on documents that were read well.
            from hkrules.store.decision_history import apply_decisions
            from hkrules.store.decisions import load_decisions
            from hkrules.store.finding_rows import finding_of

            found = [finding_of(row) for row in rows]
            apply_decisions(found, load_decisions(reader.rows, entry.id))
            report.problems += [finding for finding in found if finding.state != "dismissed"]
    return reports
