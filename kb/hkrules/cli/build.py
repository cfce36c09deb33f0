"""`hkrules build`."""

from collections.abc import Iterator
from pathlib import Path

import click

from hkrules.building.outcome import BuildReport
from hkrules.cli.finding_text import glossary_option
from hkrules.cli.options import db_option, echo_json, json_option, lang_option
from hkrules.cli.plain import columns, echo_lines, inert, notice, say
from hkrules.cli.twin_options import stated_twins, twin_options
from hkrules.model import Lang


@click.command("build")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(readable=False))
@click.option("--edition", metavar="DATE", help="Add or replace the edition that is in force from this date.")
@glossary_option
@twin_options
@db_option
@json_option
@lang_option
def command(
    paths: tuple[str, ...],
    edition: str | None,
    glossaries: tuple[Path, ...],
    twins: tuple[tuple[Path, Path], ...],
    alone: tuple[Path, ...],
    db: Path | None,
    as_json: bool,
    lang: Lang | None,
) -> None:
    """Build the knowledge base from files or folders; with none, from the bundled corpus.

    Files that have not changed are not read again. Other editions, uploads, review decisions and your tables are kept.
    """
    from hkrules.building.pipeline import build

    report = build(
        paths, db, edition=edition, glossary=glossaries or None, twins=stated_twins(twins, alone), progress=True
    )
    if as_json:
        echo_json(report.to_dict())
    else:
        echo_lines(_lines(report, lang))


def _lines(report: BuildReport, lang: Lang | None) -> Iterator[str]:
    header = say(lang, "Document Language Paragraphs Title", "文件 語言 段落 標題").split()
    yield from columns([header, *([e.id, e.lang, str(e.clauses), inert(e.title)] for e in report.documents)])
    yield ""
    yield from remarks(report, lang)
    if report.other_editions:
        kept = ", ".join(date or say(lang, "undated", "未註日期") for date in report.other_editions)
        yield say(lang, "Other editions kept: ", "已保留的其他版本：") + kept
    if report.carried_tables:
        yield say(lang, "Tables carried over: ", "已保留的資料表：") + ", ".join(report.carried_tables)
    edition = say(lang, f", edition of {report.edition},", f"（{report.edition} 版本）") if report.edition else ""
    read, unchanged = len(report.read), len(report.unchanged)
    yield say(
        lang,
        f"Built {report.db}{edition} in {report.seconds:.1f} s (files: {read} read, {unchanged} unchanged)",
        f"已建立 {report.db}{edition}，用時 {report.seconds:.1f} 秒（檔案：讀取 {read} 個，未變 {unchanged} 個）",
    ) + notice(any(entry.restatement for entry in report.documents), lang)


def remarks(report: BuildReport, lang: Lang | None) -> Iterator[str]:
    """What was passed over, dropped or read badly."""
    for path, reason in report.passed_over:
        yield say(lang, f"Passed over {path}: {reason}", f"已略過 {path}：{reason}")
    for entry in report.dropped:
        name = f"{entry.id} ({entry.lang}), {inert(entry.title)}"
        yield say(lang, f"Dropped {name}: it is not among these files", f"已移除 {name}：不在這些檔案之中")
    for note in report.notes:
        yield say(lang, "Note: ", "注意：") + note
    for reading in report.reading:
        if not reading.read_well:
            yield say(lang, "Warning: ", "警告：") + reading.warning(lang)
