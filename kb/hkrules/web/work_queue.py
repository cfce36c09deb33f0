"""Long work, one job at a time in each lane. Jobs are on disk, so a restart takes up those that were cut short."""

import shutil
import threading
from contextlib import suppress

from hkrules.errors import HkrulesError
from hkrules.store.desk import Desk
from hkrules.web.apart import run_apart
from hkrules.web.jobs import do_job

ARRIVING = "arriving-"
"""How the folder of an upload that is still arriving is named."""
_LANES = ("kind != 'audit'", "kind = 'audit'")
"""A long audit does not keep the library waiting."""


class WorkQueue:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._lock = threading.Lock()
        self._threads: dict[str, threading.Thread] = {}

    def resume(self) -> None:
        """At the server's start: take up the jobs, and clear the half-sent uploads, that the last one left."""
        for folder in self._desk.folder.glob(f"{ARRIVING}*"):
            shutil.rmtree(folder, ignore_errors=True)
        if self._desk.jobs("state = 'running'"):
            self._desk.write("UPDATE jobs SET state = 'queued' WHERE state = 'running'")
        self.wake()

    def wake(self) -> None:
        """Call it after queueing a job."""
        with self._lock:
            for lane in _LANES:
                if lane not in self._threads:
                    self._threads[lane] = threading.Thread(target=self._work, args=[lane], daemon=True)
                    self._threads[lane].start()

    def wait(self) -> None:
        """Until nothing is left to do."""
        for thread in list(self._threads.values()):
            thread.join()

    def _work(self, lane: str) -> None:
        while (id := self._next(lane)) is not None:
            try:
                run_apart(do_job, self._desk.db, id)
            except (HkrulesError, OSError) as error:
                with suppress(HkrulesError):  # On a full disk it stays running, and a restart takes it up.
                    self._desk.update_job(id, state="failed", error=str(error))

    def _next(self, lane: str) -> int | None:
        with self._lock:
            with suppress(HkrulesError):
                if waiting := self._desk.jobs(f"state = 'queued' AND {lane}"):
                    self._desk.update_job(waiting[-1].id, state="running", stage="", share=0, error="")
                    return waiting[-1].id
            del self._threads[lane]
            return None
