"""What a question states, under the names of the topics' inputs."""

from decimal import Decimal

from hkrules.model.rules import plain

Value = str | bool | Decimal


class Facts:
    """Each fact with the values that the question leaves open: one, or several for "level 2 or 3".

    Every figure ends up under a name or in `strays`, so none is lost.
    """

    def __init__(self) -> None:
        self.values: dict[str, tuple[str, ...]] = {}
        self.words: dict[str, str] = {}
        self.strays: list[str] = []

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def add(self, name: str, words: str, *values: Value) -> None:
        """A second statement narrows the first ("weekly", "spot week"), or else stands beside it as a rival."""
        new = tuple(dict.fromkeys(map(_written, values)))
        old = self.values.get(name, new)
        self.values[name] = tuple(value for value in old if value in new) or (*old, *new)
        self.words[name] = f"{self.words[name]}, {words}" if name in self.words else words

    def one(self, name: str) -> str | None:
        values = self.values.get(name, ())
        return values[0] if len(values) == 1 else None

    def number(self, name: str) -> Decimal | None:
        return Decimal(value) if (value := self.one(name)) else None

    def any_of(self, *names: str) -> bool:
        return any(name in self.values for name in names)

    def drop(self, name: str) -> tuple[str, ...]:
        self.words.pop(name, None)
        return self.values.pop(name, ())

    def rename(self, name: str, *others: str) -> None:
        if name in self:
            words, values = self.words[name], self.drop(name)
            for other in others:
                self.add(other, words, *values)

    def disown(self, name: str) -> None:
        """It was read, but it has no place in the topic and may matter."""
        if name in self:
            self.strays.append(self.words[name])
            self.drop(name)


def _written(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return plain(value) if isinstance(value, Decimal) else value
