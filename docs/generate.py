"""Writes the two reference pages, topics.md and commands.md, from the declarations: `python docs/generate.py`."""

from pathlib import Path

import click

from hkrules.cli import COMMANDS, cli
from hkrules.cli.topics import example_command
from hkrules.evaluate import TOPICS

NOTICE = "<!-- Written by docs/generate.py. -->"


def topics():
    lines = [
        NOTICE,
        "# Topics",
        "",
        "The questions that `hkrules eval` answers. See [Evaluating rules](evaluation.md).",
    ]
    for topic in TOPICS.values():
        source = ", ".join(f"`{id}`" for id in topic.document_ids) or "any document"
        lines += ["", f"## {topic.name}", "", f"{topic.title.en} / {topic.title.zh} (from {source})", ""]
        lines += [f"    {example_command(topic)}", "", "| input | meaning | takes |", "| --- | --- | --- |"]
        lines += [f"| `{name}` | {given.label.en} | {given.hint('en')} |" for name, given in topic.inputs.items()]
    return lines


def _help(command, name, parent):
    context = click.Context(command, info_name=name, parent=parent, terminal_width=100, max_content_width=100)
    yield from ["", f"## {context.command_path}", "", "```", command.get_help(context), "```"]
    for inner in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _help(command.get_command(context, inner), inner, context)


def commands():
    root = click.Context(cli, info_name="hkrules", **cli.context_settings)
    exits = "Exit 0 is any answer, 1 an error or breach found by `compare`, `lint` or `audit`, and 2 bad input."
    helps = [line for name in COMMANDS for line in _help(cli.get_command(root, name), name, root)]
    return [NOTICE, "# Commands", "", exits, *helps]


def pages():
    return {Path(__file__).with_name(f"{page.__name__}.md"): "\n".join(page()) + "\n" for page in (topics, commands)}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
