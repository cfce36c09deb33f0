"""The checklist: choose a party, mark its duties, and take what is on the screen as a sheet or a calendar."""

import datetime
from collections.abc import Sequence
from urllib.parse import quote, unquote

from datasette import Response

from hkrules.checklist import STATUSES, Checklists, Party, Row
from hkrules.checklist.exports import STATES, checklist_sheet, to_calendar
from hkrules.checklist.marks import MARKS
from hkrules.checklist.rows import STALE
from hkrules.errors import BadInput, NotFound
from hkrules.export.sheets import to_csv, to_xlsx
from hkrules.store.register_rows import READINGS
from hkrules.web.change_pages import coming_revisions
from hkrules.web.declarations import Link, Pages, Route
from hkrules.web.facets import Facet, document_facet, listing, narrowed
from hkrules.web.page_request import Visit
from hkrules.web.rendering import download, page

_SOON = datetime.timedelta(days=30)
_REACHES = {
    "named": ("names you", "指名適用"),
    "defined": ("through a definition", "經定義適用"),
    "unnamed": ("no party was read", "未讀到責任方"),
}
_DATES = {
    "overdue": ("overdue", "已逾期"),
    "soon": (f"within {_SOON.days} days", f"{_SOON.days} 日內"),
    "later": ("later", "較後"),
    "deadline": ("the rule sets a deadline", "規則訂有期限"),
}
_NAME_COOKIE = "hkrules_name"
_FIELDS = ("owner", "status", "next_date", "evidence")


def _checklists(visit: Visit) -> Checklists:
    return visit.snapshot.keep("checklists", lambda: Checklists(visit.kb))


def _reach(row: Row) -> str:
    if not row.reach:
        return "unnamed" if row.duties else ""
    return "named" if row.reach.relation == "named" else "defined"


def _dates(row: Row) -> list[str]:
    today = datetime.date.today()
    found = ["deadline"] if any(limit.deadline for duty in row.duties.values() for limit in duty.limits) else []
    if day := row.next_date:
        found.append("overdue" if day < str(today) else "soon" if day <= str(today + _SOON) else "later")
    return found


def _facets(visit: Visit) -> list[Facet]:
    return [
        Facet("state", visit.say("State", "狀態"), STATES, lambda row: row.state),
        Facet("date", visit.say("Dates", "日期"), _DATES, several=_dates),
        Facet("owner", visit.say("Owner", "負責人"), read=lambda row: row.mark.owner if row.mark else ""),
        Facet(
            "modality",
            visit.say("Modality", "性質"),
            READINGS,
            several=lambda row: list({words.modality for words in row.wordings.values()}),
        ),
        Facet("reach", visit.say("How it reaches you", "適用方式"), _REACHES, _reach),
        document_facet(visit),
    ]


def _words(row: Row) -> str:
    said = (row.mark.owner, row.mark.evidence) if row.mark else ()
    return " ".join((row.citation, *(words.rule for words in row.wordings.values()), *said))


def _rows(visit: Visit) -> tuple[Party, list[Row], int]:
    """The party, its rows before any facet, and how many permissions and exemptions are left out."""
    if "actor" not in visit.args:
        raise BadInput(visit.say("choose who you are first", "請先選擇你的身分"))
    checklists = _checklists(visit)
    rows = checklists.rows(visit.args["actor"])
    shown = [row for row in rows if row.on_list or "permissions" in visit.args]
    return checklists.party(visit.args["actor"]), shown, len(rows) - len(shown)


def show(visit: Visit) -> Response:
    if "actor" in visit.args:
        return _page(visit, *_rows(visit))
    checklists = _checklists(visit)
    begun = [(party, checklists.rows(party.name("en"))) for party in checklists.marked_parties()]
    parties = visit.snapshot.keep("checklist parties", checklists.parties)
    return page(visit, "checklist_start.html", parties=parties, begun=begun, states=STATES)


def _page(visit: Visit, party: Party, rows: Sequence[Row], left_out: int, error: str = "") -> Response:
    found = listing(visit, rows, _facets(visit), _words)
    return page(
        visit,
        "checklist.html",
        status=400 if error else 200,
        restated=visit.snapshot.restated(row.citation for row in rows),
        party=party,
        found=found,
        left_out=left_out,
        attention=sum(row.state in ("reopened", "gone") for row in rows),
        owners=sorted({row.mark.owner for row in rows if row.mark and row.mark.owner}),
        misread=[
            report.warning(visit.lang)
            for id in dict.fromkeys(row.document for row in found.rows if row.duties)
            for report in visit.kb.reading(id)
            if not report.read_well
        ],
        coming=lambda row: coming_revisions(visit, row.citation) if row.duties else [],
        who=unquote(visit.request.cookies.get(_NAME_COOKIE, "")),
        today=str(datetime.date.today()),
        states=STATES,
        readings=READINGS,
        statuses=STATUSES,
        error=error,
        typed=visit.form,
    )


def mark(visit: Visit) -> Response:
    """A mark that is refused comes back with all that was typed, beside the duty as it now stands."""
    form, checklists = visit.form, _checklists(visit)
    party, _, _ = _rows(visit)
    rows = checklists.rows(visit.args["actor"])
    row = next((row for row in rows if row.id == form.get("row")), None)
    try:
        if "as_of" in visit.args:
            raise BadInput(visit.say("a duty is marked on today's text only", "只可按現行文本標記責任"))
        if row is None or form.get("after", "") != str(row.mark.id if row.mark else ""):
            raise BadInput(STALE)
        said = {name: form[name].strip() for name in _FIELDS if name in form}
        who = visit.author(form.get("who", ""))
        checklists.mark(visit.args["actor"], row, who=who, applies=form.get("applies") != "no", **said)
    except BadInput as error:
        nearest = [row] if row else [row for row in rows if row.citation == form.get("citation")]
        visit.args = {"actor": visit.args["actor"], **visit.carried}  # or a filter could hide the row
        return _page(visit, party, nearest, 0, str(error))
    response = Response.redirect(f"{visit.here()}#row-{row.id}")
    response.set_cookie(_NAME_COOKIE, quote(who), httponly=True)
    return response


def export(visit: Visit) -> Response:
    party, rows, _ = _rows(visit)
    rows, name, kind = (
        list(narrowed(visit, rows, _facets(visit), _words)),
        party.name(visit.lang),
        visit.path_args["kind"],
    )
    if kind == "ics":
        data, content_type = to_calendar(name, rows, visit.kb.cite, visit.lang), "text/calendar; charset=utf-8"
    elif kind == "csv":
        data, content_type = to_csv(checklist_sheet(rows, visit.kb.cite, visit.lang)), "text/csv; charset=utf-8"
    elif kind == "xlsx":
        data = to_xlsx([checklist_sheet(rows, visit.kb.cite, visit.lang)])
        content_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
    else:
        raise NotFound(f"there is no export {kind[:60]!r}; there are csv, xlsx, ics")
    return download(data, f"{visit.say('checklist', '合規清單')}-{name[:60]}.{kind}", content_type)


PAGES = Pages(
    routes=(Route("/checklist", show, mark, private=True), Route("/checklist.{kind}", export, private=True)),
    links=(Link("/checklist", "Checklist", "合規清單"),),
    private_tables=(MARKS,),
)
