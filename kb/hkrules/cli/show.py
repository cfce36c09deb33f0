"""`hkrules show`."""

from collections.abc import Iterator

import click

from hkrules.cli.lookup import lookup
from hkrules.cli.notes import with_marks
from hkrules.cli.options import echo_json
from hkrules.cli.plain import clause_lines, echo_lines, language, notice, say
from hkrules.knowledge_base import KnowledgeBase
from hkrules.messages.relations import describe
from hkrules.model import Lang
from hkrules.store.citation_lookup import Link, Provision
from hkrules.store.qualification_rows import in_one_language

_STATUS = {
    "external": ("in a document that is not loaded", "在未載入的文件中"),
    "absent": ("not in the loaded text", "不在已載入的文本中"),
}
_RELATION = {"overrides": (" (overrides)", "（凌駕）"), "subject-to": (" (subject to)", "（受其規限）")}


@click.command("show")
@click.argument("citation", nargs=-1, required=True)
@lookup
def command(
    kb: KnowledgeBase, citation: tuple[str, ...], as_json: bool, lang: Lang | None, source: Lang | None
) -> None:
    """Show a provision in both languages, with what qualifies it, its references and what cites it.

    CITATION is like "otr-sch2:3(a)". A label alone will do if only one document has it; an id alone shows it all.
    """
    provision = kb.clause(" ".join(citation), source=source)
    if as_json:
        echo_json(provision.to_dict())
    else:
        echo_lines(_lines(kb, provision, lang))


def _lines(kb: KnowledgeBase, provision: Provision, lang: Lang | None) -> Iterator[str]:
    yield provision.citation
    for code in sorted(provision.versions, key=lambda code: code != lang):
        version = provision.versions[code]
        entry = version.document
        edition = say(lang, f", edition of {entry.edition}", f"，{entry.edition} 版本") if entry.edition else ""
        yield from ("", f"{entry.title} ({language(code, lang)}{edition}){notice(entry.restatement, lang)}", "")
        document = kb.document(entry.id, code) if any(clause.is_footnote for clause in version.clauses) else None
        yield from clause_lines(with_marks(version.clauses, document.note_marks() if document else {}, lang))
    for report in provision.misread:
        yield from ("", say(lang, "Warning: ", "警告：") + report.warning(lang))
    if provision.qualified_by:
        yield from ("", say(lang, "Qualified by", "受以下條文影響"))
        for one in in_one_language(provision.qualified_by, lang or "en"):
            how = describe(one.relation, one.start, one.end, one.applied, lang or "en")
            yield f"  {one.citation} ({how}): {one.words}"
    if provision.references:
        yield from ("", say(lang, "References", "引用"))
        yield from dict.fromkeys(f"  {link.words} -> {_target(link, lang)}" for link in provision.references)
    if provision.cited_by:
        yield from ("", say(lang, "Cited by", "被引用於"))
        yield from dict.fromkeys(
            f"  {link.citation}: {link.words}{_relation(link, lang)}" for link in provision.cited_by
        )


def _target(link: Link, lang: Lang | None) -> str:
    return (link.target or say(lang, *_STATUS.get(link.status, ("", "")))) + _relation(link, lang)


def _relation(link: Link, lang: Lang | None) -> str:
    return say(lang, *_RELATION.get(link.relation, ("", "")))
