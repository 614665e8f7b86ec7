"""How long a search of a day of 2,000 indexed photos takes, beside only reading their cells, and what a photo costs.

The day repeats 28 simulated pictures, enlarged so that each has a full grid of cells.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from readlight.demo.photos import DAY, PHOTOS_PER_SCENE, draw_photo
from readlight.home import Home
from readlight.memory.photos.importing import index_picture, prepare_search
from readlight.memory.photos.objects import last_seen, mark_object
from readlight.memory.photos.pictures import Picture
from readlight.memory.photos.stored import StoredAlbum
from readlight.memory.photos.times import Taken
from readlight.settings import change_settings
from readlight.settings.photos import PhotoSettings
from readlight.store.objects import object_by_id
from readlight.store.photos import END_OF_TIME_MS, add_photo
from readlight.workspace import Workspace

PHOTOS = 2_000


def report(label, work):
    wall_ms, processor_ms = [], []
    for _ in range(11):
        wall, processor = time.perf_counter(), time.process_time()
        work()
        wall_ms.append(1000 * (time.perf_counter() - wall))
        processor_ms.append(1000 * (time.process_time() - processor))
    print(f"{label}: median {np.median(wall_ms):.0f} ms, of which {np.median(processor_ms):.0f} ms on the processor")


def main():
    drawn = [draw_photo(DAY[number // PHOTOS_PER_SCENE], number) for number in range(len(DAY) * PHOTOS_PER_SCENE)]
    pictures = [Picture(image.resize((1280, 960)), 1280, 960, []) for image, _ in drawn]
    with tempfile.TemporaryDirectory() as folder, Workspace(Home(Path(folder))) as workspace:
        store = workspace.store
        indexed = [index_picture(workspace, picture, Taken(0, "exif"), b"") for picture in pictures]
        report("Indexing one decoded photo", lambda: index_picture(workspace, pictures[0], Taken(0, "exif"), b""))
        with store.transaction():
            for number in range(PHOTOS):
                photo = indexed[number % len(indexed)]
                add_photo(store, photo._replace(t_ms=30_000 * number, digest=number.to_bytes(32)))
        print(
            f"Features: {(len(photo.gist) + len(photo.cells.cells) + len(photo.cells.saliency)) / 1000:.1f} kB a photo"
        )
        sought = object_by_id(store, mark_object(workspace, "Mug", 1, drawn[0][1]))

        report("Baseline, only reading the cells", lambda: list(StoredAlbum(store, 0, END_OF_TIME_MS).grids()))
        for method in "default", "paper":
            change_settings(store, PhotoSettings, method=method)
            prepare_search(workspace)
            report(f"Searching {PHOTOS:,} photos, {method}", lambda: last_seen(workspace, sought, 0, END_OF_TIME_MS))


if __name__ == "__main__":
    main()
