"""The model file. It may come from a stranger, so it is JSON that holds only numbers, and all of it is checked."""

from pathlib import Path
from typing import Annotated, Literal, Self

import msgspec
import numpy as np
from msgspec import Meta, Struct

from readlight.errors import ReadlightError
from readlight.ranking.heart_rate import AGGREGATIONS, Aggregation
from readlight.ranking.panel.columns import Lookup, column_names, width_of
from readlight.ranking.panel.forest import MOST_TREES, Tree

VERSION = 1
MOST_BYTES = 24 * 2**20
# Of each aggregation. A full model then takes about 17 MB.
MOST_KEYS = 50_000
FEWEST_PEOPLE = 3

_Count = Annotated[int, Meta(ge=1, le=10**9)]
_Ndcg = Annotated[float, Meta(ge=0, le=1)]


class PackedLookup(Struct, frozen=True, forbid_unknown_fields=True):
    """Little-endian uint64 and float32, which JSON holds as Base64."""

    digests: Annotated[bytes, Meta(max_length=8 * MOST_KEYS)]
    values: bytes

    @classmethod
    def of(cls, lookup: Lookup) -> Self:
        return cls(lookup.digests.astype("<u8").tobytes(), lookup.values.astype("<f4").tobytes())

    def unpacked(self, width: int) -> Lookup:
        if len(self.digests) % 8 or len(self.values) != len(self.digests) // 8 * width * 4:
            raise ValueError("An aggregation has one row of values for each key")
        lookup = Lookup(np.frombuffer(self.digests, "<u8"), np.frombuffer(self.values, "<f4").reshape(-1, width))
        if (lookup.digests[1:] <= lookup.digests[:-1]).any():
            raise ValueError("An aggregation's keys are in rising order")
        return lookup


class Origin(Struct, frozen=True, forbid_unknown_fields=True):
    """The nDCG@5 on the test queries is of the engine's order, and of that order after the model's bounded moves."""

    people: _Count
    least_people: Annotated[int, Meta(ge=FEWEST_PEOPLE, le=10**9)]
    simulated: bool
    test_queries: _Count
    engine_ndcg: _Ndcg
    moved_ndcg: _Ndcg


class _Heading(Struct, frozen=True):
    format: Literal["readlight-panel"]
    version: int


class PanelModel(_Heading, frozen=True, forbid_unknown_fields=True):
    origin: Origin
    pulse_by: Aggregation | None
    columns: list[str]
    trees: Annotated[list[Tree], Meta(min_length=1, max_length=MOST_TREES)]
    aggregates: Annotated[dict[Aggregation, PackedLookup], Meta(min_length=len(AGGREGATIONS))]

    def __post_init__(self) -> None:
        if self.columns != column_names(self.pulse_by):
            raise ValueError("The columns are not those that Readlight computes")
        if any(split.column >= len(self.columns) for tree in self.trees for split in tree.splits):
            raise ValueError("A split names a column that there is not")
        self.lookups()

    def lookups(self) -> dict[Aggregation, Lookup]:
        return {by: packed.unpacked(width_of(by, self.pulse_by)) for by, packed in self.aggregates.items()}


def read_model(path: Path) -> PanelModel:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise ReadlightError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > MOST_BYTES:
        raise ReadlightError(f"{path} is larger than {MOST_BYTES // 2**20} MB, which no panel model is.")
    try:
        # An editor or a mail program may have saved it with a byte order mark.
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        if msgspec.json.decode(text, type=_Heading).version != VERSION:
            raise ReadlightError(f"{path} was written by another version of Readlight. Upgrade, or train it again.")
        return msgspec.json.decode(text, type=PanelModel)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise ReadlightError(
            f"{path} is damaged, or is not the model.json of `readlight panel train`: {str(error)[:200]!a}."
        ) from error
