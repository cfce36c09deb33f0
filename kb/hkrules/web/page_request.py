"""One request as a page sees it: its language, its arguments, the knowledge base, and the links that it can make."""

import ipaddress
import re
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlencode

from datasette import Request

from hkrules.errors import BadInput, HkrulesError
from hkrules.export.characters import LANGUAGE_TAGS
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import LANGS, Lang
from hkrules.store.database import clean
from hkrules.web.current_build import Shelf, Snapshot
from hkrules.web.receiving import Received

LANGUAGE_COOKIE = "hkrules_lang"
PAGE_TAGS = {**LANGUAGE_TAGS, "zh": "zh-Hant-HK"}


def clause_path(citation: str) -> str:
    return "/clause/" + quote(citation, safe=":()")


class SignInNeeded(HkrulesError):
    @classmethod
    def of(cls, visit: "Visit") -> "SignInNeeded":
        en = "sign in first, with your account or the link that hkrules serve printed"
        return cls(visit.say(en, "請先以你的帳戶或 hkrules serve 顯示的連結登入"))


def is_local(request: Request) -> bool:
    """It comes from the server's own machine, and not through a proxy there or under another site's name."""
    client, host = (request.scope.get("client") or ("",))[0], re.sub(r":\d+$", "", request.headers.get("host", ""))
    relayed = {"forwarded", "x-forwarded-for", "x-real-ip"} & request.headers.keys()
    return _is_loopback(client) and _is_loopback(host) and not relayed


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Visit:
    """`own` is False on Datasette's pages, where every argument is Datasette's: `lang` there filters a column."""

    def __init__(self, shelf: Shelf, request: Request, own: bool = True) -> None:
        self.shelf, self.request, self.own = shelf, request, own
        pairs = parse_qsl(request.query_string) if own else []
        self.pairs = [(clean(name), clean(value).strip()) for name, value in pairs if value.strip()]
        self.args = dict(self.pairs)
        self.path_args = {name: clean(unquote(value or "")) for name, value in request.url_vars.items()}
        self.body = b""
        self.files: list[Received] = []
        self.lang = self._language()

    def _language(self) -> Lang:
        preferred = re.search(r"\b(en|zh)\b", self.request.headers.get("accept-language", "").lower())
        wishes = self.args.get("lang"), self.request.cookies.get(LANGUAGE_COOKIE), preferred and preferred[1]
        return next((lang for wish in wishes for lang in LANGS if wish == lang), "en")

    @cached_property
    def snapshot(self) -> Snapshot:
        return self.shelf.open(self.args.get("as_of"))

    @property
    def kb(self) -> KnowledgeBase:
        return self.snapshot.kb

    @property
    def signed_in(self) -> bool:
        return bool(self.request.actor)

    @property
    def account(self) -> str:
        """The verified name of whoever is signed in; "" after the sign-in link, which names nobody."""
        actor = self.request.actor or {}
        return "" if actor.get("id") == "root" else str(actor.get("name") or actor.get("id") or "")

    def author(self, typed: str = "") -> str:
        """The name to record with a change: the account's, or else the one typed. Refuses if there is none.

        Once there are accounts, a typed name is marked, so that it cannot pass for one of theirs.
        """
        if not self.signed_in:
            raise SignInNeeded.of(self)
        if not (name := self.account or clean(typed).strip()):
            raise BadInput(self.say("a change needs your name", "請填寫你的姓名"))
        return f"{name} (unverified)" if self.shelf.accounts and not self.account else name

    @property
    def sees_private(self) -> bool:
        """Logs, checklists, comments and file paths are for those who are signed in, or at the server's own machine."""
        return self.signed_in or is_local(self.request)

    @cached_property
    def form(self) -> dict[str, str]:
        """The fields of a POST; of those with one name, the last."""
        return {clean(name): clean(value) for name, value in parse_qsl(self.body.decode(errors="replace"))}

    @property
    def source(self) -> Lang | None:
        return self.language_arg("source")

    def language_arg(self, name: str) -> Lang | None:
        if (value := self.args.get(name)) not in (None, *LANGS):
            raise BadInput(f"{name} must be en or zh, not {str(value)[:40]!r}")
        return value

    def number(self, name: str, default: int, most: int = 10**6) -> int:
        typed = self.args.get(name, str(default))
        if not re.fullmatch("[0-9]{1,7}", typed) or not 1 <= int(typed) <= most:
            raise BadInput(f"{name} must be a whole number from 1 to {most:,}, not {typed[:40]!r}")
        return int(typed)

    def say(self, en: str, zh: str) -> str:
        return (self.lang == "zh" and zh) or en

    def csrf_token(self) -> str:
        return str(self.request.scope["csrftoken"]())

    @property
    def carried(self) -> dict[str, str]:
        """The arguments that follow the reader from page to page."""
        return {name: self.args[name] for name in ("as_of", "lang") if name in self.args}

    def url(self, path: str, args: dict[str, Any] | None = None, /, **more: Any) -> str:
        wanted = {**self.carried, **(args or {}), **more}
        query = urlencode({name: value for name, value in wanted.items() if value not in (None, "")}, safe=":(),")
        return f"{path}?{query}" if query else path

    def here(self, **changes: Any) -> str:
        """This page with some arguments changed; None drops one."""
        return self.url(self.request.path, self.args | changes) if self.own else str(self.request.full_path)

    def clause_url(self, citation: str) -> str:
        return self.url(clause_path(citation)) if ":" in citation else self.reader_url(citation)

    def reader_url(self, id: str, lang: str = "", position: int = 0, **args: Any) -> str:
        """A document; with `lang`, the part of it that holds one paragraph, scrolled to that paragraph."""
        at = f"{lang}-{position}" if lang else ""
        return self.url(f"/read/{quote(id, safe='')}", args, at=at) + (at and f"#{at}")

    def passage_url(self, citation: str, lang: str, position: int) -> str:
        return self.reader_url(citation.partition(":")[0], lang, position)
