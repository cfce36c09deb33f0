"""The terminals of `sentence-en.lark` that each token could be, likeliest first.

A sentence is tried at three levels of latitude, so that an unusual reading never displaces a usual one:

0. punctuated as a drafter would
1. a comma may be missing, a verb unknown, or a clause joined by anything
2. a "may", "will" or "should" may stand anywhere without binding
"""

from hkrules.parse.statements.english.provisos import governs_part
from hkrules.parse.statements.english.tokens import HEADS, MODALS, PHRASES, STATING, TURNS, VERDICTS, Token, Tokens
from hkrules.parse.statements.english.vocabulary import opening, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, subject_starts, verb_in, word_class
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
    **dict.fromkeys(VERDICTS, ("VERB", "VERBAL", "WORD")),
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
        unknown = loose and begins in ("other", "gerund")
        if verb or unknown or (before.kind in _GROUP and (loose or not phrase)) or (self._latitude == 2 and at):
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

    def _before_modal(self, at: int, token: Token) -> list[str]:
        """Whether a run can be a subject, or part of one, turns on whether it holds a verb."""
        begins, before, loose = token.begins, self._row[at - 1], self._latitude > 0
        finite, types = self._verb(token), []
        marked = begins in _SUBJECTS or not at
        anything = self._latitude == 2 or (loose and (not at or before.kind == "GAP" or self._row[at + 1].kind in HEADS))
        if anything or not (finite == "yes" or (not marked and self._hides_subject(at, token))):
            figure = at and not loose and self._tokens.lower[token.start : token.end].strip().isdigit()
            headless = begins in PHRASES or (begins in ("verb", "finite") and at) or figure
            types += ["CONJUNCT"] if headless and (self._latitude < 2 or at) else ["NOUN", "CONJUNCT"]
        if (finite == "no" and begins != "gerund") or (finite != "yes" and (loose or self._one_name(token) or self._if_subject(at, token))):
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
        if self._row[at + 1].kind not in MODALS or self._row[0].kind not in _OPENERS:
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
                if subject and self._row[0].begins not in _SUBJECTS
                else ("AND", "WORD", "CLOSE")
            )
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
        closes = () if governs_part(self._tokens, at) else ("UNLESS",) if excepts else ("IF",)
        in_subject = ("AND",) if token.kind == "DURING" or self._latitude else ()
        return (opens, *closes, *in_subject, "SUBORDINATOR", "WORD")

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
            return self._row[at + 1].begins not in _SUBJECTS
        return modal == at + 1 and bool(pattern("BY").search(self._tokens.lower, verb.start, verb.end))

    def _likely_links(self) -> set[int]:
        """Between each two modals, the joints that look most like the start of a clause."""
        links: set[int] = set()
        for last, head in zip([-1, *self._heads], self._heads, strict=False):
            ranks = {
                at: self._rank(at, head)
                for at in range(last + 1, head)
                if self._row[at].kind == "JOINT" and self._row[at + 1].kind != "END"
            }
            if last < 0 and not self._row[0].begins.startswith("verb"):  # a list of nouns is no clause
                ranks = {at: rank if rank == 4 or self._has_verb(at) else 0 for at, rank in ranks.items()}
            best = max(ranks.values(), default=0)
            links |= {at for at, rank in ranks.items() if (rank == best and rank) or rank >= 4 or self._latitude}
        return links

    def _has_verb(self, joint: int) -> bool:
        return joint == 0 or verb_in(self._tokens.text, 0, self._row[joint].start) == "yes"

    def _rank(self, at: int, head: int) -> int:
        joint, following = self._row[at], self._row[at + 1]
        conjunction = joint.begins in ("AND", "OR")
        if joint.begins not in (",", "AND", "OR") or (conjunction and at + 1 == head):
            return 4
        closed = self._row[head - 1].comma or self._row[head - 1].kind == "GAP"
        opens = following.kind in (*_OPENERS, "NEVER") or (following.begins in PHRASES and closed)
        if conjunction and opens and self._row[head - 1].comma and self._opener(head - 1) == at + 1:
            return 4
        if conjunction and (following.begins in _SUBJECTS or opens):
            return 3 if joint.comma else 2
        set_off = conjunction and joint.comma and following.begins in PHRASES
        return 1 if head - at <= 2 or set_off or following.kind in ("RELATIVE", "NEVER") else 0

    def _joint(self, at: int, token: Token) -> Types:
        following, link = self._row[at + 1], ("LINK",) if at in self._links or not at else ()
        if following.kind == "END":  # a lead-in that is all condition is tried after one with a missing comma
            doubtful = not self._latitude and self._tokens.has_modal and self._row[0].kind in _OPENERS
            return ("PAUSE", "WORD") if doubtful else ("CLOSE", "PAUSE", "WORD")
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
                if (token.begins == "OR" or following.kind == "WILL") and self._in_relative(at):
                    return ("SUBORDINATOR", "LINK")
                return ("LINK", "SUBORDINATOR", "ADJUNCT") if self._latitude == 2 else ("LINK", "SUBORDINATOR")
            resumes = ("RESUME",) if token.comma and following.begins.startswith("verb") else ()
            aside = ("ASIDE",) if token.comma else ()
            if link and self._row[at + 2].begins == ":" and token.comma and following.begins in _SUBJECTS:
                return ("LINK", "WORD")
            again = ("CLOSE",) if self._latitude and token.comma else ()
            if link and following.kind in _OPENERS and self._rank(at, self._next_head(at)) == 4:
                return ("LINK", "WORD")
            if self._row[at - 1].kind in MODALS and token.comma and self._next_head(at) > at:
                return ("LINK", "WORD", "ADJUNCT")
            interrupts = ("ADJUNCT",) if self._row[at - 1].kind in _GROUP else ()
            return ("AND", *resumes, "WORD", *aside, *link, *again, *interrupts)
        return (*self._comma(at, following), *link)

    def _comma(self, at: int, following: Token) -> Types:
        if following.kind in STATING:
            return ("PAUSE", "WORD")
        if following.kind in MODALS:
            return ("PAUSE", "CLOSE", "LINK", "WORD") if self._latitude else ("PAUSE", "CLOSE", "LINK")
        before = self._row[at - 1]
        if before.kind in _GROUP:
            return ("PAUSE", "WORD")
        if before.kind in _OPENERS and not pattern("SHORT_IF", "FOLLOWING").search(
            self._tokens.lower, before.start, before.end
        ):
            return ("WORD",)
        if not self._latitude and self._ends_early_aside(at):
            return ("WORD",)
        resumes = ("RESUME",) if self._closes_pair(at) else ()
        last = WORD.findall(self._tokens.text, before.start, before.end)[-1:] if before.kind == "RUN" else []
        if (
            last
            and last[0] in phrases("STRANDED")
            and following.begins in (*_SUBJECTS, "name")
            and self._row[at - 2].comma
        ):
            return ("LIST", "WORD", "CLOSE")  # "members of, or participants in, the market"
        if following.kind == "RUN" and following.begins.startswith("verb"):
            listed = last and word_class(last[0]) == "verb"  # "to buy, sell or lend"
            return ("LIST", "WORD", "CLOSE") if listed else ("CLOSE", "LIST", *resumes, "WORD")
        if following.kind == "RUN" and following.begins not in (*PHRASES, "participle", "gerund"):
            return self._before_noun(at, following, resumes)
        if following.begins in ("participle", "gerund") or following.kind in ("RELATIVE", "AS", "WHETHER", "THAT"):
            return ("LIST", "WORD", "ASIDE", "CLOSE")
        if (last and last[0] in phrases("FINITE")) or self._lacks_verb(at):
            return ("WORD", "CLOSE", "ASIDE")
        return ("CLOSE", "ASIDE", *resumes, "WORD")

    def _before_noun(self, at: int, following: Token, resumes: Types) -> Types:
        """The last comma before a modal, with a noun after it, ends the opening: it is in no list."""
        head, marked = self._next_head(at), following.begins in _SUBJECTS
        final = head > at and not any(each.comma for each in self._row[at + 1 : head])
        kind = self._row[head].kind
        if final and self._latitude < 2 and (kind == "MUST" or (kind in MODALS and head == self._heads[0])):
            opened = self._row[0].kind != "RUN" or self._row[0].begins in PHRASES
            if (head == at + 2 and (marked or head == self._heads[0])) or (marked and opened):
                return ("CLOSE",)
        listable = not marked or self._row[at - 1].begins in _SUBJECTS or self._latitude
        apposed = ("ASIDE",) if self._latitude and not final else ()
        short = resumes if self._row[at - 1].kind == "SHORT_IF" else ()
        return ("CLOSE", *(("LIST",) if listable else ()), *short, "WORD", *apposed)

    def _opener(self, at: int) -> int | None:
        """The "if" or "unless" that a comma is the first to follow."""
        for index in range(at - 1, -1, -1):
            token = self._row[index]
            if token.kind in _OPENERS:
                return index
            if token.comma or token.kind in HEADS:
                break
        return None

    def _ends_early_aside(self, at: int) -> bool:
        """The second comma of "Where, under this rule, a dealer errs"."""
        last = next((index for index in range(at - 1, 0, -1) if self._row[index].comma), 0)
        opener = self._row[last - 1]
        return opener.kind in ("IF", "UNLESS") and "following" not in self._tokens.lower[opener.start : opener.end]

    def _closes_pair(self, at: int) -> bool:
        opener = self._opener(at)
        return opener is not None and self._row[opener - 1].begins == "," and not governs_part(self._tokens, opener)

    def _lacks_verb(self, at: int) -> bool:
        """ "If a dealer, in quoting, errs": the condition cannot end at its first comma."""
        opener = self._opener(at)
        if opener is None or self._row[opener].kind != "IF" or self._row[opener + 1].begins not in _SUBJECTS:
            return False
        return verb_in(self._tokens.text, self._row[opener].end, self._row[at].start) == "no"

    def _verb(self, run: Token) -> str:
        return verb_in(self._tokens.text, run.start, run.end)

    def _in_relative(self, at: int) -> bool:
        """ "the data which has been sent or will be sent"."""
        for token in reversed(self._row[:at]):
            if token.kind in ("RELATIVE", "THAT", "WHETHER", "IF", "UNLESS"):
                return True
            if token.comma or token.kind == "MUST":
                break
        return False

    def _excepts(self, token: Token) -> bool:
        return opening(self._tokens.lower[token.start : token.end].strip(",; "), 0, "UNLESS") != "" or bool(
            pattern("DISAPPLIES").search(self._tokens.lower, token.end)
        )

    def _next_head(self, at: int) -> int:
        """`at` itself if no modal follows."""
        return next((head for head in self._heads if head > at), at)
