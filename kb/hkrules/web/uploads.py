"""Files that a signed-in user sends: an English and a Chinese text to compare, or two versions to redline.

They are read in a temporary folder and are not kept.
"""

import io
import os
import re
import threading
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from datasette import Response
from python_multipart import parse_form

from hkrules.building.pipeline import read_documents
from hkrules.building.twin_files import read_twins
from hkrules.compare import compare_all
from hkrules.diff import diff
from hkrules.errors import BadInput, HkrulesError
from hkrules.export.redline import redline_html
from hkrules.export.report import report_html
from hkrules.review import reviewed
from hkrules.web.guard import LARGEST_UPLOAD, UPLOAD_TYPE
from hkrules.web.page_request import Visit
from hkrules.web.rendering import download, html, page

_LONGEST_NAME = 60
_one_at_a_time = threading.Lock()
"""Reading is heavy on memory and holds the interpreter, so several at once would only slow every page."""


def compare_form(visit: Visit, error: str = "") -> Response:
    return _form(visit, "compare.html", error)


def redlines_form(visit: Visit, error: str = "") -> Response:
    return _form(visit, "redlines.html", error)


def _form(visit: Visit, template: str, error: str) -> Response:
    return page(visit, template, status=400 if error else 200, error=error, megabytes=LARGEST_UPLOAD >> 20)


def compare_files(visit: Visit) -> Response:
    def report(first: Path, second: Path) -> str:
        documents = read_twins([first, second])
        found = compare_all(documents, visit.kb.glossary().learn(documents))
        return report_html(documents, reviewed("compare", found, documents, visit.kb.path), visit.lang)

    return _report(visit, report, "comparison.html", compare_form)


def redline_files(visit: Visit) -> Response:
    def report(old: Path, new: Path) -> str:
        before, after = read_documents(old), read_documents(new)
        if {d.lang for d in before}.isdisjoint(d.lang for d in after):
            raise BadInput(f"{old.name} and {new.name} are in different languages; check them as a translation instead")
        return redline_html(diff(before, after), old.name, new.name, visit.lang)

    return _report(visit, report, "redline.html", redlines_form)


def redline_editions(visit: Visit) -> Response:
    """`old` and `new` are dates; without `new`, today."""
    if "old" not in visit.args:
        raise BadInput("give old, the date of the earlier edition")
    dates = visit.args["old"], visit.args.get("new")
    before, after = (visit.shelf.open(date).kb.texts() for date in dates)
    return html(redline_html(diff(before, after), dates[0], dates[1] or visit.say("today", "今日"), visit.lang))


def _report(
    visit: Visit, write: Callable[[Path, Path], str], name: str, form: Callable[[Visit, str], Response]
) -> Response:
    with _one_at_a_time, TemporaryDirectory(prefix="hkrules-") as folder:
        try:
            files, save = _received(visit, Path(folder))
            report = write(files["first"], files["second"])
        except HkrulesError as error:
            return form(visit, re.sub(re.escape(folder + os.sep) + "(first|second).", "", str(error)))
    return download(report.encode(errors="replace"), name, "text/html; charset=utf-8") if save else html(report)


def _received(visit: Visit, folder: Path) -> tuple[dict[str, Path], bool]:
    """The two files, saved, and whether the report is wanted as a download."""
    fields: list[Any] = []
    parts: list[Any] = []
    headers = {"Content-Type": visit.request.headers.get(UPLOAD_TYPE, "").encode("latin-1")}
    try:
        parse_form(headers, io.BytesIO(visit.body), fields.append, parts.append)
    except ValueError:
        raise BadInput("the upload is not a form with two files") from None
    files = {}
    for part in parts:
        side = part.field_name.decode(errors="replace")
        if side in ("first", "second") and side not in files and part.file_name:
            files[side] = folder / side / _plain_name(part.file_name.decode(errors="replace"))
            files[side].parent.mkdir()
            part.file_object.seek(0)
            files[side].write_bytes(part.file_object.read())
        part.close()
    if len(files) < 2:
        raise BadInput(visit.say("choose both files", "請選擇兩個檔案"))
    return files, any(field.field_name == b"download" for field in fields)


def _plain_name(name: str) -> str:
    """A name that any file system takes. It is kept as far as it can be, since a document's id comes from it."""
    last = re.split(r"[/\\]", name)[-1]
    return re.sub(r'[\x00-\x1f<>:"|?*]', "_", last)[-_LONGEST_NAME:].strip(". ") or "file"
