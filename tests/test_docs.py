"""The docs name every command, option and API route, and their links lead somewhere."""

import hashlib
import re
from pathlib import Path
from urllib.parse import urljoin

import click

from readlight.cli import readlight
from readlight.server.app import create_companion
from readlight.server.features.help import anchor_of
from tests.support.pages import Pages

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")


def commands(command, name):
    if isinstance(command, click.Group):
        context = click.Context(command)
        for child in command.list_commands(context):
            yield from commands(command.get_command(context, child), f"{name} {child}")
    else:
        yield name, command


def test_every_command_and_option_is_in_the_reference():
    missing = []
    for name, command in commands(readlight, "readlight"):
        rows = " ".join(re.findall(rf"^\| `{name}[ `].*", REFERENCE, re.MULTILINE))
        options = [option.opts[0] for option in command.params if isinstance(option, click.Option)]
        missing += [f"{name}: {word}" for word in [name, *options] if word not in rows]
    assert not missing


def test_every_api_route_is_in_the_reference(home, store):
    rules = [
        rule for rule in create_companion(home, store, 1).app.url_map.iter_rules() if rule.rule.startswith("/api/")
    ]
    routes = {f"{method} {rule.rule}" for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"}}
    assert routes == set(re.findall(r"^\| `([A-Z]+ /api/[^`]*)`", REFERENCE, re.MULTILINE))


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [ROOT / "README.md", ROOT / "models/README.md", *ROOT.glob("docs/**/*.md")]:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8")):
            file = page.parent / target if target else page
            if not file.exists() or (anchor and anchor not in anchors_in(file)):
                broken.append((page.name, target, anchor))
    assert not broken


def anchors_in(page):
    return set(map(anchor_of, re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)))


def test_help_reaches_every_page_of_the_manual_and_has_no_dead_link(home, store):
    pages, waiting, seen = Pages(home, store), ["/help/"], set()
    while waiting:
        answer = pages.get(path := waiting.pop())
        assert answer.status_code in (200, 308), path
        if answer.mimetype == "text/html":
            links = {urljoin(path, link) for link in re.findall(r'(?:href|src)="([^"#]+)', answer.text)}
            waiting += (found := {link for link in links - seen if link.startswith("/help/")})
            seen |= found
    manual = {f"/help/{page.relative_to(ROOT / 'docs').as_posix()}" for page in ROOT.glob("docs/**/*.*")}
    assert manual - seen <= {"/help/README.md"}
    for path in "../pyproject.toml", "source/pyproject.toml", "source/extension/../pyproject.toml", "nothing.md":
        assert pages.get(f"/help/{path}").status_code == 404


def test_the_models_are_the_ones_described():
    described = (ROOT / "models/README.md").read_text(encoding="utf-8")
    sums = {name: digest for digest, name in map(str.split, (ROOT / "models/SHA256SUMS").read_text().splitlines())}
    weights = [path for path in (ROOT / "models").iterdir() if path.is_file() and path.stat().st_size > 100_000]
    assert {path.name for path in weights} <= set(sums)
    for name, digest in sums.items():
        assert hashlib.sha256((ROOT / "models" / name).read_bytes()).hexdigest() == digest
        assert f"`{name}`" in described
