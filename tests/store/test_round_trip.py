"""What is written is what is read back."""

import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest

from hkrules import KnowledgeBase
from hkrules.building.pipeline import read_documents
from hkrules.link.twins import Twin, align
from hkrules.model import rules
from hkrules.model.condition import All, AnyOf, Compare, Is, Not
from hkrules.model.limit import Limit
from hkrules.model.meaning import Definition, Obligation, Quantity, Reference, TermUse
from hkrules.model.rules import Band, Operation, Rule
from hkrules.model.statement import Statement
from hkrules.model.text import Cell, Clause, Document, Repair, Row, Source, Table
from hkrules.model.words import Words
from hkrules.store.catalogue import Edition, InputFile
from hkrules.store.json_forms import clause_to_dict
from hkrules.store.writer import Writer
from samples import query
from support import OFFICIAL


def full_statement(formula):
    def words(text):
        return Words(text, (0, len(text)), 1)

    long_boat = Compare(words("over 6 metres"), "length", ">", Decimal("6.0"), "metre")
    scope = All((long_boat, AnyOf((Is(words("by day"), "time", "day"), Not(words("at anchor"))))))
    limit = Limit("requirement", Words("0.1 oars", (12, 20), 1), formula, ">", "oar", words("oars"), "oars")
    limit.per, limit.event, limit.when = words("seat"), words("sailing"), words("in winter")
    limit.before_event = limit.counts_event_day = True
    limit.terms, limit.caveats, limit.figure = {"bid": words("the bid")}, (words("or as allowed"),), Decimal("0")
    doubtful = Limit("amount", words("a fee"), Decimal("5"), doubt="bound")
    return Statement(
        *("duty", (0, 20), "must-not", words("carry"), words("Boats"), words("hulls"), [words("carry"), words("oars")]),
        *([words("at sea"), scope], [words("in port")], [limit, doubtful], [words("rule 6")], [words("rule 8")]),
        inherited_from=0,
        joiner="or",
        discretion="the master",
    )


def full_document(lang):
    """Every field of the model, with a value that is not its default."""
    formula = Operation("min", Operation("*", Decimal("0.10"), "bid"), Decimal("0"))
    group = Cell("A", (4, 5))
    table = Table(
        header=[Cell("x", (0, 1)), Cell("y", (2, 3), unit="HKD")],
        rows=[
            Row(
                [Cell("1", (6, 7), band=Band(Decimal("0"), None, False)), Cell("2", (8, 9), formula, None, "point")],
                group,
            ),
            Row([Cell("3", (6, 7), band=Band(None, Decimal("2.50"), True, False)), Cell("", (9, 9), damaged=True)]),
        ],
        spanner=Cell("x", (0, 1)),
    )
    when = (rules.Test("level", (Decimal("1"),)), rules.Test("etf", (True,)), rules.Test("bid", Band(Decimal(0), None)))
    clause = Clause(1, 0, "clause", "7(a)", "Boats carry 0.1 oars", "(a)", anchors=[(0, 10), (6, 40)])
    figure = Decimal("0.100000000000000000000001"), "oar", ">=", (12, 20)
    clause.quantities = [Quantity(*figure, "oars", Decimal("6"), "requirement", "seat", "sailing")]
    clause.statements = [full_statement(formula), Statement("unread", (0, 5), unread=[Words("Boats", (0, 5), 1)])]
    clause.stray_numbers = [(12, 15)]
    clause.obligations = [
        Obligation("Boats", "must-not", "carry", (0, 20), (6, 11), ["at sea", "by day"], ["in port"], "the master"),
        Obligation("", "may", "", (0, 5)),
    ]
    clause.definitions = [Definition("Boats", "things that float", (0, 5), "船", ["7", "8"])]
    clause.references = [Reference("7", (0, 5), "Boat Rules", "overrides", "resolved", "boats:7")]
    clause.terms = [TermUse("Boats", (0, 5), "boats", 1)]
    clause.rules = [
        Rule("oars", (0, 20), "<=", formula, "oar", when, (("party", "crew"),), (1, 0), ("by day",)),
        Rule("bare", (0, 1)),
    ]
    clauses = [
        Clause(0, None, "clause", "7", "Equipment", "7.", titled=True),
        clause,
        Clause(2, 1, "table", "7(a)", "x\ty\nA\n1\t2", table=table),
    ]
    source = Source("boats.pdf", "x" * 60, "pdf", "big5", [Repair("encoding", "Read as Big5", (0, 0))])
    return Document("boats", lang, "Boat Rules", source, clauses, [Repair("join", "Joined", (3, 9), "xx")], True)


@pytest.fixture(scope="module")
def boats_db(tmp_path_factory):
    path = tmp_path_factory.mktemp("boats") / "rules.db"
    en, zh = full_document("en"), full_document("zh")
    with closing(sqlite3.connect(path)) as connection:
        writer = Writer(connection)
        files = [InputFile("en", documents=[en]), InputFile("zh", documents=[zh])]
        writer.add_edition(Edition("", "2020-01-01", "", False), files)
        writer.add_twins(
            en, zh, [Twin(0, None, []), Twin(None, 0, []), Twin(1, 1, []), Twin(2, 2, [(0, 0), (1, None)])]
        )
        writer.finish()
    return path


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_every_field_comes_back(boats_db, lang):
    with KnowledgeBase(boats_db) as kb:
        assert repr(kb.document("boats", lang)) == repr(full_document(lang))
        assert repr(kb.document("boats", lang).clauses[1].statements) == repr(full_document(lang).clauses[1].statements)


def test_a_statement_as_json():
    duty, unread = clause_to_dict(full_document("en").clauses[1])["statements"]
    assert (duty["actor"]["text"], duty["text"], unread["kind"]) == ("Boats", "Boats carry 0.1 oars", "unread")
    assert [part["test"] for part in duty["when"][1]["parts"]] == ["compare", "any"]
    limit = duty["limits"][0]
    assert (limit["bound"], limit["comparator"], limit["complies"]) == ("min(0.1 * bid, 0)", ">", "<=")
    assert (limit["from"]["text"], [each["executable"] for each in duty["limits"]]) == ("sailing", [True, False])


def test_twins_come_back_with_their_gaps(boats_db):
    with KnowledgeBase(boats_db) as kb:
        assert kb.twins("boats") == [(0, None, []), (None, 0, []), (1, 1, []), (2, 2, [(0, 0), (1, None)])]


@pytest.mark.parametrize(("fixture", "paths"), [("bundled", None), ("official", OFFICIAL)])
def test_whole_corpora_come_back(request, fixture, paths):
    kb = request.getfixturevalue(fixture)
    documents = {(document.id, document.lang): document for document in read_documents(paths)}
    assert [(entry.id, entry.lang) for entry in kb.documents()] == list(documents)
    for name, document in documents.items():
        assert list(map(repr, kb.document(*name).clauses)) == list(map(repr, document.clauses))
        assert [c.statements for c in kb.document(*name).clauses] == [c.statements for c in document.clauses]
        assert (kb.document(*name).source, kb.document(*name).repairs) == (document.source, document.repairs)
    assert kb.twins("otr-sch2") == align(documents["otr-sch2", "en"], documents["otr-sch2", "zh"])


@pytest.mark.parametrize(
    ("sql", "row"),
    [
        (
            "citation, comparator, value, unit FROM thresholds",
            ("boats:7(a)", ">=", "0.100000000000000000000001", "oar"),
        ),
        ("words, span_start, span_end, source_start, source_end FROM quantities", ("0.1 oars", 12, 20, 46, 54)),
        ("actor, conditions, exceptions FROM obligations_register", ("Boats", "at sea; by day", "in port")),
        ('limits, "from" FROM obligations_register', ("0.1 oars; a fee", "sailing")),
        (
            'role, per, "from", actor, exceptions, executable FROM thresholds',
            ("requirement", "seat", "sailing", "Boats", "in port", 1),
        ),
        ("conditions FROM thresholds", ("at sea; over 6 metres, by day; or at anchor; in winter",)),
        ("measures, stated, complies, bound, unit FROM limits", ("oars", ">", "<=", "min(0.1 * bid, 0)", "oar")),
        (
            "c.fact, c.comparator, c.value, g.test FROM conditions c JOIN conditions g ON g.id = c.group_id",
            ("length", ">", "6", "all"),
        ),
        ("citation, en_actor, zh_modality FROM duties_side_by_side", ("boats:7(a)", "Boats", "must-not")),
        ("notice FROM obligations_register", ("restatement, not the official text",)),
        (
            "row_heading, column_heading, formula_text FROM table_cells WHERE text = '2'",
            ("1", "y", "min(0.1 * bid, 0)"),
        ),
        ("coverage, stray_numbers FROM coverage", ("executable", '["0.1"]')),
        ("original, result FROM repairs WHERE kind = 'join'", ("xxxxxx", "xx")),
        ("en, zh FROM side_by_side", ("Equipment", None)),
    ],
)
def test_the_tables_read_well_in_sql(boats_db, sql, row):
    assert query(boats_db, f"SELECT {sql}")[0] == row


def test_every_foreign_key_holds(bundled_db):
    targets = query(bundled_db, "SELECT \"table\" FROM pragma_foreign_key_list('obligations') ORDER BY 1")
    assert targets == [("actors",), ("clauses",), ("statements",)]
    assert query(bundled_db, "PRAGMA foreign_key_check") == []
    assert query(bundled_db, "PRAGMA integrity_check") == [("ok",)]


def test_a_source_span_holds_the_words(ferry_db):
    rows = query(
        ferry_db,
        "SELECT q.words, substr(s.text, q.source_start + 1, q.source_end - q.source_start) FROM quantities q"
        " JOIN clauses c ON c.id = clause_id JOIN documents d ON d.id = document_id JOIN sources s ON s.id = source_id",
    )
    assert len(rows) >= 4
    assert all(words == in_source for words, in_source in rows)
