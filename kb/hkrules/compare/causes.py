"""Groups the findings that are likely to have one cause."""

from collections import defaultdict

from hkrules.compare.passages import OTHER, Absence
from hkrules.compare.term_differences import Terms
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding

_PREDATES = Text(
    "The {} never mentions “{}”, so it may predate an amendment", "{}本全文沒有提及「{}」，可能早於某次修訂"
)
_QUALIFIER = Text("The {} lacks the qualifier {}", "{}本沒有限定語 {}")
_EDITIONS = Text(
    "Several provisions are only in the {}, so the texts may be of different dates",
    "多項條文只見於{}本，兩種文本的日期可能不同",
)
_RENUMBERED = Text(
    "Several cross-references differ, so one text may predate a renumbering",
    "多項提述不一致，其中一種文本可能早於條文重新編號",
)
_BY_KIND = {
    ("repeated", "damaged-cell", "missing-cell"): Text(
        "Damage from converting or copying the files", "轉換或複製檔案時造成的損壞"
    ),
    ("rendering",): Text("Terms with more than one rendering", "譯法不一的用語"),
    ("boundary",): Text(
        "Limits that take in their own figure in one text only", "只有一種文本把數字本身計算在內的限度"
    ),
}


def group_by_cause(findings: list[Finding], terms: Terms) -> None:
    """Fill `group` wherever two or more findings share a cause. The more telling causes are tried first."""
    absences = [finding for finding in findings if isinstance(finding, Absence) and finding.severity != "note"]
    qualifiers: dict[tuple[Lang, tuple[str, ...]], list[Absence]] = defaultdict(list)
    subjects: dict[tuple[Lang, Text], list[Absence]] = defaultdict(list)
    for absence in absences:
        if absence.kind == "qualifier":
            qualifiers[absence.only_in, terms.named(absence.context, absence.only_in)].append(absence)
        else:
            for term in terms.lacking(absence.context, absence.only_in):
                subjects[absence.only_in, term].append(absence)
    for (lang, _), group in qualifiers.items():
        _name([*group], _QUALIFIER(LANGUAGES[OTHER[lang]], group[0].context))
    for (lang, term), group in sorted(subjects.items(), key=lambda entry: -len(entry[1])):
        _name([*group], _PREDATES(LANGUAGES[OTHER[lang]], term))
    for lang in LANGS:
        _name([one for one in absences if one.kind == "missing" and one.only_in == lang], _EDITIONS(LANGUAGES[lang]))
    _name([finding for finding in findings if (finding.kind, finding.severity) == ("reference", "error")], _RENUMBERED)
    for kinds, cause in _BY_KIND.items():
        _name([finding for finding in findings if finding.kind in kinds], cause)


def _name(findings: list[Finding], cause: Text) -> None:
    if len(ungrouped := [finding for finding in findings if not finding.group]) > 1:
        for finding in ungrouped:
            finding.group, finding.group_zh = cause.render("en"), cause.render("zh")
