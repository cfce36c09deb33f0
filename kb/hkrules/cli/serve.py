"""`hkrules serve`."""

import errno
import ipaddress
import os
import signal
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from hkrules.cli.build import remarks
from hkrules.cli.options import db_option, lang_option
from hkrules.cli.plain import notice, say
from hkrules.errors import BadInput
from hkrules.model import Lang

_SECONDS_TO_FINISH = 3


@click.command("serve")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(readable=False))
@click.option("--port", type=click.IntRange(0, 65535), default=8001, show_default=True, help="0 takes any free port.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--open", "open_browser", is_flag=True, help="Open the site in a browser, signed in.")
@click.option(
    "--audit",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Also browse the SQLite results of `hkrules audit`.",
)
@db_option
@lang_option
def command(
    paths: tuple[str, ...],
    port: int,
    host: str,
    open_browser: bool,
    audit: Path | None,
    db: Path | None,
    lang: Lang | None,
) -> None:
    """Serve the site, after building the knowledge base from the files or folders named if they have changed.

    With none, it serves the knowledge base as it is, or builds the bundled corpus if there is no knowledge base.
    """
    import uvicorn

    from hkrules.web.app import Site, check_audit
    from hkrules.web.library_holdings import catch_up

    def announce_link() -> None:
        click.echo(
            say(lang, "Sign in (the link works once): ", "登入連結（只可用一次）：") + address + site.sign_in_path
        )

    if audit:
        check_audit(audit)
    # The port comes first, so that a busy one is reported before a long build and not after it.
    with _listening(host, port) as listener:
        path, address = _built(paths, db, lang), _address(listener)
        site = Site(path, audit, on_sign_in=announce_link)
        marked = notice(site.shelf.latest.restated(), lang)
        click.echo(say(lang, f"Serving {path}{marked} at {address}/", f"正在提供 {path}{marked}，網址：{address}/"))
        if not ipaddress.ip_address(listener.getsockname()[0]).is_loopback:
            warning = "Anyone who can reach this machine can read the rules.", "任何能連接本機的人都可以閱覽規則。"
            click.echo(say(lang, *warning), err=True)
        config = uvicorn.Config(site.app(), log_level="warning", timeout_graceful_shutdown=_SECONDS_TO_FINISH)
        # uvicorn raises the signal again once it has shut down, and either way that is a clean stop.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            announce_link()
            click.echo(say(lang, "Add your own rules at ", "在此加入你的規則：") + address + "/library")
            catch_up(site.shelf)
            click.echo(say(lang, "Press Ctrl-C to stop.", "按 Ctrl-C 停止。"))
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address + site.sign_in_path], daemon=True).start()
            uvicorn.Server(config).run([listener])


def _built(paths: tuple[str, ...], db: Path | None, lang: Lang | None) -> Path:
    from hkrules.building.pipeline import build, is_current
    from hkrules.knowledge_base import KnowledgeBase
    from hkrules.store.database import is_unbuilt, locate

    if not is_current(paths, db) if paths else is_unbuilt(locate(db)):
        report = build(paths, db, progress=True)
        for line in remarks(report, lang):
            click.echo(line)
        click.echo(say(lang, f"Built in {report.seconds:.1f} s.", f"已建立知識庫，用時 {report.seconds:.1f} 秒。"))
    with KnowledgeBase(db) as kb:
        return kb.path


def _listening(host: str, port: int) -> socket.socket:
    if not host.strip():
        raise BadInput("--host is empty; give an address such as 127.0.0.1")
    try:
        listener = socket.create_server(
            (host.strip("[]"), port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None) or 0
        if code == errno.EADDRINUSE:
            raise BadInput(f"port {port} is in use; stop what is using it, or choose another with --port") from None
        reason = os.strerror(code) if code > 0 else "no such address is known"
        raise BadInput(f"cannot listen on {host}, port {port}: {reason}") from None
    # asyncio does not set this on a socket that it is handed, and without it each response waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
