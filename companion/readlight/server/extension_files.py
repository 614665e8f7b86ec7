"""The extension's files as a browser gets them: the source, and the content script joined from its modules.

A content script cannot be a module, and importing its modules one by one takes longer than a page's first paint. The
joined script is the same text, comments included, with each module in a function of its own.
"""

import posixpath
import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from readlight.assets import extension_folder
from readlight.errors import ReadlightError

CONTENT_SCRIPT = "content/joined.js"
_ENTRY = "content/main.js"

# Prettier starts every top-level statement at the margin, and nothing else there begins with these words.
_IMPORT = re.compile(r'^import \{([\w\s,]+)\} from "(\.\.?/[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function\*?) (\w+)\b)", re.MULTILINE)
_COMMENT = re.compile(r"^ *(?://[^\n]*|/\*.*?\*/)|/\*\*.*?\*/", re.MULTILINE | re.DOTALL)
_UNJOINABLE = re.compile(
    r"^(?:import|export)\b.*|^(?=\S)(?:(?!=>).)*\bawait\b.*|.*\bimport(?:\(|\.meta).*", re.MULTILINE
)


class _Module(NamedTuple):
    body: str
    imports: dict[str, list[str]]
    exports: list[str]


def extension_files() -> dict[str, bytes]:
    """By their paths inside the extension, without any pairing."""
    source = extension_folder()
    files = {path.relative_to(source).as_posix(): path.read_bytes() for path in source.rglob("*") if path.is_file()}
    files.pop("pairing.json", None)
    return files | {CONTENT_SCRIPT: join_modules(files, _ENTRY).encode()}


def join_modules(files: Mapping[str, bytes], entry: str) -> str:
    """One classic script that runs `entry` and all that it imports, and leaves no name behind."""
    modules: dict[str, _Module] = {}
    wanted = [entry]
    while wanted:
        if (name := wanted.pop()) not in modules:
            modules[name] = _read(name, files)
            wanted += modules[name].imports
    for name, module in modules.items():
        for source, names in module.imports.items():
            if missing := [each for each in names if each not in modules[source].exports]:
                raise _refusal(name, f"{source} does not export {missing[0]}")
    try:
        order = list(TopologicalSorter({name: list(module.imports) for name, module in modules.items()}).static_order())
    except CycleError as error:
        raise _refusal(entry, f"its imports form a circle, {' -> '.join(error.args[1])}") from error
    parts = "\n".join(_wrapped(name, modules[name]) for name in order)
    return (
        f"// Readlight joined this file from {entry} and the modules that it imports. Each follows under its name.\n"
        f'(() => {{\n"use strict";\nconst $modules = {{}};\n\n{parts}}})();\n'
    )


def _read(name: str, files: Mapping[str, bytes]) -> _Module:
    if name not in files:
        raise _refusal(name, "there is no such file")
    imports: dict[str, list[str]] = {}

    def bind(statement: re.Match[str]) -> str:
        source = posixpath.normpath(posixpath.join(posixpath.dirname(name), statement[2]))
        names = [each.strip() for each in statement[1].split(",") if each.strip()]
        if not all(each.isidentifier() for each in names):
            return statement[0]
        imports.setdefault(source, []).extend(names)
        return f'const {{ {", ".join(names)} }} = $modules["{source}"];'

    text = files[name].decode().replace("\r\n", "\n")
    body = _EXPORT.sub("", _IMPORT.sub(bind, text))
    if found := _UNJOINABLE.search(_COMMENT.sub("", body)):
        remedy = "Use `import { name }` and `export const`, `class` or `function`, and await only inside a function"
        raise _refusal(name, f"`{found[0].strip()}`. {remedy}")
    return _Module(body, imports, _EXPORT.findall(text))


def _wrapped(name: str, module: _Module) -> str:
    return f'$modules["{name}"] = (() => {{\n{module.body}\nreturn {{ {", ".join(module.exports)} }};\n}})();\n'


def _refusal(name: str, fault: str) -> ReadlightError:
    return ReadlightError(f"The extension's {name} cannot be joined into its content script: {fault}.")
