"""A checklist's rows, and what becomes of their marks when the text, the reading or the file changes."""

import json
import sqlite3

import pytest
from icalendar import Calendar

import hkrules
import samples
from hkrules.checklist import Checklists
from hkrules.checklist.exports import checklist_sheet, to_calendar
from hkrules.export.sheets import to_csv
from samples import ENGLISH, execute, query, write

CHINESE = samples.CHINESE.replace("營運商", "船公司")
PILOTS = """\
Pilotage Rules

1. In these Rules:

"Pilot" includes a Sea Pilot and a River Pilot;

2. A Pilot shall keep a log and shall wear a lifejacket.

3. A Sea Pilot must report a grounding to the harbour office within 2 days after it happens.

4. A Sea Pilot must report a collision to the harbour office within 2 days after it happens.

5. When there is fog, a Sea Pilot must:

(a) sound the horn; and

(b) post a lookout.

6. A River Pilot shall carry a chart.

7. A Pilot may refuse a tow.

8. Logs must be kept for at least 3 years.
"""
GROUNDING = "3. A Sea Pilot must report a grounding to the harbour office within 2 days after it happens.\n\n"


class Desk:
    def __init__(self, folder, party):
        self.folder, self.party, self.db = folder / "texts", party, folder / "rules.db"

    def build(self, **files):
        for old in self.folder.glob("*"):
            old.unlink()
        write(self.folder, {f"{name.replace('_', '.')}.txt": text for name, text in files.items()})
        hkrules.build(self.folder, self.db)

    def rows(self, party=None):
        with hkrules.KnowledgeBase(self.db) as kb:
            return Checklists(kb).rows(party or self.party)

    def row(self, words):
        (row,) = [row for row in self.rows() if any(words in each.action for each in row.wordings.values())]
        return row

    def mark(self, words, **said):
        row = self.row(words) if isinstance(words, str) else words
        with hkrules.KnowledgeBase(self.db) as kb:
            return Checklists(kb).mark(self.party, row, **{"who": "Reviewer", "status": "in-place"} | said)


@pytest.fixture
def pilots(tmp_path):
    desk = Desk(tmp_path, "Sea Pilot")
    desk.build(pilots=PILOTS)
    return desk


@pytest.fixture
def ferry(tmp_path):
    desk = Desk(tmp_path, "Operator")
    desk.build(ferry_en=ENGLISH, ferry_zh=CHINESE)
    return desk


def test_the_rows_are_the_partys_own_those_of_wider_terms_and_those_that_name_no_one(pilots):
    assert [row.citation[7:] for row in pilots.rows() if row.on_list] == ["2", "2", "3", "4", "5(a)", "5(b)", "8"]
    assert (pilots.row("lifejacket").reach.relation, pilots.row("grounding").reach.relation) == ("included", "named")
    assert pilots.row("kept").reach is None
    assert [limit.deadline for limit in pilots.row("grounding").duties["en"].limits] == [True]
    assert [limit.deadline for limit in pilots.row("kept").duties["en"].limits] == [False]


def test_one_row_holds_both_languages_and_either_name_finds_its_marks(ferry):
    ferry.mark("lifejackets", owner="Deck")
    (row,) = [row for row in ferry.rows("船公司") if row.mark]
    assert (row.citation, list(row.duties), row.mark.owner) == ("ferry:2", ["en", "zh"], "Deck")


def test_a_party_whose_name_was_not_read_as_one_still_gets_the_duties(tmp_path):
    desk = Desk(tmp_path, "營運商")
    desk.build(ferry=samples.CHINESE)
    assert {"ferry:2", "ferry:3(a)", "ferry:3(b)"} <= {row.citation for row in desk.rows()}


def test_a_duty_that_names_the_party_with_others_is_listed(pilots):
    pilots.build(pilots=PILOTS + "\n9. A Pilot (if aboard) and each such mate shall stay sober.\n")
    assert pilots.row("sober").on_list


def test_a_mark_follows_its_duty_through_renumbering_and_a_new_file_name(pilots):
    pilots.mark("lifejacket")
    pilots.mark("grounding", status="in-progress")
    renumbered = PILOTS
    for number in range(8, 1, -1):
        renumbered = renumbered.replace(f"\n{number}. ", f"\n{number + 1}. ")
    pilots.build(harbour=renumbered.replace("\n3. ", "\n2. A Pilot shall hold a licence.\n\n3. "))
    marked = [(row.citation, row.state, row.wordings["en"].action[:6]) for row in pilots.rows() if row.mark]
    assert marked == [("harbour:3", "in-place", "wear a"), ("harbour:4", "in-progress", "report")]


@pytest.mark.parametrize(
    ("words", "old", "new"),
    [
        ("grounding", "2 days", "5 days"),
        ("lookout", "fog", "snow"),
        ("lookout", "must:", "may:"),
        ("keep a log", "shall keep", "need not keep"),
    ],
)
def test_a_row_reopens_when_its_rule_or_its_lead_in_changes(pilots, words, old, new):
    pilots.mark(words, evidence="Manual, page 4")
    pilots.mark("kept")
    pilots.build(pilots=PILOTS.replace(old, new))
    row = pilots.row(words)
    assert (row.state, row.on_list, pilots.row("kept").state) == ("reopened", True, "in-place")
    (inserted,) = [piece.text for piece in row.changes["en"] if piece.op == "insert"]
    assert inserted in new
    pilots.mark(words)
    assert (pilots.row(words).state, [m.evidence for m in pilots.row(words).history]) == (
        "in-place",
        ["Manual, page 4", ""],
    )


def test_a_duty_that_was_marked_as_not_applying_reopens_too(ferry):
    ferry.mark("lifejackets", applies=False)
    assert ferry.row("lifejackets").state == "not-applicable"
    ferry.build(ferry_en=ENGLISH, ferry_zh=CHINESE.replace("40件", "45件"))
    assert (ferry.row("lifejackets").state, list(ferry.row("lifejackets").changes)) == ("reopened", ["zh"])


def test_neither_rewrapping_nor_a_new_translation_reopens_a_row(tmp_path):
    desk = Desk(tmp_path, "Operator")
    desk.build(ferry_en=ENGLISH)
    desk.mark("lifejackets")
    desk.build(ferry_en=ENGLISH.replace("not fewer than", "not  fewer\nthan"), ferry_zh=CHINESE)
    assert desk.row("lifejackets").state == "in-place"


def test_a_mark_survives_another_reading_of_the_same_words(pilots):
    pilots.mark("lookout")
    ((stored,),) = query(pilots.db, "SELECT wordings FROM checklist_marks")
    earlier = {"en": json.loads(stored)["en"] | {"action": "a lookout", "actor": "", "rule": "post a lookout."}}
    execute(
        pilots.db,
        f"DROP TRIGGER checklist_marks_no_update; UPDATE checklist_marks SET wordings = '{json.dumps(earlier)}'",
    )
    assert pilots.row("lookout").state == "in-place"


def test_a_repealed_duty_stays_listed_and_its_mark_never_passes_to_one_like_it(pilots):
    pilots.mark("grounding", evidence="Procedure 9")
    repealed = PILOTS.replace(GROUNDING, "")
    for number in range(4, 9):
        repealed = repealed.replace(f"\n{number}. ", f"\n{number - 1}. ")
    pilots.build(pilots=repealed)
    assert (pilots.row("collision").state, pilots.row("grounding").state) == ("unmarked", "gone")
    pilots.mark("grounding", applies=False)
    assert pilots.row("grounding").state == "not-applicable"
    pilots.build(pilots=PILOTS)
    assert (pilots.row("grounding").state, len(pilots.row("grounding").history)) == ("reopened", 2)


def test_marks_outlive_a_build_that_dies_and_cannot_be_rewritten(pilots, monkeypatch):
    pilots.mark("horn")
    with monkeypatch.context() as patch:
        patch.setattr("hkrules.store.replacement._rename", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            pilots.build(pilots=PILOTS.replace("horn", "bell"))
    pilots.build(pilots=PILOTS + "\n9. A Pilot shall be sober.\n")
    assert pilots.row("horn").state == "in-place"
    with pytest.raises(sqlite3.IntegrityError, match="only ever added"):
        execute(pilots.db, "DELETE FROM checklist_marks")


def test_a_second_mark_from_the_same_view_is_refused(pilots):
    row = pilots.row("horn")
    pilots.mark(row)
    with pytest.raises(hkrules.BadInput, match="since you opened it"):
        pilots.mark(row)


@pytest.mark.parametrize(
    ("said", "cause"), [({"status": "fine"}, "status"), ({"next_date": "soon"}, "YYYY-MM-DD"), ({"who": " "}, "name")]
)
def test_a_bad_mark_names_its_cause(pilots, said, cause):
    with pytest.raises(hkrules.BadInput, match=cause):
        pilots.mark("horn", **said)


def test_the_sheet_is_safe_and_an_event_keeps_its_uid(pilots):
    def events():
        return Calendar.from_ical(to_calendar("Sea Pilot", pilots.rows(), lambda citation, _: citation)).walk("VEVENT")

    pilots.mark("horn", owner="=1+1", next_date="2031-03-04", evidence="a, b;\r\nEND:VEVENT")
    pilots.mark("lookout", applies=False, next_date="2031-03-04")
    assert b",'=1+1," in to_csv(checklist_sheet(pilots.rows(), lambda citation, _: citation))
    (first,) = events()
    assert "a, b;\nEND:VEVENT" in first["description"]
    pilots.mark("horn", next_date="2031-04-05")
    (second,) = events()
    assert (second["uid"], second["sequence"], str(second["dtstart"].dt)) == (first["uid"], 1, "2031-04-05")
