"""An audit as one self-contained HTML page."""

from pathlib import Path

from hkrules.audit.report_words import Labels
from hkrules.audit.result import Audit
from hkrules.export.pages import render
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.listings import breach_columns

_MOST_ROWS = 100
"""The page is for reading; `--out` has every row."""


def write_report(judge: Judge, result: Audit) -> Path:
    lang = judge.rulebook.lang
    breaches = judge.engine.run(
        f"SELECT {', '.join(breach_columns(lang).values())} FROM listed WHERE verdict = 'breach' "
        f"ORDER BY row_number LIMIT {_MOST_ROWS}"
    )
    page = render("audit.html", lang, audit=result, name=Path(result.file).name, label=Labels(lang), breaches=breaches)
    path = judge.engine.scratch(".html")
    path.write_text(page, encoding="utf-8")
    return path
