"""A knowledge base that release 0.1.0 wrote still works, whatever format it is migrated to."""

import hashlib
import re
import sqlite3
from contextlib import closing

import pytest

import hkrules
from hkrules.review import decide
from released import format_1
from released.format_1 import ACCEPTED, COMMENTED, DECISIONS, DISMISSED, DURING_EDITION, EDITION, NOTES, USERS_OBJECTS

ENGLISH_ONLY = ["hkfe-hscei-options", "hkfe-hsi-options", "hkfe-procedures", "hkfe-rules", "options-appb", "seoch-sch2"]


def rows(db, sql):
    with closing(sqlite3.connect(db)) as connection:
        return connection.execute(sql).fetchall()


@pytest.fixture
def untouched(tmp_path):
    return format_1.unpack(tmp_path)


@pytest.fixture(scope="module", params=["opened", "rebuilt"])
def db(request, tmp_path_factory):
    """What holds once the file has been opened must also hold after a build over it."""
    db = format_1.unpack(tmp_path_factory.mktemp(request.param))
    if request.param == "rebuilt":
        hkrules.build(None, db)
    else:
        hkrules.KnowledgeBase(db).close()
    return db


@pytest.fixture(scope="module")
def kb(db):
    with hkrules.KnowledgeBase(db) as kb:
        yield kb


def test_the_fixture_is_the_file_that_the_release_wrote(untouched):
    assert rows(untouched, "SELECT * FROM pragma_application_id, pragma_user_version") == [(0x484B524C, 1)]
    assert hashlib.sha256(untouched.read_bytes()).hexdigest()[:16] == "1fcd47e65e0d68d3"


def test_the_fixture_names_no_machine(untouched):
    paths = [path for (path,) in rows(untouched, "SELECT path FROM files")]
    assert len(paths) == 10
    assert [path for path in paths if not re.fullmatch(r"[\w.-]+", path)] == []
    folders = rb"/(?:home|Users|root|tmp|var|usr|opt|mnt|work)/|[A-Z]:\\\w|site-packages|hkrules_corpus|corpus/"
    assert re.findall(folders, untouched.read_bytes()) == []
    assert rows(untouched, "PRAGMA freelist_count") == [(0,)]


def test_it_is_whole(db, kb):
    assert rows(db, "PRAGMA integrity_check") == [("ok",)]
    assert rows(db, "PRAGMA foreign_key_check") == []
    assert [edition.to_dict()["edition"] for edition in kb.editions()] == [EDITION, ""]
    expected = {(id, "en") for id in ENGLISH_ONLY} | {("otr-sch2", "en"), ("otr-sch2", "zh")}
    assert {(entry.id, entry.lang) for entry in kb.documents()} == expected
    assert {(text.id, text.lang) for text in kb.texts() if text.clauses} == expected


@pytest.mark.parametrize("view", ["thresholds", "obligations_register", "side_by_side", "coverage"])
def test_its_views_cover_both_editions(db, view):
    assert rows(db, f"SELECT DISTINCT edition FROM {view} ORDER BY 1") == [("",), (EDITION,)]


@pytest.mark.parametrize(
    ("topic", "inputs", "value", "citation"),
    [
        ("stock-option-size", {"level": 1}, "30", "otr-sch2:4"),
        ("stock-option-size", {"level": 2, "source": "zh"}, "15", "otr-sch2:4"),
        ("strike-interval", {"group": "A", "strike": "35"}, "2", "options-appb:B5"),
        ("stock-option-series", {"cycle": "monthly"}, "50", "otr-sch2:6"),
    ],
)
def test_it_answers(kb, topic, inputs, value, citation):
    answer = kb.evaluate(topic, **inputs)
    assert (answer.status, answer.value, answer.citations[0]) == ("answered", value, citation)


def test_it_answers_every_topic_as_a_new_build_does(kb, bundled, db, run):
    topics = run("topics", "--json", "--db", db).json()["topics"]
    assert topics
    for topic in topics:
        old, new = (one.evaluate(topic["name"], **topic["example"]) for one in (kb, bundled))
        assert (old.status, old.value) == (new.status, new.value), topic["name"]


def test_it_answers_a_question(kb):
    answer = kb.ask("How wide can I quote a spot month HSI option bid at 520?")
    assert (answer.topic, answer.status) == ("index-option-spread", "answered")


@pytest.mark.parametrize("source", ["en", "zh"])
def test_as_of_picks_the_dated_edition(db, run, source):
    options = "--as-of", DURING_EDITION, "--source", source, "--json", "--db", db
    assert run("eval", "stock-option-size", "level=1", *options).json()["value"] == "25"
    assert "25" in run("show", "otr-sch2:4", *options).json()["versions"][source]["text"]


def test_nothing_is_in_force_before_the_dated_edition(db):
    with pytest.raises(hkrules.NotFound, match=EDITION):
        hkrules.KnowledgeBase(db, as_of="2023-12-31")


@pytest.mark.parametrize(("words", "lang"), [("quote contracts liquidity", "en"), ("張合約", "zh")])
def test_it_is_searched(kb, words, lang):
    assert ("otr-sch2:4", lang) in [(hit.citation, hit.lang) for hit in kb.search(words)]


def test_it_defines_a_term(kb):
    meanings = {sense.citation: sense.meaning for sense in kb.define("Market Maker")}
    assert "approved under Rule 11A01" in meanings["hkfe-rules:101"]


def test_it_shows_a_clause_and_its_links(kb):
    versions = kb.clause("otr-sch2:4").versions
    assert "at least 30 contracts" in versions["en"].text
    assert "至少 30 張合約" in versions["zh"].text
    assert "hkfe-rules:101" in [link["citation"] for link in kb.clause("hkfe-rules:11A01").to_dict()["cited_by"]]


def test_its_decisions_are_all_there(kb):
    assert [(d.finding, d.action, d.who, d.comment) for d in kb.decisions()] == DECISIONS


@pytest.mark.parametrize(
    ("id", "kind", "citation", "state"),
    [
        (ACCEPTED, "missing-row", "otr-sch2:3", "accepted"),
        (DISMISSED, "missing-row", "otr-sch2:3", "dismissed"),
        (COMMENTED, "band-overlap", "options-appb:B5", "open"),
    ],
)
def test_decisions_stay_with_their_findings(kb, id, kind, citation, state):
    finding = kb.finding(id)
    assert (finding.kind, finding.citation, finding.state) == (kind, citation, state)
    assert [(id, d.action, d.who, d.comment) for d in finding.history] == [d for d in DECISIONS if d[0] == id]


def test_no_other_finding_takes_a_decision(kb):
    assert {finding.id for finding in kb.findings() if finding.history} == {ACCEPTED, DISMISSED, COMMENTED}


def test_decisions_cannot_be_removed(db):
    with pytest.raises(sqlite3.IntegrityError):
        rows(db, "DELETE FROM review_decisions")


def test_the_users_objects_are_kept(db):
    held = dict(rows(db, "SELECT name, sql FROM sqlite_master"))
    assert {name: held.get(name) for name in USERS_OBJECTS} == USERS_OBJECTS
    assert rows(db, "SELECT * FROM desk_notes ORDER BY rowid") == NOTES
    noted = rows(db, "SELECT edition, lang FROM noted_clauses WHERE desk = 'options desk' ORDER BY 1, 2")
    assert noted == [("", "en"), ("", "zh"), (EDITION, "en"), (EDITION, "zh")]


def test_a_new_decision_joins_the_old_history(untouched):
    with hkrules.KnowledgeBase(untouched) as kb:
        [finding] = decide(kb, "reopen", DISMISSED, who="reviewer")
    assert (finding.state, [decision.action for decision in finding.history]) == ("reopened", ["dismiss", "reopen"])
