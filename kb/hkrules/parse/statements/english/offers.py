"""The terminals of `sentence-en.lark` that each token could be, likeliest first.

A sentence is tried at three levels of latitude, so that an unusual reading never displaces a usual one:

0. punctuated as a drafter would
1. a comma may be missing, a verb unknown, or a clause joined by anything
2. a "may", "will" or "should" may stand anywhere without binding
"""

from hkrules.parse.statements.english.tokens import HEADS, MODALS, PHRASES, STATING, TURNS, Token, Tokens
from hkrules.parse.statements.english.vocabulary import opening, pattern
from hkrules.parse.statements.english.word_classes import WORD, verb_in, word_class
from hkrules.parse.token_parser import Types

LATITUDES = (0, 1, 2)

_NOTHING = Token("", 0, 0)
_SUBJECTS = ("determiner", "pronoun")
_OPENERS = ("IF", "SHORT_IF", "UNLESS", "WITHOUT", "DURING")
_GROUP = (*MODALS, *TURNS, "NOT", "ADVERB", "BRACKETS")
_OPENING = {"scope": "SCOPE", "override": "OVERRIDE", "reservation": "RESERVATION", "excluding": "OPENING_UNLESS"}
_FIXED: dict[str, Types] = {
    "NOT": ("NOT", "WORD"),
    "ADVERB": ("ADVERB", "WORD"),
    "BRACKETS": ("BRACKETS", "WORD"),
    "NEVER": ("NEVER", "WORD"),
    "END": ("NO_PREDICATE", "WORD"),
    "WHETHER": ("ADJUNCT", "SUBORDINATOR", "AND", "SAYS", "WORD"),
    **dict.fromkeys(TURNS, ("TURN", "VERB", "VERBAL", "WORD")),
    **dict.fromkeys(STATING, ("STATES", "VERBAL", "WORD")),
}


def offers(tokens: Tokens, latitude: int) -> tuple[Types, ...]:
    return _Offers(tokens, latitude).row()


class _Offers:
    def __init__(self, tokens: Tokens, latitude: int) -> None:
        self._tokens, self._latitude = tokens, latitude
        self._row = [*tokens.row, _NOTHING, _NOTHING, _NOTHING]  # so that either neighbour can be looked at
        self._heads = [at for at, token in enumerate(tokens.row) if token.kind in HEADS]
        self._last_head = self._heads[-1] if self._heads else -1
        self._links = self._likely_links()

    def row(self) -> tuple[Types, ...]:
        return tuple(_FIXED.get(token.kind) or self._offer(at, token) for at, token in enumerate(self._tokens.row))

    def _offer(self, at: int, token: Token) -> Types:
        if token.kind == "RUN":
            return self._run(at, token)
        if token.kind == "JOINT":
            return self._joint(at, token)
        if token.kind == "GAP":
            return self._gap(at, token)
        if token.kind in MODALS:
            return self._modal(at, token)
        return self._proviso(at, token) if token.kind in _OPENERS else self._subordinator(at, token)

    def _modal(self, at: int, token: Token) -> Types:
        if token.kind == "MUST":
            return ("MODAL", "SUB_MODAL", "WEAK_MODAL") if self._latitude == 2 else ("MODAL", "SUB_MODAL")
        before = self._row[at - 1]
        words = self._tokens.lower[before.start : before.end].split() if before.kind == "RUN" else []
        reported = len(words) > 1 and before.begins != "pronoun" and word_class(words[-1]) == "pronoun"
        types = ("SUB_MODAL", "WEAK_MODAL") if reported else ("MODAL", "SUB_MODAL", "WEAK_MODAL")
        return (*types, "WORD") if self._latitude == 2 else types

    def _run(self, at: int, token: Token) -> Types:
        begins, before, loose = token.begins, self._row[at - 1], self._latitude > 0
        phrase, verb = begins in PHRASES, begins.startswith("verb")
        types = [_OPENING.get(begins, "ADJUNCT")] if phrase else []
        if verb or (before.kind in _GROUP and (loose or not phrase)) or (loose and begins in ("other", "gerund")):
            types.append("VERB")
        if at < self._last_head:
            finite = verb_in(self._tokens.text, token.start, token.end)
            if finite != "yes" or loose:
                types += ["CONJUNCT"] if phrase or (begins in ("verb", "finite") and at) else ["NOUN", "CONJUNCT"]
            if finite == "no" or (finite == "perhaps" and (loose or self._one_name(token))):
                types.append("BARE")
            if finite != "no" or (before.kind in ("RELATIVE", "THAT") and begins == "other") or loose:
                types.append("VERBAL")
            if begins in ("participle", "gerund") or (phrase and begins != "preposition" and before.kind in _GROUP):
                types.append("ADJUNCT")
        elif begins in ("participle", "gerund") and before.kind == "JOINT":
            types.append("ADJUNCT")
        if not at or before.kind != "JOINT" or begins not in ("other", "plural", "gerund", "participle", "finite"):
            types.append("SAYS")
        return (*types, "WORD")

    def _one_name(self, token: Token) -> bool:
        """ "the parties" or "such fees", whose plural is no verb."""
        words = WORD.findall(self._tokens.text, token.start, token.end)
        return len(words) <= (2 if token.begins == "determiner" else 1) and token.begins != "finite"

    def _gap(self, at: int, token: Token) -> Types:
        if token.begins != "verb":
            return ("AND", "WORD", "CLOSE")
        modal = next(head for head in reversed(self._heads) if head < at)
        after = next(each for each in self._row[modal:] if each.kind not in _GROUP)
        set_off = after.kind == "JOINT" or after.kind in ("IF", "UNLESS")
        return ("WORD", "CLOSE") if set_off else ("CLOSE", "WORD")

    def _proviso(self, at: int, token: Token) -> Types:
        excepts = token.kind in ("UNLESS", "WITHOUT")
        opens = "OPENING_UNLESS" if excepts else "SCOPE" if token.kind == "DURING" else "OPENING_IF"
        before = self._row[at - 2] if self._row[at - 1].kind == "JOINT" else self._row[at - 1]
        if before.kind in ("THAT", "WHETHER"):  # "ensure that, if it fails, ..." is no condition of the duty
            return ("SUBORDINATOR", "WORD")
        in_subject = ("AND",) if token.kind == "DURING" or self._latitude else ()
        return (opens, "UNLESS" if excepts else "IF", *in_subject, "SUBORDINATOR", "WORD")

    def _subordinator(self, at: int, token: Token) -> Types:
        following = self._row[at + 1]
        if token.kind == "AS":
            role = following.kind == "RUN" and not (
                following.begins in _SUBJECTS and not self._tokens.lower.startswith((" a ", " an "), token.end)
            )
            weak = self._row[at + 2].kind in MODALS and self._row[at + 2].kind != "MUST"
            relative = ("QUALIFIES",) if following.kind in MODALS else ()
            embeds = () if role and not weak else ("SUBORDINATOR",)
            return ("ADJUNCT", "AND", *relative, *embeds, "SAYS", "WORD")
        types = ("QUALIFIES", "SUBORDINATOR", "SAYS", "WORD")
        return ("WHICH", *types) if self._binds(at, token) else types

    def _binds(self, at: int, token: Token) -> bool:
        """Whether a relative clause lays a duty of its own: ", which shall be filed", "which must be met by"."""
        modal = at + 1 if self._row[at + 1].kind != "RUN" else at + 2
        if self._tokens.lower[token.start : token.end] not in ("which", "who") or self._row[modal].kind != "MUST":
            return False
        verb = self._row[modal + 1]
        if self._row[at - 1].comma:
            return self._row[at + 1].begins not in _SUBJECTS
        return modal == at + 1 and bool(pattern("BY").search(self._tokens.lower, verb.start, verb.end))

    def _likely_links(self) -> set[int]:
        """Between each two modals, the joints that look most like the start of a clause."""
        links: set[int] = set()
        for last, head in zip([-1, *self._heads], self._heads, strict=False):
            ranks = {at: self._rank(at, head) for at in range(last + 1, head) if self._row[at].kind == "JOINT"}
            best = max(ranks.values(), default=0)
            links |= {at for at, rank in ranks.items() if (rank == best and rank) or rank >= 4 or self._latitude}
        return links

    def _rank(self, at: int, head: int) -> int:
        joint, following = self._row[at], self._row[at + 1]
        conjunction = joint.begins in ("AND", "OR")
        if joint.begins not in (",", "AND", "OR") or (conjunction and at + 1 == head):
            return 4
        opens = following.kind in (*_OPENERS, "NEVER") or (following.begins in PHRASES and self._row[head - 1].comma)
        if conjunction and (following.begins in _SUBJECTS or opens):
            return 3 if joint.comma else 2
        set_off = conjunction and joint.comma and following.begins in PHRASES
        return 1 if head - at <= 2 or set_off or following.kind in ("RELATIVE", "NEVER") else 0

    def _joint(self, at: int, token: Token) -> Types:
        following, link = self._row[at + 1], ("LINK",) if at in self._links or not at else ()
        if following.kind == "END":
            return ("CLOSE", "PAUSE", "WORD")
        if token.begins == "PROVIDED":
            return (*link, "UNLESS" if self._excepts(token) else "IF", "OPENING_IF", "WORD")
        if token.begins in (";", ":", "IN_WHICH_CASE"):
            last = not any(each.begins == ";" for each in self._row[at + 1 : self._next_head(at)])
            inside = ("CLOSE", "PAUSE") if self._latitude or token.begins == ":" else ()
            if self._next_head(at) == at or self._row[self._next_head(at)].kind == "END":
                return ("RESUME", "WORD", *link, *inside) if token.begins == ";" else ("WORD", *link, *inside)
            return (*link, *inside, "WORD") if last else ("WORD", *link)
        if token.begins != ",":
            if following.kind in MODALS:
                return ("LINK", "SUBORDINATOR")
            resumes = ("RESUME",) if token.comma and following.begins.startswith("verb") else ()
            aside = ("ASIDE",) if token.comma else ()
            if link and self._row[at + 2].begins == ":" and token.comma and following.begins in _SUBJECTS:
                return ("LINK", "WORD")
            again = ("CLOSE",) if self._latitude and token.comma else ()
            return ("AND", *resumes, "WORD", *aside, *link, *again)
        return (*self._comma(at, following), *link)

    def _comma(self, at: int, following: Token) -> Types:
        if following.kind in MODALS:
            return ("PAUSE", "CLOSE", "LINK", "WORD") if self._latitude else ("PAUSE", "CLOSE", "LINK")
        before, head = self._row[at - 1], self._next_head(at)
        if before.kind in _GROUP:
            return ("PAUSE", "WORD")
        if following.kind == "RUN" and following.begins not in (*PHRASES, "participle", "gerund"):
            if following.begins.startswith("verb"):
                last = WORD.findall(self._tokens.text, before.start, before.end)[-1:]
                listed = before.kind == "RUN" and last and word_class(last[0]) == "verb"  # "to buy, sell or lend"
                return ("LIST", "WORD", "CLOSE") if listed else ("CLOSE", "LIST", "RESUME", "WORD")
            final = head > at and not any(each.comma for each in self._row[at + 1 : head])
            if final and not self._latitude and self._row[head].kind == "MUST":
                if head == at + 2 and at > self._first_head():
                    return ("CLOSE", "WORD") if following.begins not in _SUBJECTS else ("CLOSE",)
                if head == at + 2 or (following.begins in _SUBJECTS and self._row[0].begins not in _SUBJECTS):
                    return ("CLOSE",)
            listable = following.begins not in _SUBJECTS or before.begins in _SUBJECTS or self._latitude
            apposed = ("ASIDE",) if self._latitude and not final else ()
            return ("CLOSE", *(("LIST",) if listable else ()), "WORD", *apposed)
        if following.begins in ("participle", "gerund") or following.kind in ("RELATIVE", "AS", "WHETHER", "THAT"):
            return ("LIST", "WORD", "ASIDE", "CLOSE")
        return ("CLOSE", "ASIDE", "RESUME", "WORD")

    def _excepts(self, token: Token) -> bool:
        return opening(self._tokens.lower[token.start : token.end].strip(",; "), 0, "UNLESS") != "" or bool(
            pattern("DISAPPLIES").search(self._tokens.lower, token.end)
        )

    def _first_head(self) -> int:
        return self._heads[0]

    def _next_head(self, at: int) -> int:
        """`at` itself if no modal follows."""
        return next((head for head in self._heads if head > at), at)
