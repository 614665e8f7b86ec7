import json

import pytest
from click.testing import CliRunner

from readlight.cli.batch_find import find
from readlight.demo.photos import DAY, draw_photo
from readlight.errors import ReadlightError
from readlight.memory.photos.network import Network
from tests.support.command import readlight
from tests.support.photo_files import save_photo, scene

# By scene, which is also the hour. The mug is in 0, 2 and 4.
SHUFFLED = [5, 2, 6, 4, 1, 3]


@pytest.fixture
def case(tmp_path):
    photos = [{"image": f"{number}.png", "time": f"2024-05-31T1{number}:00:00"} for number in SHUFFLED]
    for number in SHUFFLED:
        save_photo(tmp_path / f"{number}.png", scene(number))
    image, mug = draw_photo(DAY[0], 1)
    box = [edge * side for edge, side in zip(mug, image.size * 2, strict=True)]
    return {
        "id": "mug",
        "photos": photos,
        "queries": [{"image": str(save_photo(tmp_path / "q.png", image)), "box": box}],
    }


def case_file(tmp_path, *cases):
    (tmp_path / "cases.jsonl").write_text("".join(json.dumps(case) + "\n" for case in cases))
    return str(tmp_path / "cases.jsonl")


def answers(tmp_path, cases, *options):
    done = CliRunner().invoke(find, [case_file(tmp_path, *cases), *options], catch_exceptions=False)
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_the_last_sighting_comes_first_and_the_home_is_left_alone(tmp_path, home, case):
    answer = json.loads(readlight(home, "batch", "find", case_file(tmp_path, case)).stdout)
    assert (answer["id"], answer["seen"], [SHUFFLED[index] for index in answer["order"][:2]]) == ("mug", True, [4, 2])
    assert list(home.folder.iterdir()) == []


def test_cases_are_independent_and_each_picture_is_described_once(tmp_path, case, monkeypatch):
    described, describe = [], Network.describe
    monkeypatch.setattr(Network, "describe", lambda self, image: described.append(1) or describe(self, image))
    without_mug = case | {"photos": case["photos"][::2]}
    first, absent, none, again = answers(tmp_path, [case, without_mug, case | {"photos": []}, case])
    assert (first, absent["seen"], none["order"], len(described)) == (again, False, [], 7)


def test_the_baseline_goes_back_in_time_and_the_papers_flags_apply_to_it_alone(tmp_path, case):
    assert answers(tmp_path, [case], "--method", "newest")[0]["order"] == [2, 0, 3, 5, 1, 4]
    (paper,) = answers(tmp_path, [case], "--method", "paper", "--query", "hard", "--order", "visual")
    assert SHUFFLED[paper["order"][0]] in (2, 4)
    assert "--query needs --method paper" in CliRunner().invoke(find, [case_file(tmp_path), "--query", "hard"]).stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"photos": [{"image": "gone.jpg", "time": 0}]}, "gone.jpg: no such file"),
        ({"photos": [{"image": "1.png", "time": "noon"}]}, "not ISO 8601"),
        ({"queries": [{"image": "1.png", "box": [300, 0, 400, 50]}]}, "holds no part of 1.png"),
        ({"queries": []}, "queries"),
    ],
)
def test_a_bad_case_is_named_by_line_and_cause(tmp_path, case, change, message):
    with pytest.raises(ReadlightError, match=f"line 1.*{message}"):
        answers(tmp_path, [case | change])
