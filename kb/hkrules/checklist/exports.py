"""A checklist as a sheet, and its next dates as iCalendar."""

import datetime
from collections.abc import Callable, Iterable

from hkrules.checklist.marks import STATUSES
from hkrules.checklist.rows import Row
from hkrules.checklist.wording import digest
from hkrules.export.characters import portable
from hkrules.export.sheets import Column, Sheet, make_sheet
from hkrules.messages.bilingual import Text
from hkrules.model import LANGS, Lang
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.register_rows import READINGS

Cite = Callable[[str, Lang], str]

STATES = {
    "reopened": Text("reopened", "已重開"),
    "gone": Text("no longer found", "已不再列出"),
    "unmarked": Text("not yet marked", "尚未標記"),
    **STATUSES,
    "not-applicable": Text("does not apply", "不適用"),
}
_COLUMNS = (
    Column("clause", "條文", 40),
    Column("state", "狀態", 14),
    Column("actor", "責任方", 22),
    Column("modality", "性質", 11),
    Column("duty (English)", "責任（英文）", 60),
    Column("duty (Chinese)", "責任（中文）", 44),
    Column("conditions", "條件", 40),
    Column("exceptions", "例外情況", 36),
    Column("limits", "界限", 30),
    Column("deadlines", "期限", 30),
    Column("words not read", "未能解讀的字句", 20),
    Column("applies", "是否適用", 9),
    Column("owner", "負責人", 16),
    Column("status when marked", "標記時的狀態", 14),
    Column("next date", "下次日期", 12),
    Column("evidence", "證據", 40),
    Column("marked by", "標記人", 16),
    Column("marked at", "標記時間", 21),
    Column("change since", "其後改動", 40),
    Column("citation", "引稱", 24),
    Column("notice", "聲明", 30),
)
_TITLE_LENGTH = 80


def checklist_sheet(rows: Iterable[Row], cite: Cite, lang: Lang = "en") -> Sheet:
    return make_sheet(("Checklist", "合規清單"), _COLUMNS, [_cells(row, cite, lang) for row in rows], lang)


def _cells(row: Row, cite: Cite, lang: Lang) -> list[str]:
    shown = row.shown(lang)
    words, duty, mark = row.wordings[shown], row.duties.get(shown), row.mark
    read = [""] * 5
    if duty:
        limits = ([limit.words for limit in duty.limits if limit.deadline == kind] for kind in (False, True))
        read = [*map("; ".join, (duty.conditions, duty.exceptions, *limits)), duty.unread]
    said = [""] * 7
    if mark:
        applies = (Text("yes", "是") if mark.applies else Text("no", "否")).render(lang)
        status = STATUSES[mark.status].render(lang) if mark.applies else ""
        said = [applies, mark.owner, status, mark.next_date, mark.evidence, mark.who, mark.marked_at]
    signs = {"same": "{}", "delete": "[-{}-]", "insert": "[+{}+]"}
    changes = ("".join(signs[piece.op].format(piece.text) for piece in pieces) for pieces in row.changes.values())
    return [
        *(cite(row.citation, lang), STATES[row.state].render(lang), words.actor),
        READINGS[words.modality][LANGS.index(lang)],
        *(row.wordings[each].action if each in row.wordings else "" for each in LANGS),
        *(*read, *said, "\n".join(changes), row.citation),
        RESTATEMENT[lang] if duty and duty.notice else "",
    ]


def to_calendar(name: str, rows: Iterable[Row], cite: Cite, lang: Lang = "en") -> bytes:
    """An all-day event for each next date. A duty keeps its UID, so importing again moves its event."""
    from icalendar import Calendar, Event

    calendar = Calendar()
    for key, value in ("prodid", "-//hkrules//checklist//EN"), ("version", "2.0"), ("x-wr-calname", portable(name)):
        calendar.add(key, value)
    for row in rows:
        if not (row.mark and row.next_date):
            continue
        words, first, day = row.wordings[row.shown(lang)], row.history[0], datetime.date.fromisoformat(row.next_date)
        duty = f"{words.actor} {READINGS[words.modality][LANGS.index(lang)]} {words.action}".strip()
        title = duty[:_TITLE_LENGTH] + "…" * (len(duty) > _TITLE_LENGTH)
        state = STATES[row.state].render(lang)
        notice = RESTATEMENT[lang] if any(each.notice for each in row.duties.values()) else ""
        lines = cite(row.citation, lang), notice, words.rule, row.mark.owner, state, row.mark.evidence
        event = Event()
        event.add("uid", f"{digest(first.party, first.marked_at, str(first.id))}@hkrules")
        event.add("sequence", len(row.history) - 1)
        event.add("dtstamp", datetime.datetime.fromisoformat(row.mark.marked_at))
        event.add("dtstart", day)
        event.add("duration", datetime.timedelta(days=1))
        event.add("summary", portable(title))
        event.add("description", portable("\n\n".join(filter(None, lines))))
        calendar.add_component(event)
    return bytes(calendar.to_ical())
