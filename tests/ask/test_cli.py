"""`hkrules ask`, in a pipe and on a terminal."""

import os
import shlex
import subprocess
import sys

import pytest

NO_BID = "widest spread for spot month HSCEI options"


def test_json_has_what_was_understood(run, bundled_db):
    reply = run("ask", "L3", "min", "size", "--json", "--db", bundled_db).json()
    assert (reply["value"], reply["understood"]["inputs"]) == ("15", {"level": "3"})


def test_passages_are_printed(run, bundled_db):
    ran = run("ask", "Is there an appeal against a rejected application?", "--db", bundled_db)
    assert ran.code == 0
    assert "hkfe-rules:11A05\nThere is no appeal" in ran.out


def test_a_pipe_gets_the_line_to_complete(run, bundled_db):
    line = run("ask", NO_BID, "--db", bundled_db).out.splitlines()[-1]
    assert run(*shlex.split(line.replace("bid=", "bid=520"))[1:], "--json").json()["value"] == "52"


def test_an_empty_question_is_bad_input(run, bundled_db):
    assert run("ask", " ", "--db", bundled_db)[::2] == (2, "hkrules: give a question to ask\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("question", "typed", "expected"),
    [
        (NO_BID, "lots\n520\n", ["bid must be a number", "allowed is 52 points"]),
        ("smallest quote size?", "1\n2\n", ["Which one", "at least 15 contracts"]),
        (NO_BID, "\n", ["hkrules eval index-option-spread"]),
    ],
)
def test_a_terminal_is_asked_for_what_is_missing(bundled_db, question, typed, expected):
    ours, theirs = os.openpty()
    command = [sys.executable, "-c", "from hkrules.cli import main; main()", "ask", question, "--db", str(bundled_db)]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        os.write(ours, typed.encode() + b"\x04")
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:  # how Linux says that the other end has closed
            pass
    os.close(ours)
    assert process.returncode == 0
    assert all(words in shown.decode() for words in expected)
