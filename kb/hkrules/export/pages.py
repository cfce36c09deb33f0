"""Self-contained HTML pages, from the templates in site/reports."""

import datetime
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hkrules.export.characters import LANGUAGE_TAGS, language_tag, portable
from hkrules.model import LANGS, Lang
from hkrules.resources import data_path
from hkrules.store.catalogue import RESTATEMENT


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(data_path("site", "reports"))
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def render(template: str, lang: Lang, **context: Any) -> str:
    """In a template, `say("English", "中文")` gives the page's language."""
    page = (
        _templates()
        .get_template(template)
        .render(
            lang=lang,
            page_tag=LANGUAGE_TAGS[lang],
            tag=language_tag,
            say=lambda *both: both[LANGS.index(lang)] or both[0],
            notice=RESTATEMENT[lang],
            today=datetime.date.today().isoformat(),
            **context,
        )
    )
    return portable(page)
