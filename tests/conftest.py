"""Knowledge bases built once a session, and the command line run in process."""

import io
import json
import sys
from typing import NamedTuple

import pytest

import hkrules
from hkrules.cli import main
from samples import write_ferry
from support import OFFICIAL, needs_shared


@pytest.fixture(scope="session", autouse=True)
def data_home(tmp_path_factory):
    """Keeps every test, and any process that it starts, away from the user's own knowledge base."""
    home = tmp_path_factory.mktemp("data-home")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("HKRULES_DB", raising=False)
        patch.setenv("XDG_DATA_HOME", str(home))
        patch.setenv("COLUMNS", "120")
        # macOS and Windows pay no heed to XDG_DATA_HOME.
        patch.setattr("platformdirs.user_data_path", lambda name, **_: home / name)
        yield home


@pytest.fixture(scope="session")
def bundled_db(tmp_path_factory):
    """Shared by the session: copy it before writing to it."""
    return hkrules.build(None, tmp_path_factory.mktemp("bundled") / "rules.db").db


@pytest.fixture(scope="session")
def bundled(bundled_db):
    with hkrules.KnowledgeBase(bundled_db) as kb:
        yield kb


@pytest.fixture(scope="session")
def official_db(tmp_path_factory):
    if not OFFICIAL.is_dir():
        pytest.skip(needs_shared.kwargs["reason"])
    return hkrules.build(OFFICIAL, tmp_path_factory.mktemp("official") / "rules.db").db


@pytest.fixture(scope="session")
def official(official_db):
    with hkrules.KnowledgeBase(official_db) as kb:
        yield kb


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, monkeypatch):
    """`run("show", "otr-sch2:4", "--db", db)` gives the exit code, standard output and standard error."""

    def run(*args, stdin=None):
        data = stdin.encode() if isinstance(stdin, str) else stdin or b""
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
        capsys.readouterr()
        code = main([str(arg) for arg in args])
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def ferry_db(tmp_path_factory):
    """The rulebook in `samples`, in both languages."""
    folder = write_ferry(tmp_path_factory.mktemp("ferry"))
    return hkrules.build(folder, folder / "rules.db").db


@pytest.fixture(scope="session")
def ferry(ferry_db):
    with hkrules.KnowledgeBase(ferry_db) as kb:
        yield kb
