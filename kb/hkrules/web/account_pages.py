"""/accounts. Signing in with a password is datasette-auth-passwords' work, at /-/login."""

import re

from datasette import Response
from datasette_auth_passwords.utils import hash_password, verify_password  # type: ignore[import-untyped]

from hkrules.errors import BadInput
from hkrules.web.declarations import Pages, Route
from hkrules.web.page_request import SignInNeeded, Visit
from hkrules.web.rendering import page

_SHORTEST_PASSWORD = 10
_USERNAME = re.compile(r"(?!root$|.*_password_hash)[\w.@-]{1,60}")
"""Datasette's sign-in link has the first of the two names, and the plugin would cut a name at the second."""


def accounts(visit: Visit, error: str = "") -> Response:
    return page(
        visit, "accounts.html", status=400 if error else 200, restated=False, error=error, shortest=_SHORTEST_PASSWORD
    )


def change(visit: Visit) -> Response:
    """Whoever has the server's sign-in link makes and removes accounts. Anyone else can change their own password."""
    form, shelf = visit.form, visit.shelf
    try:
        if visit.account:
            if not (own := shelf.accounts.get(visit.request.actor["id"])):
                raise SignInNeeded.of(visit)
            if not verify_password(form.get("present", ""), own.password_hash):
                raise BadInput(visit.say("that is not your present password", "現有密碼不正確"))
            _save(visit, own.username, own.name)
        elif "remove" in form:
            shelf.desk.write("DELETE FROM accounts WHERE username = ?", form["remove"])
        else:
            _save(visit, form.get("username", "").strip(), " ".join(form.get("name", "").split())[:100])
    except BadInput as error:
        return accounts(visit, str(error))
    shelf.load_accounts()
    return Response.redirect("/-/login" if visit.account else visit.url("/accounts"), 303)


def _save(visit: Visit, username: str, name: str) -> None:
    password = visit.form.get("password", "")
    if not _USERNAME.fullmatch(username):
        en = "a username is letters, digits and . @ - with no space, and is not root"
        raise BadInput(visit.say(en, "用戶名稱只可包含字母、數字及 . @ -，不可有空格，亦不可是 root"))
    if not name or any(one.name == name and one.username != username for one in visit.shelf.accounts.values()):
        raise BadInput(visit.say("give a full name that no other account has", "請填寫與其他帳戶不同的姓名"))
    if len(password) < _SHORTEST_PASSWORD:
        en = f"a password needs at least {_SHORTEST_PASSWORD} characters"
        raise BadInput(visit.say(en, f"密碼須有最少 {_SHORTEST_PASSWORD} 個字元"))
    visit.shelf.desk.write("INSERT OR REPLACE INTO accounts VALUES (?, ?, ?)", username, name, hash_password(password))


PAGES = Pages(routes=(Route("/accounts", accounts, change, private=True),))
