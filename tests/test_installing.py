"""companion/start.py, and the table of systems. A stand-in plays pip; nothing is downloaded."""

import ast
import re
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
SYSTEMS = PROJECT["tool"]["readlight"]["systems"]
NEEDS = {each.name: each for each in map(Requirement, PROJECT["project"]["dependencies"])}
start = runpy.run_path(str(ROOT / "companion/start.py"))


def has(system, package):
    marker = NEEDS[package].marker
    return not marker or marker.evaluate({"sys_platform": system["platform"], "platform_machine": system["machine"]})


def test_the_table_of_systems_is_that_of_pyproject():
    table = (
        (ROOT / "docs/using/systems.md")
        .read_text(encoding="utf-8")
        .partition("| System | Python | Camera | HEIC |\n")[2]
    )
    rows = [row.strip("| ").split(" | ") for row in table.partition("\n\n")[0].splitlines()[1:]]
    optional = [["Yes" if has(each, package) else "No" for package in ("mediapipe", "pi-heif")] for each in SYSTEMS]
    assert rows == [
        [each["name"], " to ".join(each["pythons"]), *marks] for each, marks in zip(SYSTEMS, optional, strict=True)
    ]
    assert all(has(each, "opencv-contrib-python") == has(each, "mediapipe") for each in SYSTEMS)


def test_pip_refuses_the_pythons_that_work_nowhere_and_the_advised_one_works_everywhere():
    ranges = [range(int(oldest[2:]), int(newest[2:]) + 1) for oldest, newest in (each["pythons"] for each in SYSTEMS)]
    allowed = {minor for minor in range(30) if f"3.{minor}" in SpecifierSet(PROJECT["project"]["requires-python"])}
    assert allowed == set().union(*ranges)
    assert min(allowed) == start["OLDEST_PYTHON"][1]
    assert all(int(start["WORKS_EVERYWHERE"][2:]) in minors for minors in ranges)


@pytest.mark.parametrize(
    ("computer", "says"),
    [
        (("win32", "AMD64", "", "3.14"), ""),
        (("darwin", "arm64", "26.1", "3.14"), ""),
        (("linux", "aarch64", "2.36", "3.11"), ""),
        (("win32", "AMD64", "", "3.15"), "Python 3.15 on Windows.*3.11 to 3.14 works.*py -3.13 companion"),
        (("win32", "AMD64", "", "3.13", "32-bit"), "32-bit Python 3.13.*64-bit"),
        (("win32", "ARM64", "", "3.11"), "3.12 to 3.14 works"),
        (("darwin", "arm64", "13.7.2", "3.14"), "macOS 13.*3.11 to 3.13 works.*python3.13 companion"),
        (("darwin", "x86_64", "15.1", "3.14"), "Intel.*3.11 to 3.13 works"),
        (("darwin", "arm64", "12.7", "3.13"), "darwin arm64 12.7.*macOS 13, Apple silicon"),
        (("linux", "x86_64", "2.9", "3.13"), "glibc 2.28"),
        (("linux", "x86_64", "", "3.13"), "glibc 2.28"),
        (("linux", "armv7l", "2.36", "3.13", "32-bit"), "armv7l.*these work"),
    ],
)
def test_a_computer_with_no_wheels_is_told_of_one_that_works(computer, says):
    reason = start["why_unsupported"](start["Computer"](*computer))
    assert re.search(says, reason, re.DOTALL) if says else not reason


def test_it_is_told_before_anything_is_made(monkeypatch, tmp_path):
    monkeypatch.setattr("platform.machine", lambda: "sparc")
    with pytest.raises(SystemExit, match="sparc"):
        start["install"](tmp_path / "venv")
    assert not (tmp_path / "venv").exists()


def test_every_library_that_the_code_imports_is_declared():
    imported = set()
    for path in (ROOT / "companion/readlight").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [each.name for each in node.names]
                imported |= {name.partition(".")[0] for name in names}
    extras = [
        each for name, extra in PROJECT["project"]["optional-dependencies"].items() if name != "dev" for each in extra
    ]
    lighter = PROJECT["tool"]["readlight"]["lighter"]["instead"].values()
    # Flask is built on the last two, and Dask's extra is `distributed`.
    declared = {*NEEDS, *(Requirement(each).name for each in extras), *lighter, "distributed", "markupsafe", "werkzeug"}
    sources = packages_distributions()
    undeclared = [
        module
        for module in imported - sys.stdlib_module_names - {"readlight"}
        if declared.isdisjoint(map(canonicalize_name, sources.get(module, [module])))
    ]
    assert not undeclared


@pytest.fixture
def pip(monkeypatch):
    """The installs that were asked for. One that names `pip.failing` fails."""

    class Pip(list):
        failing = None

    def run(command, **_):
        line = " ".join(map(str, command))
        if "pip install" in line:
            asked.append(line)
        failed = "pip show" in line or (asked.failing and asked.failing in line)
        return type("Done", (), {"returncode": int(bool(failed))})

    asked = Pip()
    monkeypatch.setattr("subprocess.run", run)
    return asked


def test_the_install_shows_its_steps_prefers_wheels_and_leaves_out_what_mediapipe_does_not_need(pip, capsys):
    assert start["part_by_part"](Path("venv/bin/python"))
    assert re.findall(r"^\[(\d)/6\]", capsys.readouterr().err, re.MULTILINE) == list("123456")
    assert all("--prefer-binary" in line and "--quiet" not in line for line in pip)
    assert ["--no-deps" in line for line in pip if "mediapipe" in line] == [True]
    asked = " ".join(pip).replace("opencv-python-headless", "opencv-contrib-python")
    assert "opencv-contrib" not in " ".join(pip)
    assert all(
        asked.count(requirement) == 1 for requirement in PROJECT["project"]["dependencies"] if ";" in requirement
    )
    assert all(name in asked for name in NEEDS)


@pytest.mark.parametrize(("package", "part"), [("opencv", "the camera"), ("pi-heif", "HEIC photos"), ("numpy", None)])
def test_only_a_needed_part_stops_the_install(pip, capsys, package, part):
    pip.failing = package
    assert start["part_by_part"](Path("venv/bin/python")) == bool(part)
    assert any("--editable" in line for line in pip) == bool(part)
    assert re.findall("All but (.*) will work", capsys.readouterr().err) == [part] * bool(part)
