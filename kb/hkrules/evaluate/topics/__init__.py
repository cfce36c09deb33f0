"""Every topic, by name: the packs', and then those here, which work on any document."""

from collections.abc import Iterator, MutableMapping
from functools import cached_property

from hkrules.errors import BadInput
from hkrules.evaluate.inputs import nearest
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics import rule, table, threshold
from hkrules.packs.registry import packs


class _Topics(MutableMapping[str, Topic]):
    """Filled when it is first used, because a pack's topics import this package."""

    @cached_property
    def by_name(self) -> dict[str, Topic]:
        from_packs = [topic for pack in packs().values() for topic in pack.topics()]
        return {topic.name: topic for topic in (*from_packs, *table.TOPICS, *threshold.TOPICS, *rule.TOPICS)}

    def __getitem__(self, name: str) -> Topic:
        return self.by_name[name]

    def __setitem__(self, name: str, topic: Topic) -> None:
        self.by_name[name] = topic

    def __delitem__(self, name: str) -> None:
        del self.by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_name)

    def __len__(self) -> int:
        return len(self.by_name)


TOPICS = _Topics()


def topic_named(name: str) -> Topic:
    if not isinstance(name, str):
        raise BadInput(f"a topic is a name such as {next(iter(TOPICS))!r}")
    if topic := TOPICS.by_name.get(name) or TOPICS.get(name.strip().lower().replace("_", "-")):
        return topic
    raise BadInput(f"there is no topic {name[:60]!r}; {nearest(name, TOPICS)}")
