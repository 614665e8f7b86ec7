"""Reads a protocol, and says where a mistake in it is."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import msgspec
from msgspec import inspect

from readlight.errors import ReadlightError
from readlight.studies.protocol import LARGEST_NUMBER, PAGES, SEARCHES, Protocol, Question, Task
from readlight.studies.sites import ALL_SITES, is_listed, plain_site
from readlight.studies.stimuli import fault_in_reference
from readlight.studies.targets import fault_in_target
from readlight.studies.toml_places import KeyPath, line_of
from readlight.studies.words import faults_in_words
from readlight.textfiles import open_text

MAX_PROTOCOL_CHARS = 100_000
EXAMPLE = Path(__file__).with_name("example.toml")

TABLES = ("conditions", "tasks", "questions", "searches")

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
    expected = _type_at(path)
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        keys = [field.name for field in expected.fields] if isinstance(expected, inspect.StructType) else []
        return [*path, unknown[1]], _unknown_key(unknown[1], keys, is_nested=bool(path))
    if missing := re.fullmatch(r"Object missing required field `(.*)`", complaint):
        return path, f"`{missing[1]}` is missing{f' from this table of `{key}`' if key else ''}."
    if complaint.startswith("Invalid enum value") and isinstance(expected, inspect.LiteralType):
        return path, f"`{key}` must be one of {_quoted(list(map(str, expected.values)))}."
    if "matching regex" in complaint:
        if key == "language":
            return path, '`language` is a tag such as "de" or "pt-BR".'
        if "a-z" in complaint:
            return path, "a name is up to 40 lower-case letters, digits, - and _, and begins with a letter."
        return path, f"`{key}` is empty."
    return path, f"`{key}`: {complaint[0].lower()}{complaint[1:]}."


def _type_at(path: KeyPath) -> inspect.Type:
    found = inspect.type_info(Protocol)
    for part in path:
        if isinstance(found, inspect.StructType):
            found = next((field.type for field in found.fields if field.name == part), found)
        elif isinstance(found, inspect.VarTupleType):
            found = found.item_type
        if isinstance(found, inspect.UnionType):
            found = found.types[0]
    return found


def _unknown_key(key: str, keys: Sequence[str], *, is_nested: bool) -> str:
    if is_nested and key in Protocol.__struct_fields__:
        return f"`{key}` belongs above the first [[table]]."
    if near := difflib.get_close_matches(key.lower(), keys, 1):
        return f"there is no key `{key}`. Did you mean `{near[0]}`?"
    return f"there is no key `{key}`. The keys here are {', '.join(keys)}."


def _faults(protocol: Protocol) -> Iterator[Fault]:
    for index, site in enumerate(protocol.sites):
        if not plain_site(site):
            yield ["sites", index], f'"{site}" is not a site such as "example.org", or "{ALL_SITES}".'
    yield from _repeated_names(protocol)
    for index, task in enumerate(protocol.tasks):
        for key, fault in _faults_in_task(task, protocol):
            yield ["tasks", index, key], fault
    if not protocol.recorded_sites:
        yield ["sites"], "`sites` names no site, and the study has no pages of its own, so nothing would be recorded."
    yield from _faults_in_searches(protocol)
    for key, fault in faults_in_words(protocol.words):
        yield ["words", key], fault
    for index, question in enumerate(protocol.questions):
        for key, fault in _faults_in_question(question, [task.name for task in protocol.tasks]):
            yield ["questions", index, key], fault
    yield from _faults_in_design(protocol)


def _faults_in_design(protocol: Protocol) -> Iterator[Fault]:
    compared, conditions = sum(task.compared for task in protocol.tasks), len(protocol.conditions)
    if protocol.design == "between" and (conditions < 2 or not compared):
        yield ["design"], 'design = "between" needs two or more conditions, and a compared task.'
    if protocol.design == "within" and conditions and (not compared or compared % conditions):
        yield ["conditions"], f"{compared} compared tasks cannot be shared equally among {conditions} conditions."


def _repeated_names(protocol: Protocol) -> Iterator[Fault]:
    for table in TABLES:
        names = [entry.name for entry in getattr(protocol, table)]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield [table, index, "name"], f'two {table} are named "{name}".'


def _faults_in_task(task: Task, protocol: Protocol) -> Iterator[tuple[str, str]]:
    conditions = [condition.name for condition in protocol.conditions]
    if isinstance(task.start, dict):
        if not task.compared or not conditions:
            yield "start", "this task runs under no condition, so it needs a single `start`."
        elif set(task.start) != set(conditions):
            yield "start", f"`start` needs one entry for each condition: {_quoted(conditions)}."
    yield from (("start", fault) for start in task.starts if (fault := _fault_in_start(start, protocol)))
    yield from (("targets", fault) for target in task.targets if (fault := fault_in_target(target)))
    if task.targets and task.start != "timeline":
        yield "targets", '`targets` needs start = "timeline".'


def _fault_in_start(start: str, protocol: Protocol) -> str | None:
    if start in ("", "timeline"):
        return None
    if start.startswith((PAGES, SEARCHES)):
        return fault_in_reference(start, protocol)
    if not (host := _web_host(start)):
        return f'`start` is "timeline", "{PAGES}FILE", "{SEARCHES}NAME", or an address that begins with https://.'
    if not is_listed(start, [plain_site(site) or "" for site in protocol.sites]):
        return f"the task starts at {host}, which `sites` does not list, so it would not be recorded."
    return None


def _faults_in_searches(protocol: Protocol) -> Iterator[Fault]:
    for index, search in enumerate(protocol.searches):
        for place, result in enumerate(search.results):
            if fault := _fault_in_result(result.url, protocol):
                yield ["searches", index, "results", place], fault


def _fault_in_result(url: str, protocol: Protocol) -> str | None:
    if url.startswith(PAGES):
        return fault_in_reference(url, protocol)
    return None if _web_host(url) else f'"{url}" is neither "{PAGES}FILE" nor an address that begins with https://.'


def _web_host(address: str) -> str | None:
    try:
        return plain_site(address) if urlsplit(address).scheme in ("http", "https") else None
    except ValueError:
        return None


def _faults_in_question(question: Question, tasks: Sequence[str]) -> Iterator[tuple[str, str]]:
    if question.kind == "choice" and len(set(question.choices)) < max(2, len(question.choices)):
        yield "kind", "a choice needs two or more different `choices`."
    if question.kind != "choice" and question.choices:
        yield "choices", '`choices` needs kind = "choice".'
    for key, bound in ("minimum", question.minimum), ("maximum", question.maximum):
        if question.kind != "number" and abs(bound) < LARGEST_NUMBER:
            yield key, f'`{key}` needs kind = "number".'
    if question.minimum >= question.maximum:
        yield "maximum", "`maximum` must be greater than `minimum`."
    if question.tasks and question.when != "task":
        yield "tasks", '`tasks` needs when = "task".'
    for name in question.tasks:
        if name not in tasks:
            yield "tasks", f'there is no task "{name}". The tasks are {_quoted(tasks)}.'


def _quoted(words: Sequence[str]) -> str:
    return ", ".join(f'"{word}"' for word in words)
