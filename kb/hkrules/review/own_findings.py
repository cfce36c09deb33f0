"""A reviewer's own finding, on words that the checks let pass."""

import base64
import secrets
from typing import get_args

from hkrules.errors import BadInput, NotFound
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Severity
from hkrules.model.text import Clause, Document
from hkrules.review.decisions import checked_author, timestamp
from hkrules.store.database import clean
from hkrules.store.decisions import writing
from hkrules.store.grounds import Scopes
from hkrules.store.own_findings import OwnFinding, find_words, insert_own_finding
from hkrules.store.tracked_findings import TrackedFinding

_NAMES = {"en": "English", "zh": "Chinese"}


def add_finding(
    kb: KnowledgeBase,
    citation: str,
    message: str,
    *,
    en: str = "",
    zh: str = "",
    severity: Severity = "warning",
    who: str | None = None,
) -> TrackedFinding:
    """Record a finding on a provision, and return it. It is then decided on, and reopens, like any other.

    `en` and `zh` quote the words in question, from the provision or its twin; with neither, it is on the provision's
    first paragraph. `who` defaults as in `decide`.
    """
    message = clean(message).strip()
    who = checked_author(who, message)
    if not message:
        raise BadInput("a finding needs a message that says what is wrong")
    if severity not in get_args(Severity):
        raise BadInput(f"a severity is one of {', '.join(get_args(Severity))}, not {str(severity)[:40]!r}")
    quoted: dict[Lang, str] = {"en": clean(en).strip(), "zh": clean(zh).strip()}
    id, _, label = kb.clause(citation).citation.partition(":")
    texts = {document.lang: document for document in kb.texts(id)}
    twins = _twins(kb, id) if len(texts) == 2 else {}
    chosen, words = _chosen(_provision(texts, twins, label, citation), quoted, citation)
    for lang, clause in list(chosen.items()):  # a change to the twin must reopen it too
        if twin := twins.get((lang, clause.position)):
            chosen.setdefault(twin[0], texts[twin[0]].clauses[twin[1]])
    about = (
        {lang: clause.label for lang, clause in chosen.items()},
        words or {lang: clause.text for lang, clause in chosen.items()},
        {lang: Scopes(texts[lang]).of(clause) for lang, clause in chosen.items()},
        {lang: document.source.sha256 for lang, document in texts.items()},
    )
    name = base64.b32encode(secrets.token_bytes(5)).decode().lower()
    own = OwnFinding(name, who, timestamp(), severity, message, id, *(one.get(at, "") for one in about for at in LANGS))
    with writing(kb.path) as connection:
        insert_own_finding(connection, own)
    return kb.finding(name)


def _twins(kb: KnowledgeBase, id: str) -> dict[tuple[Lang, int], tuple[Lang, int]]:
    """For each clause that the other text has, where it has it."""
    found: dict[tuple[Lang, int], tuple[Lang, int]] = {}
    for twin in kb.twins(id):
        en, zh = (twin.within if position is None else position for position in (twin.en, twin.zh))
        if en is not None and zh is not None:
            found.setdefault(("en", en), ("zh", zh))
            found.setdefault(("zh", zh), ("en", en))
    return found


def _provision(
    texts: dict[Lang, Document], twins: dict[tuple[Lang, int], tuple[Lang, int]], label: str, citation: str
) -> dict[Lang, list[Clause]]:
    """The clauses under a label in the first text that has it, their twins, and what the other has among those."""
    for lang, document in sorted(texts.items()):
        if own := [c for c in document.clauses if not label or c.label == label or c.label.startswith(f"{label}(")]:
            found = {lang: own}
            theirs = [twin[1] for clause in own if (twin := twins.get((lang, clause.position)))]
            for other in texts.keys() - {lang}:
                clauses = texts[other].clauses
                end = texts[other].subtree(clauses[min(theirs)])[-1].position if theirs else 0
                found[other] = clauses[min(theirs) : max(*theirs, end) + 1] if theirs else []
                found[other] += [c for c in clauses if c.label == label and (other, c.position) not in twins]
            return found
    raise NotFound(f"{citation} holds no text")


def _chosen(
    provision: dict[Lang, list[Clause]], quoted: dict[Lang, str], citation: str
) -> tuple[dict[Lang, Clause], dict[Lang, str]]:
    """The first clause of each text that has the quoted words, and those words as it writes them."""
    chosen, words = {}, {}
    for lang in (lang for lang in LANGS if quoted[lang]):
        found = ((clause, span) for clause in provision.get(lang, ()) if (span := find_words(quoted[lang], clause)))
        if not (first := next(found, None)):
            raise BadInput(f"no paragraph of the {_NAMES[lang]} of {citation} has the words {quoted[lang][:60]!r}")
        chosen[lang], words[lang] = first[0], first[0].words(first[1])
    lang, clauses = next(iter(provision.items()))
    return chosen or {lang: next((clause for clause in clauses if clause.text), clauses[0])}, words
