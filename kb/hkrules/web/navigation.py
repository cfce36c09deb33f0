"""The site's sections, and the pages of each."""

from functools import cache
from typing import NamedTuple

from hkrules.web.declarations import Link, declared


class Section(NamedTuple):
    link: Link
    pages: tuple[Link, ...] = ()
    also: tuple[str, ...] = ()
    """Other paths that belong to it."""


_SECTIONS = (
    Section(Link("/ask", "Ask", "提問")),
    Section(Link("/read", "Rules", "規則"), also=("/clause",)),
    Section(Link("/calculators", "Calculators", "計算工具")),
    Section(
        Link("/register", "Register", "登記冊"),
        (
            Link("/register", "Obligations", "責任"),
            Link("/thresholds", "Thresholds", "界限"),
            Link("/coverage", "Coverage", "解讀範圍"),
        ),
    ),
    Section(
        Link("/definitions", "Terms", "詞彙"),
        (Link("/definitions", "Definitions", "定義"), Link("/glossary", "Glossary", "中英詞彙表")),
    ),
    Section(
        Link("/review", "Review", "覆核"),
        (
            Link("/review", "Queue", "覆核清單"),
            Link("/compare", "Check a translation", "核對譯本"),
            Link("/redlines", "Redlines", "修訂對照"),
        ),
    ),
    Section(
        Link("/queries", "Data", "數據"),
        (
            Link("/queries", "Saved queries", "常用查詢"),
            Link("/rules", "Tables and SQL", "資料表及 SQL"),
            Link("/exports", "Exports", "匯出"),
            Link("/api", "JSON API", "JSON API"),
        ),
    ),
)


@cache
def sections() -> tuple[Section, ...]:
    """With the declared links. A declared section stands before the last, which is Datasette's."""
    links = declared().links
    found = (*_SECTIONS[:-1], *(Section(link) for link in links if not link.under), _SECTIONS[-1])

    def with_tabs(section: Section) -> Section:
        tabs = [link for link in links if link.under == section.link.path]
        return section._replace(pages=(*(section.pages or [section.link]), *tabs)) if tabs else section

    return tuple(map(with_tabs, found))


def section_of(path: str, own: bool) -> Section | None:
    """Datasette's pages are all under the last one."""
    if not own:
        return sections()[-1]
    first = "/" + path.split("/")[1]
    return next((s for s in sections() if first in (s.link.path, *s.also, *(link.path for link in s.pages))), None)
