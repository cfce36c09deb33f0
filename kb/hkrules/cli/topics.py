"""`hkrules topics`"""

import shlex
from pathlib import Path

import click

from hkrules.cli.options import db_option, echo_json, json_option, lang_option
from hkrules.evaluate import TOPICS, topic_named
from hkrules.evaluate.topic import Topic
from hkrules.model import Lang


@click.command("topics")
@click.argument("name", required=False, metavar="[TOPIC]")
@db_option
@json_option
@lang_option
def command(name: str | None, db: Path | None, as_json: bool, lang: Lang | None) -> None:
    """List the questions that `eval` answers, or one topic's inputs. The JSON has a JSON Schema for each."""
    lang = lang or "en"
    if name and as_json:
        echo_json(topic_named(name).to_dict(lang))
    elif name:
        click.echo(describe(topic_named(name), lang))
    elif as_json:
        echo_json({"topics": [topic.to_dict(lang) for topic in TOPICS.values()]})
    else:
        width = max(map(len, TOPICS))
        click.echo("\n".join(f"{topic.name:{width}}  {topic.title.render(lang)}" for topic in TOPICS.values()))


def describe(topic: Topic, lang: Lang) -> str:
    width = max(map(len, topic.inputs))
    lines = [
        f"  {name:{width}}  {given.label.render(lang)} [{given.hint(lang)}]" for name, given in topic.inputs.items()
    ]
    return "\n".join([f"{topic.name}: {topic.title.render(lang)}", "", *lines, "", f"  {example_command(topic)}"])


def example_command(topic: Topic) -> str:
    inputs = (f"{name}={shlex.quote(value)}" for name, value in topic.example.items())
    return " ".join(["hkrules eval", topic.name, *inputs])
