import gzip
import json
import math

import pytest

from tests.support.command import readlight

pytest.importorskip("mediapipe")

import cv2

from readlight.errors import ReadlightError
from readlight.sensors.camera.stills import read_picture
from tests.support.face_video import face_picture


@pytest.fixture
def batch(home, tmp_path):
    (tmp_path / "façe.png").write_bytes(cv2.imencode(".png", face_picture())[1])
    (tmp_path / "wall.png").write_bytes(cv2.imencode(".png", face_picture() * 0)[1])

    def run(job, *cases, check=True, options=()):
        (tmp_path / "cases.jsonl").write_text("".join(json.dumps(case) + "\n" for case in cases))
        done = readlight(home, "batch", job, tmp_path / "cases.jsonl", *options, check=check)
        return [json.loads(line) for line in done.stdout.splitlines()], done.stderr

    return run


def test_expression_gives_a_probability_or_null_and_prints_nothing_else(batch):
    (face, wall), noise = batch("expression", {"id": 1, "image": "façe.png"}, {"id": "b", "image": "wall.png"})

    assert face["id"] == 1
    assert 0.5 < face["neutral"] < 1
    assert wall == {"id": "b", "neutral": None}
    assert noise == ""


def test_gaze_works_with_and_without_calibration(batch):
    case = {"screen_mm": [300, 200], "frames": ["façe.png", "wall.png"]}
    (plain, taught), _ = batch("gaze", case, case | {"calibration": [{"image": "façe.png", "x": 0.4, "y": 0.5}]})

    assert plain["points"] == [pytest.approx([0.5, 0.35], abs=0.3), None]
    assert taught["points"] == [pytest.approx([0.4, 0.5], abs=0.03), None]


def test_the_papers_gaze_is_where_the_head_points_whatever_the_calibration(batch):
    case = {"screen_mm": [300, 200], "frames": ["façe.png"], "calibration": [{"image": "façe.png", "x": 0.1, "y": 0.9}]}
    [answer], _ = batch("gaze", case, options=["--method", "paper"])

    # She faces the lens, which is just above the middle of the top edge.
    assert answer["points"] == [pytest.approx([0.5, 0], abs=0.08)]


def test_a_calibration_with_no_face_is_refused_with_its_line(batch):
    case = {"screen_mm": [300, 200], "frames": []}
    answers, message = batch("gaze", case, case | {"calibration": [{"image": "wall.png", "x": 0, "y": 0}]}, check=False)

    assert answers == []
    assert "line 2: No calibration picture shows a face" in message


@pytest.mark.parametrize(("content", "fault"), [(None, "no picture"), (b"", "not a picture"), (b"hi", "not a picture")])
def test_a_file_that_is_no_picture_is_named(tmp_path, content, fault):
    if content is not None:
        (tmp_path / "a.jpg").write_bytes(content)
    with pytest.raises(ReadlightError, match=fault):
        read_picture(tmp_path / "a.jpg")


def test_five_dots_bring_a_real_reader_within_15_mm(batch, shared_data):
    with gzip.open(shared_data / "gaze/cleardepth.jsonl.gz") as lines:
        case = json.loads(next(lines))
    dots = [row | {"image": str(shared_data / "gaze" / row["image"])} for row in case["calibration"]]
    frames = [str(shared_data / "gaze" / frame) for frame in case["frames"][::5]]

    [answer], _ = batch("gaze", {"screen_mm": case["screen_mm"], "calibration": dots, "frames": frames})

    width, height = case["screen_mm"]
    pairs = zip(answer["points"], case["targets"][::5], strict=True)
    assert sum(math.hypot((x - tx) * width, (y - ty) * height) for (x, y), (tx, ty) in pairs) / len(frames) < 15
