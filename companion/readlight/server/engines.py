"""The engines' data files, both the extension's and the user's own. docs/using/engines.md has the fields."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from readlight.assets import extension_folder
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.settings.engines import EngineSettings, host_and_folder
from readlight.textfiles import open_text

MAX_FILE_CHARS = 64 * 1024
MAX_FILES = 100

Text = Annotated[str, Meta(max_length=2_000)]
Filled = Annotated[str, Meta(min_length=1, max_length=2_000)]

_HOST = re.compile(r"(\*\.(?=.*\.))?[a-z0-9-]+(\.[a-z0-9-]+)*(:\d{1,5})?")
# Flags, named groups, atomic groups and possessive repeats as only Python spells them.
_PYTHON_ONLY = re.compile(r"(?<!\\)(\(\?[aiLmsuxP#>(]|\\[AZ]|[*+?}]\+)")


class Wrapping(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pattern: Filled
    encoding: Literal["percent", "base64"] = "percent"


class Engine(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, kw_only=True):
    name: Annotated[str, Meta(pattern=r"\A[a-z0-9-]{1,64}\Z")]
    title: Annotated[str, Meta(min_length=1, max_length=64)]
    verified: bool = False
    hosts: tuple[Filled, ...]
    endings: tuple[Filled, ...] = ()
    path: Filled
    unless: Text = ""
    query_parameters: tuple[Filled, ...]
    query_field: Text = ""
    result: Filled
    skip: Text = ""
    link: Filled
    heading: Text = ""
    snippet: Text = ""
    omit: Text = ""
    address: Text = ""
    wrapped: tuple[Wrapping, ...] = ()
    trim: Text = ""
    empty: Text = ""
    next: Text = ""
    hydrated: bool = False

    def __post_init__(self) -> None:
        if not self.query_parameters and not self.query_field:
            raise ValueError("Either `query_parameters` or `query_field` must say where the query is")
        for pattern in (self.path, self.unless, self.trim, *(wrapping.pattern for wrapping in self.wrapped)):
            _check_pattern(pattern)

    @property
    def all_hosts(self) -> list[str]:
        return [f"{host}.{ending}" for host in self.hosts for ending in self.endings] or list(self.hosts)


@dataclass(frozen=True)
class Additions:
    """The user's engines, and why each file that is left out was refused."""

    engines: list[Engine]
    faults: list[str]


def engines_folder(home: Home) -> Path:
    return home.folder / "engines"


def shipped_engines() -> list[Engine]:
    folder = extension_folder() / "engines"
    names = msgspec.json.decode((folder / "index.json").read_bytes(), type=list[str])
    return [read_engine(folder / f"{name}.json") for name in names]


def added_engines(home: Home, settings: EngineSettings) -> Additions:
    """One bad file never stops the others. A file may also replace the SearXNG of the settings."""
    engines: dict[str, Engine] = {}
    paths = sorted(path for path in engines_folder(home).glob("[!.]*.[jJ][sS][oO][nN]") if path.is_file())
    faults = [f"Only the first {MAX_FILES} files are read."] if len(paths) > MAX_FILES else []
    for path in paths[:MAX_FILES]:
        try:
            engine = read_engine(path)
            if not engine.hosts:
                raise ReadlightError(f"{path}: `hosts` is empty, so no page would match.")
            if engines.setdefault(engine.name, engine) is not engine:
                raise ReadlightError(f"{path}: another file already has the name {engine.name!r}.")
        except ReadlightError as error:
            faults.append(str(error))
    if settings.searxng_address:
        engines.setdefault("searxng", _searxng_at(settings.searxng_address))
    return Additions(list(engines.values()), faults)


def read_engine(path: Path) -> Engine:
    with open_text(path) as file:
        text = file.read(MAX_FILE_CHARS + 1)
    if len(text) > MAX_FILE_CHARS:
        raise ReadlightError(f"{path}: longer than the limit of {MAX_FILE_CHARS:,} characters.")
    try:
        engine = msgspec.json.decode(text.strip("\ufeff\x1a \r\n"), type=Engine)
    except (msgspec.DecodeError, RecursionError) as error:
        raise ReadlightError(f"{path}: {error}.") from error
    if strange := [host for host in engine.all_hosts if not _HOST.fullmatch(host)]:
        raise ReadlightError(f"{path}: {strange[0]!r} is not a host in lower case, such as search.example.org.")
    return engine


def _searxng_at(address: str) -> Engine:
    host, folder = host_and_folder(address)
    engine = read_engine(extension_folder() / "engines" / "searxng.json")
    return msgspec.structs.replace(engine, hosts=(host,), path=f"^{re.escape(folder)}(/|/search)?$")


def _check_pattern(pattern: str) -> None:
    """The browser runs it, so it has to be in the syntax that Python and JavaScript share."""
    try:
        re.compile(pattern)
    except (re.error, OverflowError) as error:
        raise ValueError(f"{pattern!r} is not a regular expression: {error}") from error
    if found := _PYTHON_ONLY.search(pattern):
        raise ValueError(f"{pattern!r} has {found[0]!r}, which a browser's regular expressions lack")
