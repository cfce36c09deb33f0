"""Every topic, by name. A module here declares those of one subject in its `TOPICS`."""

from hkrules.errors import BadInput
from hkrules.evaluate.inputs import nearest
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics import (
    give_ups,
    index_permits,
    index_quotes,
    stock_duties,
    stock_quotes,
    strikes,
    table,
    threshold,
)

TOPICS: dict[str, Topic] = {
    topic.name: topic
    for module in (stock_quotes, stock_duties, index_quotes, index_permits, strikes, give_ups, table, threshold)
    for topic in module.TOPICS
}


def topic_named(name: str) -> Topic:
    if not isinstance(name, str):
        raise BadInput(f"a topic is a name such as {next(iter(TOPICS))!r}")
    if topic := TOPICS.get(name) or TOPICS.get(name.strip().lower().replace("_", "-")):
        return topic
    raise BadInput(f"there is no topic {name[:60]!r}; {nearest(name, TOPICS)}")
