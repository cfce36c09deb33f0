"""What a comma, a semicolon or a conjunction could be doing: closing a phrase, linking clauses, or listing."""

from hkrules.parse.statements.english.provisos import governs_part
from hkrules.parse.statements.english.tokens import HEADS, MODALS, PHRASES, STATING, TURNS, Token, Tokens
from hkrules.parse.statements.english.vocabulary import opening, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, verb_in, word_class
from hkrules.parse.token_parser import Types

SUBJECTS = ("determiner", "pronoun")
OPENERS = ("IF", "SHORT_IF", "UNLESS", "WITHOUT", "DURING")
GROUP = (*MODALS, *TURNS, "NOT", "ADVERB", "BRACKETS")
"""The kinds of token in a verb group."""

_NOTHING = Token("", 0, 0)


class Joints:
    def __init__(self, tokens: Tokens, latitude: int) -> None:
        self._tokens, self._latitude = tokens, latitude
        self._row = [*tokens.row, _NOTHING, _NOTHING, _NOTHING]  # so that either neighbour can be looked at
        self._heads = [at for at, token in enumerate(tokens.row) if token.kind in HEADS]
        self._last_head = self._heads[-1] if self._heads else -1
        self._links = self._likely_links()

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
        opens = following.kind in (*OPENERS, "NEVER") or (following.begins in PHRASES and closed)
        if conjunction and opens and self._row[head - 1].comma and self._opener(head - 1) == at + 1:
            return 4
        if conjunction and (following.begins in SUBJECTS or opens):
            return 3 if joint.comma else 2
        set_off = conjunction and joint.comma and following.begins in PHRASES
        return 1 if head - at <= 2 or set_off or following.kind in ("RELATIVE", "NEVER") else 0

    def _joint(self, at: int, token: Token) -> Types:
        following, link = self._row[at + 1], ("LINK",) if at in self._links or not at else ()
        if following.kind == "END":  # a lead-in that is all condition is tried after one with a missing comma
            doubtful = not self._latitude and self._tokens.has_modal and self._row[0].kind in OPENERS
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
            return self._conjunction(at, token, link)
        return (*self._comma(at, following), *link)

    def _conjunction(self, at: int, token: Token, link: Types) -> Types:
        following = self._row[at + 1]
        if following.kind in MODALS:
            if (token.begins == "OR" or following.kind == "WILL") and self._in_relative(at):
                return ("SUBORDINATOR", "LINK")
            return ("LINK", "SUBORDINATOR", "ADJUNCT") if self._latitude == 2 else ("LINK", "SUBORDINATOR")
        resumes = ("RESUME",) if token.comma and following.begins.startswith("verb") else ()
        aside = ("ASIDE",) if token.comma else ()
        if link and self._row[at + 2].begins == ":" and token.comma and following.begins in SUBJECTS:
            return ("LINK", "WORD")
        again = ("CLOSE",) if self._latitude and token.comma else ()
        if link and following.kind in OPENERS and self._rank(at, self._next_head(at)) == 4:
            return ("LINK", "WORD")
        if self._row[at - 1].kind in MODALS and token.comma and self._next_head(at) > at:
            return ("LINK", "WORD", "ADJUNCT")
        interrupts = ("ADJUNCT",) if self._row[at - 1].kind in GROUP else ()
        return ("AND", *resumes, "WORD", *aside, *link, *again, *interrupts)

    def _comma(self, at: int, following: Token) -> Types:
        if following.kind in STATING:
            return ("PAUSE", "WORD")
        if following.kind in MODALS:
            return ("PAUSE", "CLOSE", "LINK", "WORD") if self._latitude else ("PAUSE", "CLOSE", "LINK")
        before = self._row[at - 1]
        if before.kind in GROUP:
            return ("PAUSE", "WORD")
        if before.kind in OPENERS and not pattern("SHORT_IF", "FOLLOWING").search(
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
            and following.begins in (*SUBJECTS, "name")
            and self._row[at - 2].comma
        ):
            return ("LIST", "WORD", "CLOSE")  # "members of, or participants in, the market"
        if following.kind == "RUN" and following.begins.startswith("verb"):
            listed = last and word_class(last[0]) == "verb"  # "to buy, sell or lend"
            return ("LIST", "WORD", "CLOSE") if listed else ("CLOSE", "LIST", *resumes, "WORD")
        if following.kind == "RUN" and following.begins not in (*PHRASES, "participle", "gerund"):
            return self._before_noun(at, following, resumes)
        if following.begins == "gerund" and any(token.kind == "BARRED" for token in self._row[:at]):
            return ("CLOSE", "WORD")
        if following.begins in ("participle", "gerund") or following.kind in ("RELATIVE", "AS", "WHETHER", "THAT"):
            return ("LIST", "WORD", "ASIDE", "CLOSE")
        if (last and last[0] in phrases("FINITE")) or self._lacks_verb(at):
            return ("WORD", "CLOSE", "ASIDE")
        return ("CLOSE", "ASIDE", *resumes, "WORD")

    def _before_noun(self, at: int, following: Token, resumes: Types) -> Types:
        """The last comma before a modal, with a noun after it, ends the opening: it is in no list."""
        head, marked = self._next_head(at), following.begins in SUBJECTS
        final = head > at and not any(each.comma for each in self._row[at + 1 : head])
        kind = self._row[head].kind
        if final and self._latitude < 2 and (kind == "MUST" or (kind in MODALS and head == self._heads[0])):
            opened = self._row[0].kind != "RUN" or self._row[0].begins in PHRASES
            if (head == at + 2 and (marked or head == self._heads[0])) or (marked and opened):
                return ("CLOSE", *resumes)
        listable = not marked or self._row[at - 1].begins in SUBJECTS or self._latitude
        apposed = ("ASIDE",) if self._latitude and not final else ()
        short = resumes if self._row[at - 1].kind == "SHORT_IF" or (marked and not self._lacks_verb(at)) else ()
        return ("CLOSE", *(("LIST",) if listable else ()), *short, "WORD", *apposed)

    def _opener(self, at: int) -> int | None:
        """The "if" or "unless" that a comma is the first to follow."""
        for index in range(at - 1, -1, -1):
            token = self._row[index]
            if token.kind in OPENERS:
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
        if opener is None or self._row[opener].kind != "IF" or self._row[opener + 1].begins not in SUBJECTS:
            return False
        return verb_in(self._tokens.text, self._row[opener].end, self._row[at].start) == "no"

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
