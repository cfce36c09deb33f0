"""`hkrules eval`"""

import json
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

import click

from hkrules.cli.answer_text import echo_answer
from hkrules.cli.options import as_of_option, db_option, json_option, lang_option, source_option
from hkrules.errors import BadInput, HkrulesError
from hkrules.evaluate import TOPICS
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.model.answer import Answer


class _WithTopicHelp(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] in TOPICS and {"-h", "--help"} & set(args):
            from hkrules.cli.topics import describe

            click.echo(describe(TOPICS[args[0]], "zh" if {"zh", "--lang=zh"} & set(args) else "en"))
            ctx.exit()
        return super().parse_args(ctx, args)


@click.command("eval", cls=_WithTopicHelp)
@click.argument("topic", required=False)
@click.argument("inputs", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--batch", metavar="FILE|-", help='Lines of {"topic", "inputs"} in; an answer, or an error, a line out.')
@db_option
@json_option
@lang_option
@source_option
@as_of_option
def command(
    topic: str | None,
    inputs: tuple[str, ...],
    batch: str | None,
    db: Path | None,
    as_json: bool,
    lang: Lang | None,
    source: Lang | None,
    as_of: str | None,
) -> None:
    """Answer a rule question, with the sum and the clauses. `hkrules eval TOPIC --help` lists a topic's inputs."""
    if (topic is None) == (batch is None):
        raise BadInput("give a topic (`hkrules topics` lists them) or --batch, but not both")
    with KnowledgeBase(db, as_of) as kb:
        if batch is None:
            echo_answer(_evaluate(kb, topic, _pairs(inputs), lang, source), lang or "en", as_json)
            return
        for number, line in enumerate(_lines(batch), 1):
            if line.strip():
                try:
                    reply = _evaluate(kb, *_request(line), lang, source).to_dict()
                except HkrulesError as error:
                    reply = {"status": "error", "error": str(error), "line": number}
                click.echo(json.dumps(reply, ensure_ascii=False))


def _evaluate(kb: KnowledgeBase, topic: Any, inputs: dict[str, Any], lang: Lang | None, source: Lang | None) -> Answer:
    options: dict[str, Any] = {"lang": lang, "source": source}
    return kb.evaluate(topic, **options | inputs)


def _pairs(arguments: tuple[str, ...]) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for argument in arguments:
        name, equals, value = argument.replace("＝", "=").partition("=")
        if not equals:
            raise BadInput(f"an input is written name=value, not {argument!r}")
        if pairs.setdefault(name, value) != value:
            raise BadInput(f"{name} is given twice, with different values")
    return pairs


def _lines(batch: str) -> Iterable[str]:
    """A pipe is answered a line at a time, so that a program can hold a conversation with it."""
    if batch != "-":
        return _decoded(Path(batch).read_bytes())
    stream = sys.stdin.buffer
    first = stream.readline()
    if b"\0" in first[:4] or first.startswith((b"\xff\xfe", b"\xfe\xff")):
        return _decoded(first + stream.read())
    return (text for line in chain([first], stream) for text in _decoded(line) or [""])


def _decoded(data: bytes) -> list[str]:
    if b"\0" not in data:
        with suppress(UnicodeDecodeError):
            return re.split(r"\r\n?|\n", data.decode("utf-8-sig").removesuffix("\n").removesuffix("\r"))
    from hkrules.read.formats.encodings import decode_text

    return decode_text(data).text.split("\n")


def _request(line: str) -> tuple[Any, dict[str, Any]]:
    try:
        request = json.loads(line, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"the line is not JSON: {error}") from None
    if not isinstance(request, dict) or "topic" not in request or not isinstance(request.get("inputs", {}), dict):
        raise BadInput('a line must be {"topic": NAME, "inputs": {NAME: VALUE, ...}}')
    return request["topic"], request.get("inputs", {})
