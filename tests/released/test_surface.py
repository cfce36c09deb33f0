"""Everything that was released is still there. Additions are always allowed."""

import pytest

import hkrules
from released import format_1, surface
from released.surface import lost

RELEASED = surface.recorded()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return surface.site(tmp_path_factory.mktemp("site"))


def test_commands_keep_their_arguments_and_flags():
    assert lost(RELEASED["commands"], surface.commands()) == {}


def test_topics_keep_their_inputs(bundled_db):
    assert lost(RELEASED["topics"], surface.topics(bundled_db)) == {}


def test_commands_keep_their_json_fields(bundled_db, tmp_path):
    assert lost(RELEASED["command-fields"], surface.command_fields(bundled_db, tmp_path)) == {}


def test_every_command_with_json_has_its_fields_recorded():
    with_json = {name.removeprefix("hkrules ") for name, facts in RELEASED["commands"].items() if "--json" in facts}
    assert with_json - {name.partition(" (")[0] for name in RELEASED["command-fields"]} == set()


@pytest.mark.parametrize(
    ("format", "mark"),
    [
        ("html", b"<html"),
        ("xlsx", b"xl/workbook.xml"),
        ("csv", b"severity"),
        ("tmx", b"<tmx"),
        ("tbx", b"<termEntry"),
        ("akn", b"<akomaNtoso"),
    ],
)
def test_export_keeps_its_formats(bundled_db, tmp_path, run, format, mark):
    options = "--document", "otr-sch2", "-o", tmp_path / "export", "--db", bundled_db
    assert run("export", format, *options, *(["--source", "en"] if format == "akn" else [])).code == 0
    assert mark in (tmp_path / "export").read_bytes()


@pytest.mark.parametrize("section", ["routes", "api-arguments", "api-fields", "columns"])
def test_the_site_keeps_what_it_offered(site, section):
    assert lost(RELEASED[section], site[section]) == {}


def test_a_new_knowledge_base_has_the_released_columns(bundled_db):
    # The first decision makes the table of decisions.
    built = {name: columns for name, columns in RELEASED["tables"].items() if name != "review_decisions"}
    assert lost(built, surface.tables(bundled_db)) == {}


def test_a_released_knowledge_base_keeps_its_columns_when_opened(tmp_path):
    db = format_1.unpack(tmp_path)
    hkrules.KnowledgeBase(db).close()
    assert lost(RELEASED["tables"], surface.tables(db)) == {}


def test_audit_results_keep_their_columns(tmp_path):
    assert lost(RELEASED["audit-tables"], surface.tables(surface.audit_results(tmp_path))) == {}


def test_functions_keep_their_parameters():
    assert lost(RELEASED["signatures"], surface.signatures()) == {}


def test_a_loss_is_seen_and_an_addition_is_not():
    released = surface.fields({"hits": [{"text": "", "score": 1}], "query": {"words": ""}})
    now = surface.fields({"hits": [{"text": "", "rank": 1}], "query": "", "more": False})
    assert lost(released, now) == {".hits[]": ["score"], ".query": ["words"]}


@pytest.mark.parametrize(
    ("now", "breaks"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: None, False),
        (lambda a, b=1, c=2: None, False),
        (lambda a, d=3, b=1, *, c=2: None, True),
        (lambda a, b=0, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, /, b=1, *, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, True),
        (lambda x, b=1, *, c=2: None, True),
    ],
)
def test_a_signature_may_change_only_so_that_old_calls_work(now, breaks):
    released = surface.parameters(lambda a, b=1, *, c=2: None)
    assert bool(lost({"f": released}, {"f": surface.parameters(now)})) == breaks
