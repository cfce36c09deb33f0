"""A parsed sentence's way back to its words."""

from hkrules.model.words import Words
from hkrules.parse.statements.english.tokens import Token, Tokens
from hkrules.parse.statements.reading import Sentence
from hkrules.parse.token_parser import Node

_EDGES = " ,;:.—–-\u200e\u200f"


class Source:
    """Offsets that it takes are the sentence's own. Those in the `Words` that it gives are the clause's."""

    def __init__(self, sentence: Sentence, tokens: Tokens) -> None:
        self.sentence, self.tokens = sentence, tokens
        self.text, self.lower, self.shift = tokens.text, tokens.lower, sentence.span[0]

    def between(self, start: int, end: int) -> Words:
        clause = self.sentence.clause
        piece = clause.text[start + self.shift : end + self.shift].lstrip(_EDGES)
        first, text = max(start, end) + self.shift - len(piece), piece.rstrip(_EDGES)
        return Words(text, (first, first + len(text)), clause.position)

    def span(self, node: Node) -> tuple[int, int]:
        """A node's offsets, less any comma or "and" that it ends in."""
        row, last = self.tokens.row, node.end - 1
        while last > node.start and row[last].kind in ("JOINT", "END", "GAP"):
            last -= 1
        return row[node.start].start, row[last].end

    def words(self, node: Node) -> Words:
        return self.between(*self.span(node))

    def token(self, node: Node) -> Token:
        """The first of a node."""
        return self.tokens.row[node.start]

    def start_of(self, words: Words) -> int:
        return words.span[0] - self.shift

    def lowered(self, words: Words) -> str:
        """Words of this sentence in lower case, with their asides masked."""
        return self.lower[words.span[0] - self.shift : words.span[1] - self.shift]
