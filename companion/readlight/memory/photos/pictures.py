"""Reads picture files, which may be broken or made to exhaust memory. Files are only ever opened for reading."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from readlight.errors import ReadlightError
from readlight.memory.photos.times import ExifTime

if TYPE_CHECKING:
    from PIL.Image import Image

SUFFIXES = {".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".webp", ".heic", ".heif", ".avif", ".tif", ".tiff", ".bmp"}
# Pillow goes by content, and would hand a file that is really PostScript to another program.
_FORMATS = ("JPEG", "PNG", "WEBP", "HEIF", "AVIF", "TIFF", "BMP")

MAX_FILE_BYTES = 200_000_000
MAX_PIXELS = 65_000_000
# A baseline JPEG is decoded at up to an eighth of its size, so a 200-megapixel phone's pictures cost little.
MAX_JPEG_PIXELS = 210_000_000

WORKING_SIDE_PX = 1280
THUMBNAIL_SIDE_PX = 448

_EXIF_BLOCK, _ORIENTATION = 0x8769, 0x0112
# Time, offset and subseconds: when taken, when digitised, when last changed.
_TIME_TAGS = ((0x9003, 0x9011, 0x9291), (0x9004, 0x9012, 0x9292), (0x0132, 0x9010, 0x9290))
# From EXIF's orientation to the number of Pillow's `Transpose` that undoes it. From 5 on, the sides swap.
_UPRIGHTING = {2: 0, 3: 3, 4: 1, 5: 5, 6: 4, 7: 6, 8: 2}


class PictureError(ReadlightError):
    """This file cannot be used, though others may."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path, self.reason = path, reason

    def __str__(self) -> str:
        return f"{self.path}: {self.reason}."


class Picture(NamedTuple):
    """`image` is upright RGB, reduced to WORKING_SIDE_PX. The size is that of the upright original."""

    image: "Image"
    width_px: int
    height_px: int
    exif_times: list[ExifTime]


def read_file(path: Path) -> bytes:
    try:
        # Opening a named pipe would wait for ever.
        if not path.is_file():
            raise PictureError(path, "not a file" if path.exists() else "no such file")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise PictureError(path, f"larger than {MAX_FILE_BYTES // 1_000_000} MB")
        return path.read_bytes()
    except OSError as error:
        raise PictureError(path, f"cannot be read ({error.strerror})") from error


def open_picture(path: Path) -> Picture:
    return decode_picture(read_file(path), path)


def decode_picture(content: bytes, path: Path) -> Picture:
    """`path` only names the file in errors."""
    from PIL import Image, UnidentifiedImageError

    reads_heic = _add_heic_decoder()
    formats = [name for name in _FORMATS if reads_heic or name != "HEIF"]
    # The limits above replace Pillow's, which only warns up to twice its figure and knows nothing of JPEG's scaling.
    Image.MAX_IMAGE_PIXELS = None
    try:
        # Pillow warns of damaged metadata, which does not spoil a picture.
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content), formats=formats) as image:
            scales = image.format in ("JPEG", "MPO") and not image.info.get("progressive")
            if image.width * image.height > (limit := MAX_JPEG_PIXELS if scales else MAX_PIXELS):
                raise PictureError(path, f"{image.width} × {image.height} is over {limit // 1_000_000} megapixels")
            return _upright(image)
    except PictureError:
        raise
    except UnidentifiedImageError as error:
        if not reads_heic and content[4:8] == b"ftyp" and content[8:11] in (b"hei", b"hev", b"mif", b"msf"):
            raise PictureError(path, "HEIC, which needs the package pi-heif. Save it as JPEG") from error
        raise PictureError(path, "not a picture in a known format" if content else "empty") from error
    except Exception as error:
        # Decoders raise many kinds of error on damaged data, SyntaxError and struct.error among them.
        raise PictureError(path, f"damaged ({str(error).strip().rstrip('.')})") from error


def _add_heic_decoder() -> bool:
    """It has no wheel for Windows on ARM."""
    try:
        import pi_heif

        pi_heif.register_heif_opener()
    except ImportError:
        return False
    return True


def _upright(image: "Image") -> Picture:
    from PIL.Image import Transpose

    width_px, height_px = image.size
    shrink = min(1, WORKING_SIDE_PX / max(image.size))
    image.draft("RGB", (max(1, round(width_px * shrink)), max(1, round(height_px * shrink))))
    times = _exif_times(tags := _exif_tags(image))
    image.load()
    # Pillow turns a TIFF upright as it loads it, and reports the upright size from the start.
    orientation = None if image.format == "TIFF" else tags.get(_ORIENTATION)
    reduced = _rgb(image)
    reduced.thumbnail((WORKING_SIDE_PX, WORKING_SIDE_PX))
    if isinstance(orientation, int) and orientation in _UPRIGHTING:
        reduced = reduced.transpose(Transpose(_UPRIGHTING[orientation]))
        if orientation >= 5:
            width_px, height_px = height_px, width_px
    reduced.info.clear()
    return Picture(reduced, width_px, height_px, times)


def _exif_tags(image: "Image") -> dict[int, object]:
    try:
        exif = image.getexif()
        return {**exif, **exif.get_ifd(_EXIF_BLOCK)}
    except Exception:
        # Editors often leave broken tags behind in a sound picture.
        return {}


def _exif_times(tags: dict[int, object]) -> list[ExifTime]:
    return [
        ExifTime(*(str(tags.get(tag, "")).strip("\0 ") for tag in group)) for group in _TIME_TAGS if group[0] in tags
    ]


def _rgb(image: "Image") -> "Image":
    from PIL import Image

    if image.mode.startswith("I;16"):
        # A plain conversion would clip 16-bit grey to white.
        image = image.convert("I").point(lambda value: value / 256)
    if not image.has_transparency_data:
        return image.convert("RGB")
    layer, white = image.convert("RGBA"), Image.new("RGB", image.size, "white")
    white.paste(layer, mask=layer)
    return white


def as_jpeg(image: "Image", side_px: int, quality: int) -> bytes:
    """A copy with no metadata, so that a photo's GPS position is never kept or served."""
    copy, encoded = image.copy(), io.BytesIO()
    copy.thumbnail((side_px, side_px))
    copy.save(encoded, "JPEG", quality=quality, optimize=True)
    return encoded.getvalue()
