"""An audit as one self-contained HTML page."""

from pathlib import Path

from hkrules.audit.report_words import Labels
from hkrules.audit.result import Audit
from hkrules.export.pages import render
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.listings import IN_ORDER, breach_columns

_MOST_ROWS = 100
"""The page is for reading; `--out` has every row."""


def write_report(judge: Judge, result: Audit) -> Path:
    lang = judge.rulebook.lang
    columns, label = breach_columns(judge, result), Labels(lang)
    rows = judge.engine.run(
        f"SELECT {', '.join(columns.values())} FROM listed WHERE verdict = 'breach' {IN_ORDER} LIMIT {_MOST_ROWS}"
    )
    breaches = [dict(zip(columns, row, strict=True)) for row in rows]
    page = render("audit.html", lang, audit=result, name=label.log(result), label=label, breaches=breaches)
    path = judge.engine.scratch(".html")
    path.write_text(page, encoding="utf-8")
    return path
