"""`hkrules search`."""

import re

import click

from hkrules.cli.lookup import lookup
from hkrules.cli.options import echo_json
from hkrules.cli.plain import inert, language, notice, say
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.store.search import Hit

_EXCERPT = {"en": 240, "zh": 110}


@click.command("search", context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, required=True)
@click.option("--any", "any_word", is_flag=True, help="Find clauses with any of the words, not only with all.")
@click.option("--document", metavar="ID", help="Search only this document.")
@click.option("--limit", type=click.IntRange(min=1), default=20, show_default=True, help="The most clauses to list.")
@lookup
def command(
    kb: KnowledgeBase,
    words: tuple[str, ...],
    any_word: bool,
    document: str | None,
    limit: int,
    as_json: bool,
    lang: Lang | None,
    source: Lang | None,
) -> None:
    """Find the clauses that hold some words, in English or in either Chinese script, best first.

    Words in double quotes must stand together. A clause's number finds that clause first.
    """
    # "-5%" is something to search for, but "--jsno" is a slip.
    if slip := next((word for word in words if re.fullmatch(r"--[a-z][\w=-]*", word)), None):
        raise click.NoSuchOption(slip)
    hits = kb.search(" ".join(words), source=source, document=document, limit=limit, any_word=any_word)
    if as_json:
        echo_json(hits.to_dict())
        return
    for hit in hits:
        click.echo(f"{inert(hit.citation)} ({language(hit.lang, lang)}){notice(hit.restatement, lang)}")
        click.echo(f"  {_excerpt(hit)}\n")
    if not hits:
        click.echo(say(lang, f"No clause holds: {hits.query}", f"沒有條文包含：{hits.query}"))
    elif hits.more:
        click.echo(
            say(
                lang,
                f"These are the best {limit}; --limit lists more.",
                f"以上為首 {limit} 項；可用 --limit 列出更多。",
            )
        )


def _excerpt(hit: Hit) -> str:
    """The stretch of the text that has the most matched words, with those in bold on a terminal."""
    text, room = inert(hit.text).replace("\t", "|").replace("\n", " "), _EXCERPT[hit.lang]

    def matched(start: int) -> int:
        return len({text[a:b].lower() for a, b in hit.highlights if start <= a and b <= start + room})

    start = max((max(min(a - room // 4, len(text) - room), 0) for a, _ in hit.highlights[:50]), key=matched, default=0)
    if start and hit.lang == "en":
        start = max(text.rfind(" ", max(start - 20, 0), start) + 1, start - 20)
    end = start + room
    if hit.lang == "en" and (space := text.find(" ", end, end + 20)) >= 0:
        end = space
    pieces, done = ["…"] if start else [], start
    for a, b in hit.highlights:
        if start <= a < end:
            pieces += text[done:a], click.style(text[a:b], bold=True)
            done = b
    return "".join([*pieces, text[done:end], "…" if max(done, end) < len(text) else ""])
