"""`hkrules audit`"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hkrules.cli.options import as_of_option, db_option, echo_json, json_option, lang_option, source_option
from hkrules.cli.plain import columns, echo_lines, notice, page_width, say, wrap
from hkrules.errors import BadInput
from hkrules.model import Lang
from hkrules.packs.registry import packs

if TYPE_CHECKING:
    from hkrules.audit import Audit
    from hkrules.audit.report_words import Labels

_MOST_SHOWN = 12
_SAMPLE_FILES = ("quotes", "sessions", "requests", "assigned", "unusual", "history")
_STAGES = {
    "read": ("Reading", "讀取"),
    "judge": ("Judging", "判斷"),
    "explain": ("Explaining", "整理原因"),
    "months": ("Measuring the month", "計算每月比率"),
    "list": ("Listing the rows", "列出各列"),
    "write": ("Writing", "寫入"),
}
_TOPICS = [topic for pack in packs().values() for topic in pack.audited_topics()]


def _file(name: str, help: str) -> Callable[[Callable[..., int]], Callable[..., int]]:
    return click.option(f"--{name}", type=click.Path(path_type=Path, readable=False), metavar="FILE", help=help)


@click.command("audit")
@click.argument("quotes", nargs=-1, type=click.Path(path_type=Path, readable=False))
@click.option("--sample", is_flag=True, help="Audit the made-up month that comes with hkrules.")
@_file("sessions", "Trading sessions: date, open, close. Needed for the opening grace and the monthly measures.")
@_file("requests", "Quote requests: time, class, series.")
@_file("assigned", "Series assigned for continuous quotes: class, series, cycle.")
@_file("unusual", "Declared Unusual Market Conditions: start, end.")
@_file("history", "Earlier months, for the revocation warning: class, month, mode, rate.")
@_file("out", "Write the rows in breach: .csv, .xlsx or .parquet.")
@_file("unjudged", "Write the rows that were not judged, and why: .csv, .xlsx or .parquet.")
@_file("report", "Write an HTML report.")
@_file("results", "Write SQLite tables for `hkrules serve --audit FILE`.")
@click.option("--map", "mapped", multiple=True, metavar="NAME=HEADER", help="Your own header for a column. Repeatable.")
@click.option("--set", "fixed", multiple=True, metavar="NAME=VALUE", help="One value for every row. Repeatable.")
@click.option("--topic", type=click.Choice(_TOPICS), help="Default: told by the columns.")
@click.option("--timezone", metavar="ZONE", help="The zone of times that state none. Default: Asia/Hong_Kong.")
@click.option("--dates", type=click.Choice(["dmy", "mdy"]), help="How to read 03/04/2027, if the file does not show.")
@click.option("--encoding", metavar="NAME", help="The encoding of CSV files. Default: detected.")
@db_option
@json_option
@lang_option
@source_option
@as_of_option
def command(
    sample: bool,
    mapped: tuple[str, ...],
    fixed: tuple[str, ...],
    db: Path | None,
    as_json: bool,
    lang: Lang | None,
    as_of: str | None,
    **options: Any,
) -> int:
    """Check a log of quotes (CSV, gzipped CSV, Parquet or XLSX) against the rules.

    QUOTES are files, folders or patterns of daily files. Their columns are the inputs of stock-option-quote or
    index-quote. Exits 1 if a quote is in breach or a monthly obligation was missed, and 2 if nothing could be judged.
    """
    from hkrules.audit import audit
    from hkrules.knowledge_base import KnowledgeBase

    if sample == bool(options["quotes"]):
        raise BadInput("give a file of quotes or --sample, but not both")
    if sample:
        if not (folder := next(filter(None, (pack.audit_sample() for pack in packs().values())), None)):
            raise BadInput("the sample belongs to a pack that is not in use; see HKRULES_PACKS")
        options |= {name: options[name] or folder / f"{name}.csv" for name in _SAMPLE_FILES}
    options |= {"columns": _pairs(mapped, "--map NAME=HEADER"), "constants": _pairs(fixed, "--set NAME=VALUE")}
    with KnowledgeBase(db, as_of) as kb, _progress_bar(lang) as progress:
        result = audit(kb, lang=lang or "en", progress=progress, **options)
    if as_json:
        echo_json(result.to_dict())
    else:
        echo_lines(_lines(result, lang))
    if result.inconclusive and not result.found_fault:
        click.echo(result.inconclusive, err=True)
        return 2
    return int(result.failed)


def _pairs(arguments: tuple[str, ...], form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for argument in arguments:
        name, equals, value = argument.partition("=")
        if not (equals and value):
            raise BadInput(f"write {form}, not {argument!r}")
        if pairs.setdefault(name, value) != value:
            raise BadInput(f"{name} is given twice, with different values")
    return pairs


@contextmanager
def _progress_bar(lang: Lang | None) -> Iterator[Callable[[str, float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=1, leave=False, delay=0.5, miniters=0, bar_format="{l_bar}{bar}| {elapsed}") as bar:

        def show(stage: str, done: float) -> None:
            bar.set_description_str(say(lang, *_STAGES[stage]), refresh=False)
            bar.update(min(done, 1) - bar.n)

        yield show


def _lines(result: "Audit", lang: Lang | None) -> Iterator[str]:
    from hkrules.audit.report_words import Labels

    label = Labels(lang or "en")
    yield f"{label.log(result)}: {label(result.topic)}{notice(result.restatement, lang)}"
    yield ""
    counts = ("quotes", "passed", "breaches", "exempt", "unjudged")
    yield from columns([[*map(label, counts)], [f"{getattr(result, name):,}" for name in counts]])
    failures = [[f"{one.rows:,}", label(one.check), one.citation] for one in result.failures]
    yield from _table(label, "rows check clause", failures, lang)
    for title, reasons in (("unjudged", result.reasons), ("exempt", result.exemptions)):
        rows = [[f"{one.rows:,}", label(one.status), one.example or one.reason] for one in reasons]
        yield from _table(label, f"rows {title} why", rows, lang, _MOST_SHOWN)
    yield from _months(result, label, lang)
    for title, texts in (
        ("left-out", result.not_covered),
        ("notes", result.notes),
        ("warnings", [caveat.text for caveat in result.warnings]),
    ):
        if texts:
            yield from ("", label(title), *_bullets(texts[:_MOST_SHOWN]), *_more(len(texts) - _MOST_SHOWN, lang))


def _months(result: "Audit", label: "Labels", lang: Lang | None) -> Iterator[str]:
    rows, unusual, remarks = [], [], []
    for month in result.months:
        name, rate = [label.permit(month), month.month, label(month.mode)], label.rate(month.rate)
        required = f"{month.required}%" if month.required else "–"
        rows.append([*name, rate, required, label.series(month), label(month.standing), label.tariff(month)])
        if month.in_unusual.percent is not None:
            rates = label.rate(month.in_unusual), label.rate(month.outside_unusual)
            unusual.append([*name, *rates, f"{month.breaches_in_unusual:,}"])
        said = [month.summary] * (month.standing in ("missed", "revocable", "undecided")) + month.warnings
        if said:
            remarks.append(f"{name[0]}, {month.month}: {' '.join(said)}")
    yield from _table(label, "class month measure rate required series standing tariff", rows, lang)
    if remarks:
        yield from ("", *_bullets(remarks))
    if unusual:
        yield from ("", label("unusual"))
        yield from columns([[*map(label, ["class", "month", "measure", "inside", "outside", "breaches"])], *unusual])


def _table(label: "Labels", header: str, rows: list[list[str]], lang: Lang | None, most: int = 0) -> Iterator[str]:
    if rows:
        yield ""
        yield from columns([[*map(label, header.split())], *rows[: most or None]])
        yield from _more(most and len(rows) - most, lang)


def _bullets(texts: list[str]) -> Iterator[str]:
    for text in texts:
        for place, line in enumerate(wrap(text, page_width() - 2)):
            yield ("  " if place else "- ") + line


def _more(count: int, lang: Lang | None) -> list[str]:
    return [say(lang, f"… and {count:,} more: see --json.", f"……另有 {count:,} 項，請參閱 --json。")] * (count > 0)
