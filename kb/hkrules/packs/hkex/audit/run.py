"""One audit, from the files in to the files out."""

from collections.abc import Mapping
from decimal import localcontext
from pathlib import Path

import duckdb

from hkrules.audit.destinations import check_destinations, deliver
from hkrules.audit.headers import Names, squeezed
from hkrules.audit.input_table import Table, open_table
from hkrules.audit.job import Job
from hkrules.audit.moments import Clock
from hkrules.audit.result import Audit, Caveat
from hkrules.audit.scratch_database import Engine, started
from hkrules.building.input_files import printable
from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate.arithmetic import EXACT
from hkrules.evaluate.inputs import nearest
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit import log
from hkrules.packs.hkex.audit.hours import first_opens
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.listings import gather, write_listing
from hkrules.packs.hkex.audit.months import measure_months
from hkrules.packs.hkex.audit.results_file import write_results
from hkrules.packs.hkex.audit.rulebook import Rulebook
from hkrules.packs.hkex.audit.schedule import COLUMNS as SCHEDULE_COLUMNS
from hkrules.packs.hkex.audit.schedule import Schedule
from hkrules.packs.hkex.audit.standing import left_out

_NO_ROWS = Text("{} has a header but no quotes.", "{} 只有標題列，沒有報價。")


def run_audit(job: Job) -> Audit:
    if job.files and not ("sessions" in job.files and job.files.keys() & {"requests", "assigned"}):
        raise BadInput("the monthly measures need --sessions, with --requests or --assigned or both")
    beside = [name for names in SCHEDULE_COLUMNS.values() for name in names]
    job.columns = _by_name(job.columns, [*log.COLUMNS, *beside], "map")
    job.constants = _by_name(job.constants, log.COLUMNS, "set")
    check_destinations(job.outputs, [job.quotes, *job.files.values()], job.kb.path)
    with localcontext(EXACT):
        return _attempt(job, direct=True)


def _by_name(pairs: Mapping[str, str] | None, known: list[str], option: str) -> dict[str, str]:
    names = {squeezed(name): name for name in known}
    for name in pairs or ():
        if squeezed(name) not in names:
            raise BadInput(
                f"--{option} has no column {name[:60]!r}, which goes before the =; {nearest(name, names.values())}"
            )
    return {names[squeezed(name)]: value for name, value in (pairs or {}).items()}


def _attempt(job: Job, direct: bool) -> Audit:
    with started(job.progress) as engine:
        table = open_table(engine, job.quotes, Names(log.COLUMNS, job.columns), job.lang, job.encoding, direct=direct)
        try:
            return _audit(job, engine, table)
        except (duckdb.InvalidInputException, duckdb.IOException, duckdb.OutOfMemoryException) as error:
            if not table.direct:
                cause = str(error).partition("\n")[0]
                raise UnreadableFile(f"{job.quotes} could not be audited: {cause}") from None
    return _attempt(job, direct=False)


def _audit(job: Job, engine: Engine, table: Table) -> Audit:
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
            from hkrules.packs.hkex.audit.html_report import write_report

            drafts[path] = write_report(judge, result)
    for path, draft in drafts.items():
        deliver(draft, path)
