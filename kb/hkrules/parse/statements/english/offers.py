"""The terminals of `sentence-en.lark` that each token could be, likeliest first.

A sentence is tried at three levels of latitude, so that an unusual reading never displaces a usual one:

0. punctuated as a drafter would
1. a comma may be missing, a verb unknown, or a clause joined by anything
2. a "may", "will" or "should" may stand anywhere without binding
"""

from hkrules.parse.statements.english.joints import GROUP, OPENERS, SUBJECTS, Joints
from hkrules.parse.statements.english.provisos import governs_part
from hkrules.parse.statements.english.tokens import HEADS, MODALS, PHRASES, STATING, TURNS, VERDICTS, Token, Tokens
from hkrules.parse.statements.english.vocabulary import pattern
from hkrules.parse.statements.english.word_classes import WORD, subject_starts, verb_in, word_class
from hkrules.parse.token_parser import Types

LATITUDES = (0, 1, 2)

_OPENING = {"scope": "SCOPE", "override": "OVERRIDE", "reservation": "RESERVATION", "excluding": "OPENING_UNLESS"}
_FIXED: dict[str, Types] = {
    "NOT": ("NOT", "WORD"),
    "ADVERB": ("ADVERB", "WORD"),
    "BRACKETS": ("BRACKETS", "WORD"),
    "NEVER": ("NEVER", "WORD"),
    "END": ("NO_PREDICATE", "WORD"),
    "WHETHER": ("ADJUNCT", "SUBORDINATOR", "AND", "SAYS", "WORD"),
    **dict.fromkeys(TURNS, ("TURN", "VERB", "VERBAL", "WORD")),
    "BARRED": ("TURN", "VERBAL", "WORD"),  # never the action, which would lose the prohibition
    **dict.fromkeys(VERDICTS, ("VERB", "VERBAL", "WORD")),
    **dict.fromkeys(STATING, ("STATES", "VERBAL", "WORD")),
}


def offers(tokens: Tokens, latitude: int) -> tuple[Types, ...]:
    return _Offers(tokens, latitude).row()


class _Offers(Joints):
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
        return self._proviso(at, token) if token.kind in OPENERS else self._subordinator(at, token)

    def _modal(self, at: int, token: Token) -> Types:
        joint = self._row[at + 2 if self._row[at + 1].kind == "NOT" else at + 1]
        if joint.begins in ("AND", "OR") and joint.comma and self._row[self._next_head(at + 1)].kind in MODALS:
            return ("PENDING", "SUB_MODAL", "MODAL", "WEAK_MODAL")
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
        unknown = (loose and begins == "other") or (begins == "gerund" and (loose or self._awaits_gerund(at)))
        if verb or unknown or (before.kind in GROUP and (loose or not phrase)) or (self._latitude == 2 and at):
            types.append("VERB")
        if at < self._last_head or self._row[at - 2].kind == "NEVER":
            types += self._before_modal(at, token)
        if begins in ("participle", "gerund") and (at < self._last_head or before.kind == "JOINT"):
            types.append("ADJUNCT")
        if not at or before.kind != "JOINT":
            types.append("SAYS")
        elif before.begins == "," and not any(
            each.kind in MODALS or each.begins in (";", ":") for each in self._row[:at]
        ):
            types += ["SAYS"] if begins not in ("other", "plural", "gerund", "participle", "finite") else []
        elif at == 1 or self._verb(token) == "yes":
            types.append("SAYS")
        return (*types, "WORD")

    def _awaits_gerund(self, at: int) -> bool:
        """Whether the last modal has a "from": "is barred from, unless excused, lending"."""
        last = next((token for token in reversed(self._row[:at]) if token.kind in (*MODALS, "BARRED")), None)
        return last is not None and last.kind == "BARRED"

    def _before_modal(self, at: int, token: Token) -> list[str]:
        """Whether a run can be a subject, or part of one, turns on whether it holds a verb."""
        begins, before, loose = token.begins, self._row[at - 1], self._latitude > 0
        finite, types = self._verb(token), []
        marked = begins in SUBJECTS or not at
        anything = self._latitude == 2 or (
            loose and (not at or before.kind == "GAP" or self._row[at + 1].kind in HEADS)
        )
        if anything or not (finite == "yes" or (not marked and self._hides_subject(at, token))):
            figure = at and not loose and self._tokens.lower[token.start : token.end].strip().isdigit()
            headless = begins in PHRASES or (begins in ("verb", "finite") and at) or figure
            types += ["CONJUNCT"] if headless and (self._latitude < 2 or at) else ["NOUN", "CONJUNCT"]
        if (finite == "no" and begins != "gerund") or (
            finite != "yes" and (loose or self._one_name(token) or self._if_subject(at, token))
        ):
            types.append("BARE")
        if finite != "no" or (before.kind in ("RELATIVE", "THAT") and begins == "other") or loose:
            types.append("VERBAL")
        return types

    def _if_subject(self, at: int, token: Token) -> bool:
        """The subject of "If new shares must be issued, ..."."""
        starts = subject_starts(self._tokens.text, token.start, token.end)
        return self._row[at - 1].kind == "IF" and at + 1 < self._last_head and not starts

    def _hides_subject(self, at: int, token: Token) -> bool:
        """ "When weighing fair and open hearings a tribunal shall": a comma is missing before the subject."""
        if self._row[at + 1].kind not in MODALS or self._row[0].kind not in OPENERS:
            return False
        return bool(subject_starts(self._tokens.text, token.start, token.end))

    def _one_name(self, token: Token) -> bool:
        """ "the parties" or "such fees", whose plural is no verb."""
        words = WORD.findall(self._tokens.text, token.start, token.end)
        return len(words) <= (2 if token.begins == "determiner" else 1) and token.begins != "finite"

    def _gap(self, at: int, token: Token) -> Types:
        if token.begins == "modal":
            return ("CLOSE", "PAUSE", "WORD")
        if token.begins != "verb":
            subject = self._row[at + 2].kind in MODALS and self._verb(self._row[at + 1]) == "no"
            return (
                ("CLOSE", "AND", "WORD")
                if subject and self._row[0].begins not in SUBJECTS
                else ("AND", "WORD", "CLOSE")
            )
        modal = next(head for head in reversed(self._heads) if head < at)
        after = next(each for each in self._row[modal:] if each.kind not in GROUP)
        set_off = after.kind == "JOINT" or after.kind in ("IF", "UNLESS")
        return ("WORD", "CLOSE") if set_off else ("CLOSE", "WORD")

    def _proviso(self, at: int, token: Token) -> Types:
        excepts = token.kind in ("UNLESS", "WITHOUT")
        opens = "OPENING_UNLESS" if excepts else "SCOPE" if token.kind == "DURING" else "OPENING_IF"
        before = self._row[at - 2] if self._row[at - 1].kind == "JOINT" else self._row[at - 1]
        if before.kind in ("THAT", "WHETHER"):  # "ensure that, if it fails, ..." is no condition of the duty
            return ("SUBORDINATOR", "WORD")
        closes = () if governs_part(self._tokens, at) else ("UNLESS",) if excepts else ("IF",)
        in_subject = ("AND",) if token.kind == "DURING" or self._latitude else ()
        return (opens, *closes, *in_subject, "SUBORDINATOR", "WORD")

    def _subordinator(self, at: int, token: Token) -> Types:
        following = self._row[at + 1]
        if token.kind == "AS":
            role = following.kind == "RUN" and not (
                following.begins in SUBJECTS and not self._tokens.lower.startswith((" a ", " an "), token.end)
            )
            weak = self._row[at + 2].kind in MODALS and self._row[at + 2].kind != "MUST"
            relative = ("QUALIFIES",) if following.kind in MODALS else ()
            embeds = () if role and not weak else ("SUBORDINATOR",)
            return ("ADJUNCT", "AND", *relative, *embeds, "SAYS", "WORD")
        types = ("SUBORDINATOR", "SAYS", "WORD", "QUALIFIES")
        if not at and token.kind == "THAT":  # an item such as "That the buyer shall pay"
            return (*types, "LINK")
        return ("WHICH", *types) if self._binds(at, token) else types

    def _binds(self, at: int, token: Token) -> bool:
        """Whether a relative clause lays a duty of its own: ", which shall be filed", "which must be met by"."""
        modal = at + 1 if self._row[at + 1].kind != "RUN" else at + 2
        if self._tokens.lower[token.start : token.end] not in ("which", "who") or self._row[modal].kind != "MUST":
            return False
        verb = self._row[modal + 1]
        if self._tokens.lower.startswith("who shall", token.start) and self._heads[0] < at:
            return True
        if self._row[at - 1].comma:
            return self._row[at + 1].begins not in SUBJECTS
        return modal == at + 1 and bool(pattern("BY").search(self._tokens.lower, verb.start, verb.end))

    def _verb(self, run: Token) -> str:
        return verb_in(self._tokens.text, run.start, run.end)
