import shutil

import pytest

from readlight.demo.photos import PHOTOS_PER_SCENE, add_demo_photos
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.memory.photos.objects import last_seen, mark_object
from readlight.settings import change_settings
from readlight.settings.photos import PhotoSettings
from readlight.store.objects import Box, all_objects, rename_object
from readlight.store.photo_index import read_fit, words_between
from readlight.store.photos import END_OF_TIME_MS, forget_photos, photos_between
from readlight.workspace import Workspace

LIVING_ROOM = 4


@pytest.fixture(scope="module")
def indexed(tmp_path_factory):
    with Workspace(Home(tmp_path_factory.mktemp("indexed"))) as workspace:
        add_demo_photos(workspace)
    return workspace.home.database


@pytest.fixture
def day(indexed, workspace):
    shutil.copy(indexed, workspace.home.database)
    return photos_between(workspace.store, 0, END_OF_TIME_MS)


def ask(workspace, start_ms=0, end_ms=END_OF_TIME_MS):
    return last_seen(workspace, all_objects(workspace.store)[0], start_ms, end_ms)


def scene_of(day, place):
    return day.index(place.photo) // PHOTOS_PER_SCENE


def test_the_mug_is_found_where_it_was_left_and_pointed_at(workspace, day):
    answer = ask(workspace)
    best = answer.places[0]
    assert (answer.is_seen, answer.searched, scene_of(day, best), best.is_marked) == (True, 28, LIVING_ROOM, False)
    assert best.spot == pytest.approx((0.21, 0.65), abs=0.13)


def test_it_is_not_seen_in_the_photos_after_that_nor_where_there_are_none(workspace, day):
    later = ask(workspace, day[(LIVING_ROOM + 1) * PHOTOS_PER_SCENE].t_ms)
    assert (later.is_seen, later.searched, len(later.places)) == (False, 8, 4)
    assert ask(workspace, 0, 1) == (False, [], 0)


def test_the_paper_method_keeps_its_words_and_answers_the_same_from_them(workspace, day):
    change_settings(workspace.store, PhotoSettings, method="paper", query="hard", candidates="nndr", order="visual")
    answer = ask(workspace)
    assert scene_of(day, answer.places[0]) in (0, 2, LIVING_ROOM)
    assert len(words_between(workspace.store, 0, END_OF_TIME_MS)) == 28
    assert ask(workspace) == answer

    forget_photos(workspace.store, day[-1].t_ms)
    assert words_between(workspace.store, 0, END_OF_TIME_MS) == {}


def test_forgetting_takes_boxes_and_fits_along_and_the_rest_still_works(workspace, day, store):
    assert forget_photos(store, 0, day[PHOTOS_PER_SCENE].t_ms) == PHOTOS_PER_SCENE
    assert read_fit(store, "whitening") is None
    assert len(all_objects(store)[0].examples) == 1
    assert ask(workspace).searched == 24

    forget_photos(store)
    tables = [name for name in store.db.table_names() if name.startswith(("photo", "object"))]
    assert {store.db[name].count for name in tables} == {0}


def test_one_name_is_one_object_whatever_its_case_and_has_one_box_a_photo(workspace, day, store):
    box = Box(0.1, 0.1, 0.12, 0.12)
    mug_id = mark_object(workspace, "  RED  mug ", day[0].id, box)
    (mug,) = all_objects(store)
    assert (mug.id, mug.name, len(mug.examples), mug.examples[0].box) == (mug_id, "Red mug", 3, box)
    with pytest.raises(ReadlightError, match="already called"):
        rename_object(store, mark_object(workspace, "Plant", day[0].id, box), "red mug")


@pytest.mark.parametrize(
    ("name", "box"),
    [(" ", (0, 0, 1, 1)), ("a" * 81, (0, 0, 1, 1)), ("a", (0.5, 0, 0.5, 1)), ("a", (0, 0, float("nan"), 1))],
)
def test_a_bad_name_or_box_stores_nothing(workspace, day, name, box):
    with pytest.raises(ReadlightError):
        mark_object(workspace, name, day[0].id, Box(*box))
    assert len(all_objects(workspace.store)) == 1
