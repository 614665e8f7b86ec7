"""Finding an object in pictures that are named in a case, with no store."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

import msgspec

from readlight.errors import ReadlightError
from readlight.memory.photos.cells import Floats
from readlight.memory.photos.codebook import Codebook
from readlight.memory.photos.finding import Example, find
from readlight.memory.photos.network import Network
from readlight.memory.photos.pictures import PictureError, open_picture
from readlight.memory.photos.whitening import Whitening, spread_sample
from readlight.settings.photos import PhotoSettings
from readlight.store.objects import Box
from readlight.store.photo_index import PackedWords
from readlight.store.photos import PackedCells


class BatchPhoto(msgspec.Struct, frozen=True):
    """`time` is ISO 8601, or UTC milliseconds."""

    image: str
    time: str | float

    @property
    def t_ms(self) -> int:
        """A time with no zone is read as UTC: only order and gaps matter, and those must not vary by computer."""
        if not isinstance(self.time, str):
            return round(self.time)
        try:
            moment = datetime.fromisoformat(self.time.strip())
        except ValueError as error:
            raise ReadlightError(f"The time {self.time!r} is not ISO 8601, such as 2026-05-31T14:25:30.") from error
        return round(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000)


class BatchQuery(msgspec.Struct, frozen=True):
    """`box` is in pixels of the upright picture."""

    image: str
    box: tuple[float, float, float, float]


class BatchAlbum:
    """Whitening and codebook are fitted to its own photos, so that cases stay independent."""

    def __init__(self, times_ms: Sequence[int], grids: Sequence[PackedCells]) -> None:
        self.times_ms, self._grids = times_ms, grids

    def grids(self) -> Sequence[PackedCells]:
        return self._grids

    def whitening(self) -> Whitening:
        return self._whitening

    def words(self) -> tuple[Codebook, list[PackedWords]]:
        return self._words

    @cached_property
    def _whitening(self) -> Whitening:
        return Whitening.fit(spread_sample(self._grids))

    @cached_property
    def _words(self) -> tuple[Codebook, list[PackedWords]]:
        codebook = Codebook.fit(spread_sample(self._grids))
        return codebook, [codebook.assign(grid) for grid in self._grids]


class BatchPictures:
    """Runs the network once for each picture and each box, however many cases name them."""

    def __init__(self, folder: Path) -> None:
        """A relative path starts at the working directory, or else at `folder`."""
        self._folder, self._network = folder, Network()
        self._grids: dict[Path, PackedCells] = {}
        self._looks: dict[BatchQuery, tuple[Box, Floats]] = {}

    def answer(
        self, photos: Sequence[BatchPhoto], queries: Sequence[BatchQuery], settings: PhotoSettings
    ) -> tuple[list[int], bool]:
        """The photos' indices, best first, and whether the object was seen."""
        indices = sorted(range(len(photos)), key=lambda index: photos[index].t_ms)
        if settings.method == "newest":
            return indices[::-1], bool(photos)
        in_time = [photos[index] for index in indices]
        examples = self.examples(queries, in_time)
        order, likely = find(self.album(in_time), examples, settings).sightings
        return [indices[place] for place in order], likely > 0

    def album(self, photos: Sequence[BatchPhoto]) -> BatchAlbum:
        return BatchAlbum([photo.t_ms for photo in photos], [self._grid(photo.image) for photo in photos])

    def examples(self, queries: Sequence[BatchQuery], photos: Sequence[BatchPhoto]) -> list[Example]:
        places = {photo.image: place for place, photo in enumerate(photos)}
        return [Example(self._grid(query.image), *self._look(query), places.get(query.image)) for query in queries]

    def _path(self, image: str) -> Path:
        try:
            return (Path(image) if Path(image).exists() else self._folder / image).resolve()
        except (OSError, ValueError) as error:
            raise PictureError(Path(image[:200]), "not a usable path") from error

    def _grid(self, image: str) -> PackedCells:
        if (path := self._path(image)) not in self._grids:
            self._grids[path] = self._network.describe(open_picture(path).image).cells
        return self._grids[path]

    def _look(self, query: BatchQuery) -> tuple[Box, Floats]:
        if query not in self._looks:
            picture = open_picture(self._path(query.image))
            sides = (picture.width_px, picture.height_px) * 2
            box = Box._make(min(max(edge / side, 0), 1) for edge, side in zip(query.box, sides, strict=True))
            if min((box.x1 - box.x0) * sides[0], (box.y1 - box.y0) * sides[1]) < 0.5:
                raise ReadlightError(
                    f"The box {list(query.box)} holds no part of {query.image}, which is {sides[0]} × {sides[1]}. "
                    "A box is [x0, y0, x1, y1] in pixels."
                )
            self._looks[query] = box, self._network.look_of(picture.image, box)
        return self._looks[query]
