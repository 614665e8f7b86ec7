"""The docs name every command, option and API route, and their links lead somewhere."""

import hashlib
import re
from pathlib import Path

import click

from readlight.cli import readlight
from readlight.server.app import create_companion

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


def test_every_link_leads_to_a_file():
    broken = [
        (page.name, target)
        for page in [ROOT / "README.md", ROOT / "models/README.md", *ROOT.glob("docs/**/*.md")]
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
        if not (page.parent / target).exists()
    ]
    assert not broken


def test_the_models_are_the_ones_described():
    described = (ROOT / "models/README.md").read_text(encoding="utf-8")
    sums = {name: digest for digest, name in map(str.split, (ROOT / "models/SHA256SUMS").read_text().splitlines())}
    weights = [path for path in (ROOT / "models").iterdir() if path.is_file() and path.stat().st_size > 100_000]
    assert {path.name for path in weights} <= set(sums)
    for name, digest in sums.items():
        assert hashlib.sha256((ROOT / "models" / name).read_bytes()).hexdigest() == digest
        assert f"`{name}`" in described
