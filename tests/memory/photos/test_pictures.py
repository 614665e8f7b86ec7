import io
import struct
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from readlight.memory.photos.pictures import PictureError, as_jpeg, decode_picture, open_picture
from tests.support.photo_files import save_photo, scene


def encoded(image, kind, **options):
    content = io.BytesIO()
    image.save(content, kind, **options)
    return content.getvalue()


def difference(first, second):
    return np.abs(np.asarray(first, float) - np.asarray(second, float)).mean()


@pytest.mark.parametrize("suffix", ["jpg", "png", "webp", "tif", "avif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_pictures_come_out_upright(tmp_path, suffix, orientation):
    stored = scene(0).reduce(4)
    wanted = ImageOps.exif_transpose(
        Image.open(io.BytesIO(save_photo(tmp_path / "wanted.png", stored, orientation=orientation).read_bytes()))
    )
    picture = open_picture(save_photo(tmp_path / f"a.{suffix}", stored, orientation=orientation))
    assert (picture.width_px, picture.height_px) == wanted.size
    assert difference(picture.image, wanted) < 6


def test_a_large_picture_is_reduced_but_reports_its_own_size(tmp_path):
    picture = open_picture(save_photo(tmp_path / "a.jpg", Image.new("L", (4000, 3000)), orientation=6))
    assert (picture.width_px, picture.height_px, picture.image.size) == (3000, 4000, (960, 1280))


@pytest.mark.parametrize(
    ("image", "kind", "colour"),
    [
        (Image.new("I;16", (8, 8), 0x8000), "PNG", (128, 128, 128)),
        (Image.new("RGBA", (8, 8), (0, 0, 0, 0)), "PNG", (255, 255, 255)),
        (Image.new("CMYK", (8, 8), (0, 255, 255, 0)), "JPEG", (255, 0, 0)),
    ],
)
def test_other_colour_modes_look_as_in_a_viewer(image, kind, colour):
    assert decode_picture(encoded(image, kind), Path("a")).image.getpixel((4, 4)) == pytest.approx(colour, abs=2)


def test_a_copy_carries_no_metadata(tmp_path):
    path = save_photo(tmp_path / "a.jpg", scene(0), "2024:05:31 14:25:30", comment="at home")
    copy = as_jpeg(open_picture(path).image, 100, 70)
    assert b"Exif" not in copy
    assert b"at home" not in copy


def test_a_png_that_claims_too_many_pixels_is_refused_by_its_header():
    content = bytearray(encoded(Image.new("1", (8, 8)), "PNG"))
    content[16:24] = struct.pack(">II", 9000, 9000)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    with pytest.raises(PictureError, match="9000 × 9000 is over 65 megapixels"):
        decode_picture(bytes(content), Path("bomb.png"))


@pytest.mark.parametrize(("progressive", "side", "limit"), [(False, 20_000, 210), (True, 9000, 65)])
def test_a_jpeg_that_claims_too_many_pixels_is_refused_by_its_header(progressive, side, limit):
    content = bytearray(encoded(Image.new("L", (8, 8)), "JPEG", progressive=progressive))
    frame = content.index(b"\xff\xc2" if progressive else b"\xff\xc0")
    content[frame + 5 : frame + 9] = struct.pack(">HH", side, side)
    with pytest.raises(PictureError, match=f"over {limit} megapixels"):
        decode_picture(bytes(content), Path("bomb.jpg"))


def test_postscript_under_a_pictures_name_is_not_run():
    with pytest.raises(PictureError, match="not a picture"):
        decode_picture(encoded(Image.new("L", (8, 8)), "EPS"), Path("a.jpg"))


@given(st.sampled_from(["JPEG", "PNG", "WEBP", "BMP"]), st.integers(0, 300), st.binary(max_size=4), st.booleans())
def test_damage_gives_a_picture_or_a_reason(kind, place, junk, is_cut):
    content = encoded(Image.linear_gradient("L").reduce(16), kind)
    with suppress(PictureError):
        damaged = content[:place] + junk + (b"" if is_cut else content[place + len(junk) :])
        assert decode_picture(damaged, Path("a")).image.mode == "RGB"
