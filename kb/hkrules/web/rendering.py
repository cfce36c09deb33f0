"""Templates to responses. The site's own pages are rendered in a worker thread, so they have their own environment."""

import json
import re
from functools import cache
from typing import Any
from urllib.parse import quote

from datasette import Response
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hkrules.diff.captions import caption
from hkrules.messages import finding_names
from hkrules.messages.bilingual import COMPARISONS, LANGUAGES
from hkrules.messages.refusals import explained
from hkrules.read.folding import HAN
from hkrules.resources import data_path
from hkrules.store.catalogue import RESTATEMENT
from hkrules.web.forms import clause_form
from hkrules.web.marking import highlighted, unbroken
from hkrules.web.navigation import section_of, sections
from hkrules.web.page_request import PAGE_TAGS, Visit

_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; form-action 'self'; base-uri 'none'"
_CHINESE, _LATIN_WORD = re.compile(f"[{HAN}]"), re.compile("[A-Za-z]+")


def tag_of(text: str) -> str:
    """The `lang` attribute for words whose language nothing records, such as a comment."""
    return "zh-Hant" if len(_CHINESE.findall(text)) > len(_LATIN_WORD.findall(text)) / 2 else "en"


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(data_path("site", "templates"))
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {"words": finding_names, "comparisons": COMPARISONS, "languages": LANGUAGES}
    environment.globals |= {"clause_form": clause_form, "explained": explained, "caption": caption}
    environment.filters |= {
        "tag": tag_of,
        "highlighted": highlighted,
        "unbroken": unbroken,
        "count": "{:,}".format,
        "sentence": lambda text: text[:1].upper() + text[1:],
    }
    return environment


def frame(visit: Visit, restated: bool) -> dict[str, Any]:
    """What layout.html needs, on the site's pages and on Datasette's."""
    return {
        "visit": visit,
        "t": visit.say,
        "page_tag": PAGE_TAGS[visit.lang],
        "sections": sections(),
        "section": section_of(visit.request.path, visit.own),
        "restated": restated,
        "restatement": RESTATEMENT["en"],
    }


def page(visit: Visit, template: str, *, status: int = 200, restated: bool | None = None, **context: Any) -> Response:
    """`restated` says whether the page rests on the bundled corpus; by default, whether any of it is loaded."""
    around = frame(visit, visit.snapshot.restated() if restated is None else restated)
    return html(_environment().get_template(template).render(around | context), status)


def html(text: str, status: int = 200) -> Response:
    return Response.html(text.encode(errors="replace"), status, {"content-security-policy": _POLICY})


def json_response(data: Any, status: int = 200) -> Response:
    body = json.dumps(data, ensure_ascii=False).encode(errors="replace")
    return Response(body, status, content_type="application/json; charset=utf-8")


def download(data: bytes, name: str, content_type: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(data, headers={"content-disposition": disposition}, content_type=content_type)


def refusal(visit: Visit, status: int, message: str) -> Response:
    """An error that names its cause: JSON for a program, a page for a person."""
    if visit.request.path.startswith("/api/"):
        return json_response({"error": message, "status": status}, status)
    restated = visit.shelf.latest.restated()
    return page(visit, "refusal.html", status=status, restated=restated, code=status, message=message)
