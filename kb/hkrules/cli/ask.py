"""`hkrules ask`"""

import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from hkrules.ask.calculation import understood
from hkrules.cli.answer_text import echo_answer, wrapped
from hkrules.cli.options import as_of_option, db_option, json_option, lang_option, source_option
from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS
from hkrules.knowledge_base import KnowledgeBase
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.model.answer import Answer, Step

_COMPLETE = Text("To finish, fill in and run:", "請填妥並執行：")
_CONFIRM = Text("If that is what you meant, run:", "如理解無誤，請執行：")
_LEAVE = Text("Press Enter alone to stop.", "直接按 Enter 即可停止。")
_ASSUMED = Text("Assumed", "假設")
_IS_FOR = Text("It is for: {}", "適用於：{}")
_QUOTED = Text("“{}”", "「{}」")
_WHICH = Text("Which one", "哪一項")


@click.command("ask")
@click.argument("question", nargs=-1, required=True)
@db_option
@json_option
@lang_option
@source_option
@as_of_option
def command(
    question: tuple[str, ...], db: Path | None, as_json: bool, lang: Lang | None, source: Lang | None, as_of: str | None
) -> None:
    """Answer a question in plain English or Chinese. On a terminal, it asks for what is missing."""
    with KnowledgeBase(db, as_of) as kb:
        answer = kb.ask(" ".join(question), lang=lang, source=source)
        spoken: Lang = answer.details["lang"]
        if answer.status == "needs-input" and not as_json and sys.stdin.isatty() and sys.stdout.isatty():
            answer = _interview(kb, answer, spoken, source)
    echo_answer(answer, spoken, as_json)
    if as_json:
        return
    _echo_list(_ASSUMED.render(spoken), answer.details.get("assumed", ()))
    for number, candidate in enumerate(answer.details.get("candidates", ()), 1):
        _echo_candidate(number, candidate, spoken)
    if not ("assumed" in answer.details or "candidates" in answer.details):  # their working has quoted the rule
        for passage in answer.details.get("passages", ()):
            _echo_passage(passage)
    if answer.status == "needs-input" and (readings := _readings(answer)):
        options = {"--db": db, "--lang": "zh" if spoken == "zh" else None, "--source": source, "--as-of": as_of}
        click.echo(f"\n{(_COMPLETE if answer.missing else _CONFIRM).render(spoken)}")
        for reading in readings:
            click.echo(f"  {_eval_line(reading, reading.get('missing', answer.missing), options)}")


def _echo_list(title: str, lines: Sequence[str]) -> None:
    if lines:
        click.echo("\n".join(["", title, *(wrapped(line, "   - ") for line in lines)]))


def _echo_candidate(number: int, candidate: dict[str, Any], lang: Lang) -> None:
    inset = " " * 5
    click.secho(f"\n{number:>3}. {candidate['result']}  ({candidate['citation']})", bold=True)
    click.echo(wrapped(candidate["summary"], inset))
    if candidate["applies_to"]:
        click.echo(wrapped(_IS_FOR([_QUOTED(words) for words in candidate["applies_to"]]).render(lang), inset))
    for step in candidate["steps"]:
        if step["sum"]:
            click.echo(wrapped(step["sum"], inset))
    for words in dict.fromkeys(step["words"] for step in candidate["steps"] if step["words"]):
        click.secho(wrapped(_QUOTED(words).render(lang), inset), dim=True)


def _echo_passage(passage: dict[str, Any]) -> None:
    if heading := passage.get("heading"):
        click.secho(f"\n{heading}", bold=True, underline=True)
    click.echo(f"\n{click.style(passage['citation'], bold=True)}\n{_marked(passage)}")
    if note := passage.get("note"):
        click.secho(note, dim=True)


def _readings(answer: Answer) -> list[dict[str, Any]]:
    """The topic that was understood, or each of those that it may be."""
    return [answer.details["understood"]] if "understood" in answer.details else answer.details.get("choices", [])


def _marked(passage: dict[str, Any]) -> str:
    text: str = passage["text"]
    for start, end in reversed(passage["highlights"]):
        text = text[:start] + click.style(text[start:end], underline=True) + text[end:]
    return text


def _eval_line(reading: dict[str, Any], missing: list[str], options: Mapping[str, object]) -> str:
    given = [f"{name}={shlex.quote(value)}" for name, value in reading["inputs"].items() if name not in missing]
    flags = [f"{flag} {shlex.quote(str(value))}" for flag, value in options.items() if value]
    return " ".join(["hkrules eval", reading["topic"], *given, *(f"{name}=" for name in missing), *flags])


def _interview(kb: KnowledgeBase, answer: Answer, lang: Lang, source: Lang | None) -> Answer:
    """Ask for one input at a time, since each may settle it or make the others needless."""
    readings = _readings(answer)
    if not readings or not answer.missing:
        return answer
    click.echo(_LEAVE.render(lang))
    if (reading := _choose(readings, lang)) is None:
        return answer
    topic, missing = reading["topic"], reading.get("missing", answer.missing)
    inputs = {name: value for name, value in reading["inputs"].items() if name not in missing}
    click.echo(understood(topic, inputs, lang))
    unused = answer.warnings[: bool(reading["unused"])]
    for warning in unused:
        click.echo(warning)
    while True:
        if missing and not (reply := _prompt(topic, missing[0], lang)):
            return answer
        trial = inputs | {missing[0]: reply} if missing else inputs
        try:
            answer = kb.evaluate(topic, lang=lang, source=source, **trial)
        except BadInput as error:
            click.echo(str(error))
            if not missing:
                return answer
            continue
        inputs, missing = trial, answer.missing
        answer.steps.insert(0, Step(understood(topic, inputs, lang)))
        answer.warnings[:0] = unused
        answer.details["understood"] = reading | {"inputs": inputs, "missing": missing}
        if not missing:
            click.echo()
            return answer


def _choose(readings: list[dict[str, Any]], lang: Lang) -> dict[str, Any] | None:
    if len(readings) == 1:
        return readings[0]
    numbered = {str(number): reading for number, reading in enumerate(readings, 1)}
    for number, reading in numbered.items():
        click.echo(f"{number:>3}. {reading['title']}")
    while (reply := click.prompt(_WHICH.render(lang), "", show_default=False).strip()) and reply not in numbered:
        click.echo(", ".join(numbered))
    return numbered.get(reply)


def _prompt(topic: str, name: str, lang: Lang) -> str:
    declared = TOPICS[topic].inputs.get(name)
    words = f"{declared.label.render(lang)} [{declared.hint(lang)}]" if declared else name
    return str(click.prompt(words[0].upper() + words[1:], "", show_default=False)).strip()
