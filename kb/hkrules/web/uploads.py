"""Files that a signed-in user sends: an English and a Chinese text to compare, or two versions to redline.

They are read in a temporary folder and are not kept.
"""

import os
import re
from collections.abc import Callable

from datasette import Response

from hkrules.diff import diff
from hkrules.errors import BadInput, HkrulesError
from hkrules.export.redline import redline_html
from hkrules.web import jobs
from hkrules.web.apart import run_apart
from hkrules.web.declarations import Uploads
from hkrules.web.page_request import Visit
from hkrules.web.rendering import download, html, page

PAIR = Uploads(20 << 20)


def compare_form(visit: Visit, error: str = "") -> Response:
    return _form(visit, "compare.html", error)


def redlines_form(visit: Visit, error: str = "") -> Response:
    return _form(visit, "redlines.html", error)


def _form(visit: Visit, template: str, error: str) -> Response:
    return page(visit, template, status=400 if error else 200, error=error, megabytes=PAIR.most_bytes >> 20)


def compare_files(visit: Visit) -> Response:
    return _report(visit, jobs.comparison, "comparison.html", compare_form)


def redline_files(visit: Visit) -> Response:
    return _report(visit, jobs.redline, "redline.html", redlines_form)


def redline_editions(visit: Visit) -> Response:
    """`old` and `new` are dates; without `new`, today."""
    if "old" not in visit.args:
        raise BadInput("give old, the date of the earlier edition")
    dates = visit.args["old"], visit.args.get("new")
    before, after = (visit.shelf.open(date).kb.texts() for date in dates)
    return html(redline_html(diff(before, after), dates[0], dates[1] or visit.say("today", "今日"), visit.lang))


def _report(visit: Visit, write: Callable[..., str], name: str, form: Callable[[Visit, str], Response]) -> Response:
    files = {file.field: file.path for file in visit.files}
    if not {"first", "second"} <= files.keys():
        return form(visit, visit.say("choose both files", "請選擇兩個檔案"))
    try:
        report = run_apart(write, files["first"], files["second"], visit.kb.path, visit.lang)
    except HkrulesError as error:
        return form(visit, re.sub(re.escape(f"{files['first'].parents[1]}{os.sep}") + r"\d+.", "", str(error)))
    if "download" in visit.form:
        return download(report.encode(errors="replace"), name, "text/html; charset=utf-8")
    return html(report)
