"""One audit, from the files in to the files out."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import localcontext
from pathlib import Path

import duckdb

from hkrules.audit import log
from hkrules.audit.destinations import check_destinations, deliver
from hkrules.audit.engine import Engine, Progress, started
from hkrules.audit.headers import Names, squeezed
from hkrules.audit.hours import first_opens
from hkrules.audit.judge import Judge
from hkrules.audit.listings import gather, write_listing
from hkrules.audit.moments import Clock, Order
from hkrules.audit.months import measure_months
from hkrules.audit.result import Audit, Caveat
from hkrules.audit.results_file import write_results
from hkrules.audit.rulebook import Rulebook
from hkrules.audit.schedule import COLUMNS as SCHEDULE_COLUMNS
from hkrules.audit.schedule import Schedule
from hkrules.audit.standing import left_out
from hkrules.audit.tables import Table, open_table
from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate.arithmetic import EXACT
from hkrules.evaluate.inputs import nearest
from hkrules.evaluate.wording import Text
from hkrules.inputs import printable
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import LANGS, Lang
from hkrules.store.database import PathLike

_NO_ROWS = Text("{} has a header but no quotes.", "{} 只有標題列，沒有報價。")


@dataclass(slots=True)
class _Job:
    kb: KnowledgeBase
    quotes: Path
    files: dict[str, Path]
    outputs: dict[str, Path]
    columns: dict[str, str]
    constants: dict[str, str]
    topic: str | None
    timezone: str | None
    dates: Order | None
    encoding: str | None
    lang: Lang
    source: Lang | None


def audit(
    kb: KnowledgeBase,
    quotes: PathLike,
    *,
    sessions: PathLike | None = None,
    requests: PathLike | None = None,
    assigned: PathLike | None = None,
    unusual: PathLike | None = None,
    history: PathLike | None = None,
    out: PathLike | None = None,
    unjudged: PathLike | None = None,
    results: PathLike | None = None,
    report: PathLike | None = None,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, str] | None = None,
    topic: str | None = None,
    timezone: str | None = None,
    dates: Order | None = None,
    encoding: str | None = None,
    lang: Lang = "en",
    source: Lang | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Judge every quote in a log and, given `sessions`, each class's month.

    The arguments are the options of `hkrules audit`: `columns` is `--map`, and `constants` is `--set`. `progress` is
    told the name of each stage and the share of it that is done, from another thread. Bad input raises `HkrulesError`.
    """
    if lang not in LANGS or source not in (None, *LANGS):
        raise BadInput(f"a language is en or zh, not {source if lang in LANGS else lang!r}")
    files = _paths(sessions=sessions, requests=requests, assigned=assigned, unusual=unusual, history=history)
    if files and not (sessions and (requests or assigned)):
        raise BadInput("the monthly measures need --sessions, with --requests or --assigned or both")
    job = _Job(
        kb,
        Path(quotes).expanduser(),
        files,
        _paths(out=out, unjudged=unjudged, results=results, report=report),
        _by_name(columns, [*log.COLUMNS, *(name for names in SCHEDULE_COLUMNS.values() for name in names)], "map"),
        _by_name(constants, log.COLUMNS, "set"),
        *(topic, timezone, dates, encoding, lang, source),
    )
    check_destinations(job.outputs, [job.quotes, *files.values()], kb.path)
    with localcontext(EXACT):
        return _attempt(job, progress, direct=True)


def _paths(**given: PathLike | None) -> dict[str, Path]:
    return {option: Path(path).expanduser() for option, path in given.items() if path}


def _by_name(pairs: Mapping[str, str] | None, known: list[str], option: str) -> dict[str, str]:
    names = {squeezed(name): name for name in known}
    for name in pairs or ():
        if squeezed(name) not in names:
            raise BadInput(
                f"--{option} has no column {name[:60]!r}, which goes before the =; {nearest(name, names.values())}"
            )
    return {names[squeezed(name)]: value for name, value in (pairs or {}).items()}


def _attempt(job: _Job, progress: Progress | None, direct: bool) -> Audit:
    with started(progress) as engine:
        table = open_table(engine, job.quotes, Names(log.COLUMNS, job.columns), job.lang, job.encoding, direct=direct)
        try:
            return _audit(job, engine, table)
        except (duckdb.InvalidInputException, duckdb.IOException, duckdb.OutOfMemoryException) as error:
            if not table.direct:
                cause = str(error).partition("\n")[0]
                raise UnreadableFile(f"{job.quotes} could not be audited: {cause}") from None
    return _attempt(job, progress, direct=False)


def _audit(job: _Job, engine: Engine, table: Table) -> Audit:
    clock = Clock(engine, job.timezone, job.dates)
    schedule = Schedule(engine, job.files, job.columns, clock, job.lang, job.encoding) if job.files else None
    tables = [table, *(schedule.tables.values() if schedule else ())]
    _check_mapped(job.columns, tables)
    log.add_constants(table, job.constants)
    rulebook = Rulebook(job.kb, log.topic_of(table, job.topic), job.lang, job.source)
    rulebook.topic.parse({name: value for name, value in job.constants.items() if name in rulebook.topic.inputs})
    _prepare(engine, table, rulebook, clock, schedule)

    result = Audit(printable(job.quotes), rulebook.topic.name)
    result.restatement = any(book.document.restatement for book in rulebook.books)
    result.not_covered = left_out(rulebook)
    judge = Judge(engine, rulebook, table)
    judge.judge(result)
    notes = [note for one in tables for note in one.notes] + [_NO_ROWS(table.path.name)] * (not result.quotes)
    if schedule:
        notes += measure_months(judge, schedule, result)
    result.notes = [printable(note.render(job.lang)) for note in notes]
    said = {caveat.text for caveat in result.warnings}
    result.warnings += [Caveat(text, 0) for text in rulebook.warnings if text not in said]
    _write(job.outputs, judge, result)
    return result


def _check_mapped(columns: dict[str, str], tables: list[Table]) -> None:
    """A name that was mapped to nothing would leave its input blank, and a blank bid changes the verdict."""
    headers = [header for table in tables for header in table.headers]
    for name, header in columns.items():
        if squeezed(header) not in map(squeezed, headers):
            raise BadInput(
                f"--map {name}={header}: there is no such column; the columns are {', '.join(headers)[:300]}"
            )


def _prepare(engine: Engine, table: Table, rulebook: Rulebook, clock: Clock, schedule: Schedule | None) -> None:
    log.prepare(engine, table, rulebook.topic, clock)
    if schedule:
        table.require("time", "class", "series")
        if not {"hold_seconds", "display_seconds"} & table.columns.keys():
            table.require("end_time")
    if (wanted := log.wanted_from_times(table, rulebook.topic, bool(schedule))) or schedule:
        log.add_times(table, clock)
        log.derive(table, wanted, first_opens(schedule) if schedule else {})


def _write(outputs: dict[str, Path], judge: Judge, result: Audit) -> None:
    listings = {"out": "breach", "unjudged": "unjudged"}
    wanted = [verdict for option, verdict in listings.items() if {option, "results"} & outputs.keys()]
    if wanted or "report" in outputs:
        gather(judge, result, wanted if "report" not in outputs else list(listings.values()))
    drafts = {}
    for option, path in outputs.items():
        if option in listings:
            drafts[path] = write_listing(judge, result, listings[option], path.suffix.lower())
        elif option == "results":
            drafts[path] = write_results(judge, result)
        else:
            from hkrules.audit.report import write_report

            drafts[path] = write_report(judge, result)
    for path, draft in drafts.items():
        deliver(draft, path)
