"""`hkrules define`."""

from collections.abc import Iterator

import click

from hkrules.cli.lookup import lookup
from hkrules.cli.options import echo_json
from hkrules.cli.plain import echo_lines, notice, say
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.store.term_lookup import Senses


@click.command("define")
@click.argument("term", nargs=-1, required=True)
@lookup
def command(kb: KnowledgeBase, term: tuple[str, ...], as_json: bool, lang: Lang | None, source: Lang | None) -> None:
    """Show each definition of a term, English or Chinese, and where it holds."""
    senses = kb.define(" ".join(term), source=source)
    if as_json:
        echo_json(senses.to_dict())
    else:
        echo_lines(_lines(senses, lang))


def _lines(senses: Senses, lang: Lang | None) -> Iterator[str]:
    for number, sense in enumerate(sorted(senses, key=lambda sense: sense.lang != lang)):
        if number:
            yield ""
        translation = f" ({sense.translation})" if sense.translation else ""
        yield f"{sense.term}{translation}  {sense.citation}{notice(sense.restatement, lang)}"
        # A definition that stands alone reads best whole; one made in passing is a few words of a long clause.
        yield from (f"  {line}" for line in (sense.text if sense.standalone else sense.meaning).splitlines())
        if sense.scope == [sense.document]:
            yield say(
                lang,
                f"  Scope: all of {sense.document} ({sense.title})",
                f"  適用範圍：{sense.document} 全文（{sense.title}）",
            )
        else:
            yield say(lang, "  Scope: ", "  適用範圍：") + ", ".join(sense.scope)
    if not senses:
        yield say(lang, f'The loaded text does not define "{senses.term}".', f"已載入的文本沒有界定「{senses.term}」。")
    if senses.suggestions:
        yield say(lang, "Nearest: ", "最接近的詞語：") + ", ".join(senses.suggestions)
