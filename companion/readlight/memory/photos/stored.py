"""The imported photos of a span of time, ready to be searched."""

from collections.abc import Collection, Iterator

from readlight.memory.photos.codebook import Codebook
from readlight.memory.photos.whitening import Whitening, spread_sample
from readlight.store.database import Store
from readlight.store.photo_index import (
    Fit,
    FitName,
    PackedWords,
    add_words,
    cells_of,
    photo_ids,
    read_fit,
    words_between,
    write_fit,
)
from readlight.store.photos import PackedCells, count_photos, photos_between

# A fit is made again once the library has grown by this factor.
_REFIT_GROWTH = 1.5


class StoredAlbum:
    """Whitening and codebook come from the whole library. What is missing or outgrown is made here, and kept."""

    def __init__(self, store: Store, start_ms: int, end_ms: int, without: Collection[int] = ()) -> None:
        self._store, self._span_ms = store, (start_ms, end_ms)
        self.photos = [photo for photo in photos_between(store, start_ms, end_ms) if photo.id not in without]
        self.times_ms = [photo.t_ms for photo in self.photos]

    def grids(self) -> Iterator[PackedCells]:
        return (cells_of(self._store, photo.id) for photo in self.photos)

    def whitening(self) -> Whitening:
        return Whitening.from_bytes(self._current("whitening", Whitening).content)

    def words(self) -> tuple[Codebook, list[PackedWords]]:
        fit = self._current("codebook", Codebook)
        codebook, words = Codebook.from_bytes(fit.content), words_between(self._store, *self._span_ms)
        new = {
            photo.id: codebook.assign(cells_of(self._store, photo.id)) for photo in self.photos if photo.id not in words
        }
        if new:
            add_words(self._store, fit, {photo_id: assigned.words for photo_id, assigned in new.items()})
        words |= new
        return codebook, [words[photo.id] for photo in self.photos]

    def _current(self, name: FitName, kind: type[Whitening] | type[Codebook]) -> Fit:
        fit, count = read_fit(self._store, name), count_photos(self._store)
        if fit is None or count >= _REFIT_GROWTH * fit.photo_count:
            sample = [cells_of(self._store, photo_id) for photo_id in spread_sample(photo_ids(self._store))]
            fit = Fit(count, kind.fit(sample).to_bytes())
            write_fit(self._store, name, fit)
        return fit
