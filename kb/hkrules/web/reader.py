"""The reader: the list of documents, a document part by part, and a page for each clause."""

import re

from datasette import Response

from hkrules.errors import NotFound
from hkrules.store.lead_ins import lead_ins
from hkrules.web.change_pages import revisions
from hkrules.web.document_layout import Line, Volume, volume
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page
from hkrules.web.typesetting import Typesetter


def documents(visit: Visit) -> Response:
    return page(visit, "documents.html")


def read(visit: Visit) -> Response:
    book = volume(visit.snapshot, visit.path_args["id"], visit.source)
    part = visit.number("part", 1, len(book.parts)) - 1
    if at := re.fullmatch("(en|zh)-([0-9]{1,9})", visit.args.get("at", "")):
        part = book.part_of(book.index.get(("en" if at[1] == "en" else "zh", int(at[2])), 0))
    return page(
        visit,
        "reader.html",
        restated=visit.snapshot.restated([book.id]),
        book=book,
        setter=Typesetter(visit, book),
        part=part,
        lines=[book.lines[number] for number in book.parts[part]],
    )


def clause(visit: Visit) -> Response:
    typed = visit.path_args["citation"]
    if typed in visit.snapshot.documents:
        return Response.redirect(visit.reader_url(typed))
    provision = visit.kb.clause(typed, source=visit.source)
    id, _, label = provision.citation.partition(":")
    if not label:
        return Response.redirect(visit.reader_url(id))
    book = volume(visit.snapshot, id, visit.source)
    places = [(lang, clause.position) for lang, version in provision.versions.items() for clause in version.clauses]
    numbers = sorted({book.index[place] for place in places if place in book.index})
    if not numbers:
        raise NotFound(f"{provision.citation} is not in the loaded text")
    first = book.lines[numbers[0]]
    text = book.versions[first.lang]
    holders = sorted({held.position for held in (*text.lineage(first.first)[1:], *lead_ins(text, first.first))})
    return page(
        visit,
        "clause.html",
        restated=provision.restatement,
        provision=provision,
        label=label,
        book=book,
        setter=Typesetter(visit, book),
        holders=[book.lines[book.index[first.lang, position]] for position in holders],
        revisions=revisions(visit, provision.citation),
        lines=[book.lines[number] for number in numbers],
        before=_provision_in(book, range(numbers[0] - 1, -1, -1), first.level),
        after=_provision_in(book, range(numbers[-1] + 1, len(book.lines)), first.level),
    )


def _provision_in(book: Volume, numbers: range, level: int) -> Line | None:
    lines = (book.lines[number] for number in numbers)
    return next((line for line in lines if line.first.kind == "clause" and line.level <= level), None)
