"""/library: the documents, how each was read, and the forms that change them."""

import os
import re
from pathlib import Path
from typing import Any

from datasette import Response

from hkrules.building import holdings as build_holdings
from hkrules.building import input_files
from hkrules.errors import BadInput, NotFound, UnreadableFile
from hkrules.web import library_changes
from hkrules.web.declarations import Link, Pages, Route, Uploads
from hkrules.web.library_holdings import holding_of, holdings, passed_over_by_command, sharing_files, unbuilt
from hkrules.web.page_request import Visit
from hkrules.web.rendering import html, page

_FILES = Uploads(1 << 30, kept=True)
_MOST_CHANGES_SHOWN = 8
_REASONS = {
    input_files.HIDDEN: ("it is hidden or temporary", "這是隱藏或暫存檔案"),
    input_files.DATA: ("it is data or code; a glossary is added below", "這是數據或程式碼；詞彙表請在下方加入"),
    input_files.NO_PROVISIONS: ("it seems to have no provisions", "檔案看來沒有條文"),
    "it is empty": ("it is empty", "檔案是空的"),
    library_changes.ALREADY_HELD: (library_changes.ALREADY_HELD, "文件庫已有此檔案"),
    build_holdings.SUPERSEDED: (build_holdings.SUPERSEDED, "其重述的文本已經上載"),
}


def _page(visit: Visit, template: str, error: str, **context: Any) -> Response:
    folder = re.escape(f"{visit.shelf.desk.folder}{os.sep}") + r"library.\d+."

    def plainly(message: str) -> str:
        """A build's words, without the folders in which uploads are kept or a flag that the page has no use for."""
        if message in _REASONS:
            return visit.say(*_REASONS[message])
        return re.sub(folder, "", message).replace("say so with --twin", "pair them by hand")

    return page(visit, template, status=400 if error else 200, error=plainly(error), plainly=plainly, **context)


def library(visit: Visit, error: str = "") -> Response:
    desk = visit.shelf.desk
    # The jobs come first: one that ends in between is then shown as running, and the page is asked for again.
    jobs, uploads = desk.jobs("kind != 'audit'"), desk.uploads()
    held = holdings(visit.shelf)
    builds = [job for job in jobs if job.kind == "build"]
    aside = [(id, Path(path).name) for id, path in desk.rows("SELECT id, path FROM set_aside")]
    return _page(
        visit,
        "library.html",
        error,
        restated=False,
        held=held,
        unbuilt=unbuilt(visit.shelf, held),
        in_force={(entry.id, entry.edition) for entry in visit.shelf.latest.kb.documents()},
        busy=[job for job in reversed(jobs) if job.busy],
        proposals=[job for job in jobs if job.kind == "redline" and job.state in ("waiting", "failed")],
        latest=builds[0] if builds else None,
        changes=builds[:_MOST_CHANGES_SHOWN],
        passed_over=[upload for upload in uploads if upload.reason and upload.state == "held"],
        passed_by_command=[one for one in passed_over_by_command(visit.shelf) if one[1] != build_holdings.SET_ASIDE],
        no_provisions=input_files.NO_PROVISIONS,
        glossaries=[upload for upload in uploads if (upload.kind, upload.state) == ("glossary", "held")],
        removed=[upload for upload in uploads if upload.state == "removed"],
        aside=aside,
        limit=_FILES.most_bytes,
    )


def document(visit: Visit, error: str = "") -> Response:
    held = holdings(visit.shelf)
    holding = holding_of(held, visit.args.get("id", ""), visit.args.get("edition", ""))
    alone = [one for one in held if one.edition == holding.edition and len(one.versions) == 1]
    return _page(
        visit,
        "library_document.html",
        error,
        restated=holding.restatement,
        holding=holding,
        twins=[one for one in alone if one.versions[0].entry.lang != holding.versions[0].entry.lang],
        sharing=sharing_files(held, holding),
        limit=_FILES.most_bytes,
    )


def replacement(visit: Visit, error: str = "") -> Response:
    job, held = visit.shelf.desk.job(visit.path_args["job"], "redline"), holdings(visit.shelf)
    name = job.asked["document"], job.asked["edition"]
    holding = next((one for one in held if (one.id, one.edition) == name), None)
    langs = [lang for found in job.result.get("langs", {}).values() for lang in found]
    versions = holding.versions if holding else []
    replaced = {version.path for version in versions if version.entry.lang in langs}
    left = [version for version in versions if version.entry.lang not in langs]
    return _page(
        visit,
        "library_replacement.html",
        error,
        restated=bool(holding and holding.restatement),
        job=job,
        holding=holding,
        left=left,
        lost=any(version.path in replaced for version in left),
        sharing=sharing_files(held, holding) if holding else [],
    )


def redline(visit: Visit) -> Response:
    desk = visit.shelf.desk
    path = desk.job_folder(desk.job(visit.path_args["job"], "redline").id) / f"redline.{visit.lang}.html"
    if not path.is_file():
        raise NotFound(visit.say("the redline has not been made", "修訂對照尚未製作"))
    return html(path.read_text(encoding="utf-8"))


def change(visit: Visit) -> Response:
    """A refusal is shown on the page that the form is on."""
    try:
        return Response.redirect(visit.url(library_changes.change(visit)), 303)
    except (BadInput, UnreadableFile) as error:
        back = replacement if "job" in visit.path_args else document if "id" in visit.args else library
        return back(visit, str(error))


PAGES = Pages(
    routes=(
        Route("/library", library, change, private=True, uploads=_FILES),
        Route("/library/document", document, change, private=True, uploads=_FILES),
        Route("/library/replacements/{job}/redline", redline, private=True),
        Route("/library/replacements/{job}", replacement, change, private=True),
    ),
    links=(Link("/library", "Library", "文件庫"),),
)
