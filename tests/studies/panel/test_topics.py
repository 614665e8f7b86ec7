import json

import pytest
from click.testing import CliRunner

from readlight.cli.panel import panel
from readlight.demo.panel import demo_queries
from readlight.errors import ReadlightError
from readlight.ranking.topics import topic_of
from readlight.studies.panel import lambdamart
from readlight.studies.panel.topics import TOPICS, guess_topics, read_topics

LABELS = {query: topic for topic, queries in demo_queries().items() for query in queries}


def write(path, labels):
    path.write_text("\n".join(json.dumps({"query": query, "topic": topic}) for query, topic in labels))
    return path


def test_most_queries_are_guessed_as_the_topic_that_they_were_written_for():
    guessed = guess_topics([*LABELS, "?"])
    right = sum((topic_of(query) or guessed[query]) == topic for query, topic in LABELS.items())
    print(f"{right} of {len(LABELS)}")
    assert right >= 100
    assert [*demo_queries(), guessed["?"]] == list(TOPICS)


def test_the_demo_panel_trains_with_the_default_limits_and_gives_table_4_by_given_topics(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lambdamart, "TREES", 20)
    labels = write(
        tmp_path / "topics.jsonl", [(q.upper(), t.replace("_and_", " & ").title()) for q, t in LABELS.items()]
    )
    assert CliRunner().invoke(panel, ["demo"]).exit_code == 0
    assert "already exists" in str(CliRunner().invoke(panel, ["demo"]).exception)
    done = CliRunner().invoke(panel, ["train", "demo-panel.zip", "--workers", "1", "--topics", str(labels)])
    assert "30 simulated participants" in done.stdout, done.exception
    assert "| Kids & Teens |" in done.stdout

    report = json.loads((tmp_path / "panel/report.json").read_text())
    whole, topics = report["by_aggregation"]["query_url"], report["by_topic"]["query_url"]
    assert (list(topics), topics["other"], whole["p"][4] < 0.05) == (list(TOPICS), None, True)
    # The topics share the test queries out, so their means weigh up to the whole's.
    parts = list(filter(None, topics.values()))
    assert sum(part["queries"] for part in parts) == whole["queries"] == 30
    assert sum(part["queries"] * part["ndcg"][0] for part in parts) / 30 == pytest.approx(whole["ndcg"][0])


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ([("a", "cooking")], "line 1: `topic` must be"),
        ([("a", "arts"), ("A ", "home")], "line 2: an earlier"),
        ([], "no"),
    ],
)
def test_faulty_labels_are_refused_with_their_line(tmp_path, labels, cause):
    with pytest.raises(ReadlightError, match=cause):
        read_topics(write(tmp_path / "topics.jsonl", labels))
