import os
import shutil
from datetime import UTC

from PIL import Image

from readlight.memory.photos.importing import import_pictures, list_folder
from readlight.memory.photos.objects import large_jpeg
from readlight.store.photos import END_OF_TIME_MS, GIST_DIMENSIONS, count_photos, photos_between
from readlight.store.timeline import photo_gists
from tests.support.command import readlight
from tests.support.photo_files import save_photo, scene


def state_of(folder):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}


def test_the_command_indexes_a_card_reports_what_it_skips_and_changes_nothing(tmp_path, home, store):
    card = tmp_path / "card"
    first = save_photo(card / "DCIM" / "a.JPG", scene(0), "2024:05:31 14:25:30", orientation=6)
    save_photo(card / "IMG_20240531_150000.png", scene(1))
    os.utime(save_photo(card / "c.webp", scene(2)), (1_720_000_000, 1_720_000_000))
    save_photo(card / ".thumbnails" / "d.jpg", scene(3))
    shutil.copy(first, card / "copy of a.jpg")
    (card / "DCIM" / "._a.JPG").write_bytes(b"\0\5\x16\7")
    (card / "cut.jpg").write_bytes(first.read_bytes()[:2000])
    (card / "empty.jpg").touch()
    (card / "film.mp4").touch()
    before = state_of(card)

    done = readlight(home, "import", "photos", card, "--tz", "+02:00")
    assert "added: 3. Already there: 1. Skipped: 3. Other files: 1." in done.stdout
    for reason in "._a.JPG: macOS metadata", "cut.jpg: damaged", "empty.jpg: empty":
        assert reason in done.stderr
    assert [photo[1:] for photo in photos_between(store, 0, END_OF_TIME_MS)] == [
        (1_717_158_330_000, "exif", 192, 256),
        (1_717_160_400_000, "name", 256, 192),
        (1_720_000_000_000, "file", 256, 192),
    ]
    assert [len(gist) for gist in photo_gists(store, [1, 2, 3]).values()] == [GIST_DIMENSIONS] * 3
    assert state_of(card) == before


def test_a_folder_without_pictures_is_an_error(tmp_path, home):
    done = readlight(home, "import", "photos", tmp_path, check=False)
    assert done.returncode == 1
    assert "holds no readable picture" in done.stderr


def test_a_stopped_import_goes_on_where_it_was(tmp_path, workspace):
    paths = [save_photo(tmp_path / "card" / f"{number}.jpg", scene(number)) for number in range(3)]
    next(import_pictures(workspace, paths, UTC))
    assert [taken is not None for taken in import_pictures(workspace, paths, UTC)] == [False, True, True]
    assert count_photos(workspace.store) == 3


def test_a_name_used_again_is_a_new_photo_and_never_shown_for_the_old_one(tmp_path, workspace):
    path = save_photo(tmp_path / "card" / "a.png", Image.new("RGB", (600, 40), "red"))
    list(import_pictures(workspace, [path], UTC))
    sharp = large_jpeg(workspace, 1)
    save_photo(path, scene(0))
    list(import_pictures(workspace, [path], UTC))
    assert count_photos(workspace.store) == 2
    for jpeg, width_px in (sharp, 600), (large_jpeg(workspace, 1), 448):
        (tmp_path / "shown.jpg").write_bytes(jpeg)
        with Image.open(tmp_path / "shown.jpg") as shown:
            assert (shown.width, shown.getpixel((9, 9))[0] > 240) == (width_px, True)


def test_pictures_of_any_shape_are_indexed(tmp_path, workspace):
    for size in (1, 1), (5000, 3):
        save_photo(tmp_path / "card" / f"{size[0]}.png", Image.new("RGB", size))
    outcomes = import_pictures(workspace, list_folder(tmp_path / "card").pictures, UTC)
    assert [taken.source for taken in outcomes] == ["file", "file"]
