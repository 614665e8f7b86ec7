from datetime import UTC, datetime
from pathlib import PurePosixPath
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.clock import LATEST_MS
from readlight.memory.photos.times import ExifTime, time_taken

BERLIN = ZoneInfo("Europe/Berlin")


def utc_ms(text):
    return round(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp() * 1000)


MODIFIED_MS = utc_ms("2024-08-09T07:00:00")


@pytest.mark.parametrize(
    ("tags", "utc"),
    [
        ([ExifTime("2024:05:31 14:25:30")], "2024-05-31T12:25:30"),
        ([ExifTime("2024:01:31 14:25:30")], "2024-01-31T13:25:30"),
        ([ExifTime("2024:05:31 14:25:30", "-04:00", "25")], "2024-05-31T18:25:30.250"),
        ([ExifTime("2024:05:31 14:25:30", "+00:00")], "2024-05-31T14:25:30"),
        ([ExifTime("2024-05-31T14:25:30", ":", "x")], "2024-05-31T12:25:30"),
        ([ExifTime("0000:00:00 00:00:00"), ExifTime("2024:05:31 14:25:30")], "2024-05-31T12:25:30"),
    ],
)
def test_exif_comes_before_the_name_and_keeps_its_own_offset(tags, utc):
    assert time_taken(tags, PurePosixPath("IMG_20200101_000000.jpg"), MODIFIED_MS, BERLIN) == (utc_ms(utc), "exif")


@pytest.mark.parametrize(
    ("name", "utc"),
    [
        ("IMG_20240531_142530.jpg", "2024-05-31T12:25:30"),
        ("PXL_20240531_142530123.jpg", "2024-05-31T14:25:30"),
        ("2024-05-31 14.25.30.jpg", "2024-05-31T12:25:30"),
        ("Photo 2024-05-31 at 2.25.30\u202fPM.png", "2024-05-31T12:25:30"),
        ("Photo 2024-05-31 at 12.25.30 AM.png", "2024-05-30T22:25:30"),
        ("b00000123_21i6bq_20240531_142530e.jpg", "2024-05-31T12:25:30"),
        ("20240531142530.jpg", "2024-05-31T12:25:30"),
        ("clip/2024/05/31/142530.jpg", "2024-05-31T12:25:30"),
        ("2024-05-31/142530.jpg", "2024-05-31T12:25:30"),
        ("1717165530000.jpg", "2024-05-31T14:25:30"),
        ("IMG-20240531-WA0001.jpg", "2024-05-31T10:00:00"),
    ],
)
def test_the_name_stands_in_for_a_clock_that_was_never_set(name, utc):
    unset = [ExifTime("1980:01:01 00:00:07")]
    assert time_taken(unset, PurePosixPath(name), MODIFIED_MS, BERLIN) == (utc_ms(utc), "name")


@pytest.mark.parametrize(
    "name", ["DSC_0042.jpg", "000123.jpg", "20241399_250000.jpg", "20990101_120000.jpg", "IMG-20240809-WA0001.jpg"]
)
def test_the_files_date_is_used_when_the_name_tells_nothing_more(name):
    assert time_taken([], PurePosixPath(name), MODIFIED_MS, BERLIN) == (MODIFIED_MS, "file")


@given(st.text("0123456789:-_ /T+", max_size=30), st.text(max_size=8), st.integers(-(2**62), 2**62))
def test_any_tags_name_and_date_give_a_time_that_can_be_shown(text, other, modified_ms):
    taken = time_taken([ExifTime(text, other, other)], PurePosixPath(f"{text}.jpg"), modified_ms, None)
    assert 0 <= taken.t_ms <= LATEST_MS
