"""One audit, from the files in to the files out."""

from collections.abc import Mapping, Sequence
from decimal import localcontext
from pathlib import Path

import duckdb

from hkrules.audit.daily_files import find_files, joined, short_names
from hkrules.audit.destinations import check_destinations, deliver
from hkrules.audit.headers import Names, by_name, squeezed
from hkrules.audit.input_table import Table, headers_of, open_table
from hkrules.audit.job import Job
from hkrules.audit.moments import Clock
from hkrules.audit.result import Audit, Caveat
from hkrules.audit.scratch_database import Engine, printable, started
from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate.arithmetic import EXACT
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit import log
from hkrules.packs.hkex.audit.closures import trading_sessions
from hkrules.packs.hkex.audit.hours import Hours
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.listings import gather, is_listing, write_listing
from hkrules.packs.hkex.audit.months import measure_months
from hkrules.packs.hkex.audit.results_file import write_results
from hkrules.packs.hkex.audit.rulebook import Rulebook
from hkrules.packs.hkex.audit.schedule import COLUMNS as SCHEDULE_COLUMNS
from hkrules.packs.hkex.audit.schedule import Schedule
from hkrules.packs.hkex.audit.standing import left_out
from hkrules.packs.hkex.audit.timetable import Timetable

COLUMNS: Mapping[str, Sequence[str]] = {"quotes": log.COLUMNS, **SCHEDULE_COLUMNS}

_NO_ROWS = Text(
    "{} has a header but no quotes, so nothing was judged.", "{} 只有標題列，沒有報價，故未有作出任何判斷。"
)
_NONE_JUDGED = Text("None of the quotes in {} could be judged. {}", "{} 中沒有任何報價可供判斷。{}")
_OWN_OUTPUT = Text("{} is a listing that an audit wrote, and is left out.", "{} 是審核所輸出的清單，故不予計算。")


def run_audit(job: Job) -> Audit:
    if job.files and "sessions" not in job.files:
        raise BadInput("the monthly measures need --sessions, with --requests or --assigned or both")
    if job.files.keys() & {"unusual", "history"} and not job.files.keys() & {"requests", "assigned"}:
        raise BadInput("--unusual and --history are for the monthly measures, which need --requests or --assigned")
    job.columns = by_name(job.columns, [name for names in COLUMNS.values() for name in names], "map")
    job.constants = by_name(job.constants, log.COLUMNS, "set")
    found: list[Text] = []
    job.files = {kind: find_files(paths, found) for kind, paths in job.files.items()}
    files = find_files(job.quotes, found, [path for paths in job.files.values() for path in paths])
    with localcontext(EXACT):
        return _attempt(job, files, found, direct=True)


def _attempt(job: Job, files: list[Path], found: list[Text], direct: bool) -> Audit:
    """`found` has the notes on how the files were found."""
    with started(job.progress) as engine:
        notes = list(found)
        parts = _open(job, engine, files, notes, direct)
        try:
            return _audit(job, engine, parts, notes)
        except (duckdb.InvalidInputException, duckdb.IOException, duckdb.OutOfMemoryException) as error:
            if not any(part.direct for part in parts):
                cause = str(error).partition("\n")[0]
                raise UnreadableFile(f"{_name(job)} could not be audited: {cause}") from None
    return _attempt(job, files, found, direct=False)


def _name(job: Job) -> Path:
    """What was given, or the folder that holds it all."""
    first = job.quotes[0]
    return first if len(job.quotes) == 1 else first.absolute().parents[short_names(job.quotes)[0].count("/")]


def _open(job: Job, engine: Engine, files: list[Path], notes: list[Text], direct: bool) -> list[Table]:
    """An earlier audit's listing is passed over where it lies among the daily files, as its rows are theirs."""
    names = Names(log.COLUMNS, job.columns)
    listings = [
        path for path in files if files != job.quotes[:1] and is_listing(headers_of(engine, path, names, job.encoding))
    ]
    if listings != files:
        notes += [_OWN_OUTPUT(path.name) for path in listings]
        files = [path for path in files if path not in listings]
    check_destinations(job.outputs, [*files, *(path for paths in job.files.values() for path in paths)], job.kb.path)
    parts = []
    for done, path in enumerate(files):
        with engine.part_of("read", done, len(files)):
            parts.append(open_table(engine, path, names, job.lang, job.encoding, direct=direct))
    return parts


def _audit(job: Job, engine: Engine, parts: list[Table], notes: list[Text]) -> Audit:
    clock = Clock(engine, job.timezone, job.dates)
    schedule = Schedule(engine, job.files, job.columns, clock, job.lang, job.encoding) if job.files else None
    beside = [table for tables in schedule.tables.values() for table in tables] if schedule else []
    _check_mapped(job.columns, parts + beside)
    for part in parts:
        log.read_numbers(engine, part)
    table = joined(parts, _name(job))
    table.copy_if_small(engine)
    log.add_constants(table, job.constants)
    rulebook = Rulebook(job.kb, log.topic_of(parts if len(parts) > 1 else [], table, job.topic), job.lang, job.source)
    rulebook.topic.parse({name: value for name, value in job.constants.items() if name in rulebook.topic.inputs})
    log.prepare(engine, table, rulebook.topic, clock)
    is_dated = any(book.is_dated for book in rulebook.books)
    wanted = log.wanted_from_times(table, rulebook.topic, bool(schedule), is_dated)
    if schedule:
        hours = _hours(table, rulebook, schedule, notes)
        timetable = Timetable(hours)
        log.add_times(table, clock)
        timetable.add_to(table)
    elif wanted:
        log.add_times(table, clock)
    if wanted:
        log.derive(table, wanted)

    result = Audit(printable(_name(job)), rulebook.topic.name, files=list(map(printable, short_names(table.files))))
    result.restatement = any(book.document.restatement for book in rulebook.books)
    result.not_covered = left_out(rulebook)
    judge = Judge(engine, rulebook, table)
    judge.judge(result)
    notes += [note for one in (table, *beside) for note in one.notes]
    if schedule:
        notes += measure_months(judge, schedule, hours, timetable, result)
    if result.unjudged == result.quotes:
        why = next((reason.example or reason.reason for reason in result.reasons), None)
        nothing = _NONE_JUDGED(table.path.name, why) if why else _NO_ROWS(table.path.name)
        result.inconclusive = printable(nothing.render(job.lang))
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


def _hours(table: Table, rulebook: Rulebook, schedule: Schedule, notes: list[Text]) -> Hours:
    """The hours of obligation, once the log is seen to have the columns that they need."""
    table.require("time")
    if schedule.tables.keys() & {"requests", "assigned"}:
        table.require("class", "series")
        if not {"hold_seconds", "display_seconds"} & table.columns.keys():
            table.require("end_time")
    schedule.sessions = trading_sessions(schedule.sessions, notes)
    if not schedule.sessions:
        raise UnreadableFile(f"{schedule.tables['sessions'][0].path} lists only times at which the exchange is shut")
    return Hours(rulebook, schedule)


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
            from hkrules.packs.hkex.audit.html_report import write_report

            drafts[path] = write_report(judge, result)
    for path, draft in drafts.items():
        deliver(draft, path)
