import re
import shutil
from collections import defaultdict
from html.parser import HTMLParser
from statistics import fmean

import pytest
from click.testing import CliRunner

from readlight.cli.study_report import report
from readlight.store.backups import noted_backups
from readlight.studies.folders import enrol
from readlight.studies.report.page import report_html
from tests.ranking.senses import JAGUAR
from tests.support.command import readlight
from tests.support.finished_studies import BEGAN_MS, PROTOCOL, Session, demo_exports, read_csv


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def means_in(html, measure):
    """For each table that has the measure, its means."""
    rows = re.findall(rf'<th scope="row">{re.escape(measure)}<.*?</tr>', html, re.DOTALL)
    return [re.findall(r"<td>([^<]*)", row) for row in rows]


def test_the_demos_report_is_one_file_that_agrees_with_the_exported_scores(tmp_path_factory, home, tmp_path):
    folder = demo_exports(tmp_path_factory)
    # Two of the six are enough, at a third of the cost.
    shutil.copytree(folder / "home/studies", home.folder / "studies", ignore=shutil.ignore_patterns("SIM0[3-6]"))
    readlight(home, "study", "report", "demo", "--out", tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    page = Page(html)
    assert "Simulated participants." in page.text
    assert page.tags.count("svg") == page.tags.count("figcaption") > 27
    assert not {"script", "link", "img"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert not re.search(r"mercury|python|\.example|url\(", html, re.IGNORECASE)

    scores = defaultdict(list)
    for row in read_csv(folder / "csv/scores.csv"):
        if row["measure"] == "ses" and row["participant"] <= "SIM02":
            scores[row["ranker"]].append(float(row["value"]))
    tables = [
        ["engine", "shown", "default", "paper", "time"],
        ["default", "default-no-gaze", "default-no-expression", "default-no-heart-rate", "default-no-sensors"],
        ["paper", "paper-no-gaze", "paper-no-expression", "paper-no-sensors"],
    ]
    for shown, names in zip(means_in(html, "Search error score")[:3], tables, strict=True):
        # A mean that ends in 5 may be rounded either way.
        assert list(map(float, shown)) == pytest.approx([fmean(scores[name]) for name in names], abs=0.00501)
    assert len(means_in(html, "How well did the order of the results suit you? (1 to 7)")[0]) == 2


def test_a_protocols_words_stay_text(home):
    words = "</title><script>alert(1)</script> {{ 7 * 7 }} & co"
    page = Page(report_html(Session(home, PROTOCOL.replace("A small study", words)).study))
    assert page.text.count(words) == 2
    assert "script" not in page.tags
    assert "no rankers to compare" in page.text


def test_one_person_with_no_sensors_gets_no_interval_and_no_simulated_company(home, tmp_path):
    session = Session(home)
    session.search(1, "jaguar", JAGUAR, clicked=3)
    enrol(session.study, BEGAN_MS, simulated=True, pseudonym="SIM01")
    assert CliRunner().invoke(report, ["small", "--out", str(tmp_path / "report.html")]).exit_code == 0
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert means_in(html, "MRR") == [["0.250"] * 5]
    for words in "An interval needs at least two", "none can be left out", "Simulated participants left out: 1":
        assert words in html
    assert "SIM01" not in html
    with session.workspace() as workspace:
        assert noted_backups(workspace.store) == [tmp_path / "report.html"]
