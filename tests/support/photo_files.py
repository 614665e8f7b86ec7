"""Picture files as cameras write them."""

from PIL import ExifTags, Image

from readlight.demo.photos import DAY, draw_photo

Tag = ExifTags.Base


def save_photo(path, image, taken=None, offset=None, orientation=None, **options):
    exif = Image.Exif()
    if orientation:
        exif[Tag.Orientation] = orientation
    tags = {Tag.DateTimeOriginal: taken, Tag.OffsetTimeOriginal: offset}
    exif.get_ifd(ExifTags.IFD.Exif).update({tag: value for tag, value in tags.items() if value})
    path.parent.mkdir(parents=True, exist_ok=True)
    image.save(path, exif=exif, **options)
    return path


def scene(number, seed=0):
    return draw_photo(DAY[number], seed)[0]
