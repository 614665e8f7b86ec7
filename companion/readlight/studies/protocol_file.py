"""Reads a protocol, and says where a mistake in it is."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args
from urllib.parse import urlsplit

import msgspec

from readlight.errors import ReadlightError
from readlight.studies.protocol import Condition, Protocol, Question, SensorName, Task
from readlight.studies.sites import ALL_SITES, is_listed, plain_site
from readlight.studies.toml_places import KeyPath, line_of
from readlight.textfiles import open_text

MAX_PROTOCOL_CHARS = 100_000
EXAMPLE = Path(__file__).with_name("example.toml")

_TABLES: dict[str, type[msgspec.Struct]] = {"conditions": Condition, "tasks": Task, "questions": Question}

Fault = tuple[KeyPath, str]


def protocol_text(path: Path) -> str:
    with open_text(path) as file:
        return file.read(MAX_PROTOCOL_CHARS + 1)


def parse_protocol(text: str, source: object = "protocol.toml") -> Protocol:
    """`source` names the text in a message."""
    if len(text) > MAX_PROTOCOL_CHARS:
        raise ReadlightError(f"{source} is longer than the limit of {MAX_PROTOCOL_CHARS:,} characters.")
    document = _parse_toml(text, source)
    try:
        protocol = msgspec.convert(document, Protocol)
    except msgspec.ValidationError as error:
        fault = _explain(str(error))
    else:
        if not (faults := list(_faults(protocol))):
            return msgspec.structs.replace(protocol, sites=tuple(plain_site(site) or "" for site in protocol.sites))
        fault = faults[0]
    raise ReadlightError(f"{source}, line {line_of(text, fault[0])}: {fault[1]}")


def _parse_toml(text: str, source: object) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", str(error), re.DOTALL)
        if not found:
            raise ReadlightError(f"{source} is not TOML that can be read: {error}.") from error
        lines = text.rstrip("\n").split("\n")
        line = min(int(found[2] or len(lines)), len(lines))
        hint = ' Text goes in straight quotes: "…".' if re.search("[“”‘’]", lines[line - 1]) else ""
        raise ReadlightError(f"{source}, line {line}: {found[1]}.{hint}") from error


def _explain(message: str) -> Fault:
    """Puts msgspec's complaint in a researcher's words."""
    found = re.fullmatch(r"(.*?)(?: - at `\$([^`]*)`)?", message, re.DOTALL)
    complaint, place = (found[1], found[2] or "") if found else (message, "")
    path = [int(part) if part.isdigit() else part for part in re.findall(r"\w+", place)]
    key = next((part for part in reversed(path) if isinstance(part, str)), "")
    table = _TABLES.get(str(path[0]), Protocol) if path else Protocol
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        return [*path, unknown[1]], _unknown_key(unknown[1], table)
    if missing := re.fullmatch(r"Object missing required field `(.*)`", complaint):
        return path, f"`{missing[1]}` is missing{f' from this [[{key}]] table' if key else ''}."
    if complaint.startswith("Invalid enum value"):
        allowed = get_args(SensorName if key == "sensors" else table.__annotations__[key])
        return path, f"`{key}` must be one of {_quoted(allowed)}."
    if "matching regex" in complaint:
        if "a-z" in complaint:
            return path, "a name is up to 40 lower-case letters, digits, - and _, and begins with a letter."
        return path, f"`{key}` is empty."
    return path, f"`{key}`: {complaint[0].lower()}{complaint[1:]}."


def _unknown_key(key: str, table: type[msgspec.Struct]) -> str:
    if table is not Protocol and key in Protocol.__struct_fields__:
        return f"`{key}` belongs above the first [[table]]."
    if near := difflib.get_close_matches(key.lower(), table.__struct_fields__, 1):
        return f"there is no key `{key}`. Did you mean `{near[0]}`?"
    return f"there is no key `{key}`. The keys here are {', '.join(table.__struct_fields__)}."


def _faults(protocol: Protocol) -> Iterator[Fault]:
    for index, site in enumerate(protocol.sites):
        if not plain_site(site):
            yield ["sites", index], f'"{site}" is not a site such as "example.org", or "{ALL_SITES}".'
    yield from _repeated_names(protocol)
    for index, task in enumerate(protocol.tasks):
        if fault := _fault_in_start(task.start, protocol.sites):
            yield ["tasks", index, "start"], fault
    for index, question in enumerate(protocol.questions):
        for key, fault in _faults_in_question(question, [task.name for task in protocol.tasks]):
            yield ["questions", index, key], fault
    compared, conditions = sum(task.compared for task in protocol.tasks), len(protocol.conditions)
    if conditions and (not compared or compared % conditions):
        yield ["conditions"], f"{compared} compared tasks cannot be shared equally among {conditions} conditions."


def _repeated_names(protocol: Protocol) -> Iterator[Fault]:
    for table in _TABLES:
        names = [entry.name for entry in getattr(protocol, table)]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield [table, index, "name"], f'two {table} are named "{name}".'


def _fault_in_start(start: str, sites: Sequence[str]) -> str | None:
    if start in ("", "timeline"):
        return None
    try:
        host = plain_site(start) if urlsplit(start).scheme in ("http", "https") else None
    except ValueError:
        host = None
    if not host:
        return '`start` is "timeline", or an address that begins with https:// or http://.'
    if not is_listed(start, [plain_site(site) or "" for site in sites]):
        return f"the task starts at {host}, which `sites` does not list, so it would not be recorded."
    return None


def _faults_in_question(question: Question, tasks: Sequence[str]) -> Iterator[tuple[str, str]]:
    if question.kind == "choice" and len(set(question.choices)) < max(2, len(question.choices)):
        yield "kind", "a choice needs two or more different `choices`."
    if question.kind != "choice" and question.choices:
        yield "choices", '`choices` needs kind = "choice".'
    if question.tasks and question.when != "task":
        yield "tasks", '`tasks` needs when = "task".'
    for name in question.tasks:
        if name not in tasks:
            yield "tasks", f'there is no task "{name}". The tasks are {_quoted(tasks)}.'


def _quoted(words: Sequence[str]) -> str:
    return ", ".join(f'"{word}"' for word in words)
