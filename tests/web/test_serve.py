"""`hkrules serve`, as a process on loopback."""

import shutil
import signal
import socket

import httpx
import pytest

from browsing import serving
from samples import write_ferry


def get(url):
    return httpx.get(url, trust_env=False, timeout=30)


def test_it_builds_when_needed_keeps_what_was_built_and_stops_cleanly(tmp_path):
    folder, db = write_ferry(tmp_path / "in"), tmp_path / "k.db"
    for paths, stop, builds in (([folder], signal.SIGINT, True), ([folder], signal.SIGTERM, False), ([], 15, False)):
        with serving(*paths, "--db", db) as server:
            assert server.address.startswith("http://127.0.0.1:")
            assert ("Built" in server.printed) == builds
            assert "lifejackets" in get(f"{server.address}/clause/ferry:2").text
            assert get(server.sign_in).status_code == 302
            server.process.send_signal(stop)
            assert server.process.wait(15) == 0
            [later] = server.process.stdout.read().splitlines()
            assert later.startswith("Sign in")


def test_with_no_knowledge_base_it_serves_the_bundled_corpus(tmp_path):
    opener = {"BROWSER": f"{shutil.which('echo')} opened %s"}
    with serving("--db", tmp_path / "new" / "k.db", "--open", env=opener) as server:
        assert "restatement, not the official text" in server.printed
        assert server.process.stdout.readline().split() == ["opened", server.sign_in]
        assert get(f"{server.address}/api/eval/stock-option-size?level=1").json()["status"] == "answered"


def test_a_busy_port_is_reported_before_any_build(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = run("serve", "--port", port, "--db", tmp_path / "k.db")
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert f"port {port} is in use" in ran.err
    assert not (tmp_path / "k.db").exists()


@pytest.mark.parametrize(("option", "cause"), [("--audit", "not a SQLite file"), ("--db", "not an hkrules knowledge")])
def test_a_file_of_another_kind_is_refused_and_left_alone(run, tmp_path, ferry_db, option, cause):
    notes = tmp_path / "notes.txt"
    notes.write_text("Some notes of mine. " * 20)
    ran = run("serve", "--port", 0, "--db", ferry_db, option, notes)
    assert ran.code == 2
    assert cause in ran.err
    assert notes.read_text() == "Some notes of mine. " * 20
