"""The site for tests: in process through httpx, or as a real `hkrules serve` on loopback."""

import asyncio
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

import httpx
import lxml.html
import pytest

from hkrules.web.app import Site

FLAGS = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


class Client:
    """One person's browser, without the browser."""

    def __init__(self, db, audit=None, address="127.0.0.1"):
        """`address` is where the site is told that the requests come from; none leaves this process."""
        self.site, self.address = Site(db, audit), address
        self.cookies = httpx.Cookies()
        self._loop = asyncio.new_event_loop()
        self._app = self.site.app()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._loop.run_until_complete(self._loop.shutdown_default_executor())
        self._loop.close()

    def run(self, coroutine):
        return self._loop.run_until_complete(coroutine)

    async def send(self, method, path, **options):
        transport = httpx.ASGITransport(self._app, client=(self.address, 123))
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost", cookies=self.cookies) as client:
            response = await client.request(method, path, **options)
            self.cookies = client.cookies
        return response

    def get(self, path, headers=None, **params):
        return self.run(self.send("GET", path, params=params or None, headers=headers))

    def post(self, path, **options):
        return self.run(self.send("POST", path, **options))

    def page(self, path, status=200, **params):
        response = self.get(path, **params)
        assert response.status_code == status, response.text[-2000:]
        return parsed(response)

    def sign_in(self):
        """Returns the CSRF token."""
        assert self.get(self.site.sign_in_path).status_code == 302
        return self.page("/compare").xpath("//input[@name='csrftoken']/@value")[0]


def parsed(response):
    return lxml.html.fromstring(response.text)


def said(element):
    return " ".join(element.text_content().split())


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    names = os.environ.get("HKRULES_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no Chromium on PATH or in HKRULES_CHROMIUM")
    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*FLAGS.split(), "--disable-sync"])


class Server(NamedTuple):
    process: subprocess.Popen
    address: str
    sign_in: str
    printed: str


@contextmanager
def serving(*args, env=None):
    script = "import sys, hkrules.cli; sys.exit(hkrules.cli.main())"
    command = [sys.executable, "-c", script, "serve", "--port", "0", *map(str, args)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, env={**os.environ, **(env or {})}, **options) as process:
        try:
            printed = ""
            while "Ctrl-C" not in printed:
                line = process.stdout.readline()
                assert line, printed
                printed += line
            link = re.search(r"(http://\S+)/-/auth-token\S+", printed)
            yield Server(process, link[1], link[0], printed)
        finally:
            process.send_signal(signal.SIGTERM)
            try:
                process.wait(15)
            finally:
                process.kill()
