import pytest
from click.testing import CliRunner

from readlight.cli.study import study
from readlight.home import Home
from readlight.studies.folders import create_study
from tests.support.finished_studies import PROTOCOL, Session


def run(*arguments):
    return CliRunner().invoke(study, list(map(str, arguments)))


@pytest.fixture(autouse=True)
def demo_home(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, **_: tmp_path / name)
    return Home(tmp_path / "readlight-demo")


def test_a_report_replaces_an_earlier_report_and_nothing_else(home, tmp_path):
    session, report, mine = Session(home), tmp_path / "report.html", tmp_path / "mine.html"
    assert run("report", "small", "--out", report).exit_code == 0
    session.study.protocol_path.write_text(PROTOCOL.replace("A small study", "Renamed"))
    assert run("report", "small", "--out", report).exit_code == 0
    assert "Renamed" in report.read_text(encoding="utf-8")
    mine.write_text("<!doctype html>Mine")
    assert "is not a report" in str(run("report", "small", "--out", mine).exception)
    assert mine.read_text() == "<!doctype html>Mine"


def test_the_demos_study_serves_only_while_the_user_has_none_of_that_name(home, demo_home, tmp_path):
    Session(demo_home).study.folder.rename(demo_home.folder / "studies/demo")
    for command, option, path in ("report", "--out", tmp_path / "r.html"), ("export", "--bundle", tmp_path / "b.zip"):
        result = run(command, "demo", option, path)
        assert (result.stdout, path.exists()) == (f"{path}\n", True)
        assert str(demo_home.folder) in result.stderr
    assert "has the study demo" in run("list").stderr
    create_study(home, "demo", PROTOCOL.replace("A small study", "Mine"))
    assert run("check", "demo").output.startswith("Mine: no mistakes")


def test_studies_are_listed_even_with_a_broken_protocol(home):
    assert run("list").stdout == ""
    Session(home)
    create_study(home, "broken", PROTOCOL).protocol_path.write_text("title =")
    broken, small = run("list").stdout.splitlines()
    assert "study check broken" in broken
    assert small == "small\t1\tA small study"


def test_check_takes_the_path_that_new_printed():
    assert "no mistakes" in run("check", run("new", "pilot").stdout.strip()).stdout
