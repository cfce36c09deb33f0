"""Run a function in a process of its own, so that it cannot hold the interpreter that answers requests."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from hkrules.errors import HkrulesError

T = TypeVar("T")


def run_apart(function: Callable[..., T], *arguments: Any) -> T:
    """Its result, or an `HkrulesError` that names the cause. The process ends if the server does."""
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True) as process:
        assert process.stdin
        assert process.stdout
        pickle.dump((function, arguments), process.stdin)
        process.stdin.flush()
        reply = process.stdout.read()
        process.wait()
    if not reply:
        raise HkrulesError("the work was stopped before it finished; the server's output may say why")
    result = pickle.loads(reply)
    if isinstance(result, HkrulesError):
        raise result
    return cast(T, result)


def _end_with_server() -> None:
    os.read(0, 1)
    os._exit(1)


def _serve() -> None:
    function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_server, daemon=True).start()
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        result = function(*arguments)
    except HkrulesError as error:
        result = HkrulesError(str(error))
    except OSError as error:
        result = HkrulesError(f"a file could not be read or written: {error.strerror or error}")
    pickle.dump(result, replies)


if __name__ == "__main__":
    _serve()
