"""Empatica EmbracePlus: Avro files of raw data."""

import io
import json
import math
import zlib
from collections.abc import Iterator
from itertools import pairwise
from typing import IO, Any

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.samples import MotionMeter
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.store import wrist
from readlight.store.wrist import WristSample

# A real block holds half an hour, in about 2 MB.
MAX_BLOCK_BYTES = 16 * 2**20
_SYNC_BYTES = 16
_NUMBERS = ("int", "long", "float", "double")


class _Sensor(msgspec.Struct, rename="camel"):
    """An unused sensor has a rate of 0."""

    timestamp_start: int = 0
    sampling_frequency: float = 0

    def time_ms(self, index: int) -> int:
        return round(self.timestamp_start / 1000 + index * 1000 / self.sampling_frequency)


class _Series(_Sensor):
    values: list[float] = []


class _Scale(msgspec.Struct, rename="camel"):
    physical_min: float = 0
    physical_max: float = 0
    digital_min: float = 0
    digital_max: float = 0
    conversion_factor: float = 0

    @property
    def g_per_count(self) -> float:
        counts = self.digital_max - self.digital_min
        return self.conversion_factor or ((self.physical_max - self.physical_min) / counts if counts else 0)


class _Accelerometer(_Sensor, rename="camel"):
    imu_params: _Scale = msgspec.field(default_factory=_Scale)
    x: list[float] = []
    y: list[float] = []
    z: list[float] = []


class _Peaks(msgspec.Struct, rename="camel"):
    peaks_time_nanos: list[int] = []


class _RawData(msgspec.Struct, rename="camel"):
    eda: _Series | None = None
    temperature: _Series | None = None
    steps: _Series | None = None
    accelerometer: _Accelerometer | None = None
    systolic_peaks: _Peaks | None = None


class _Session(msgspec.Struct, rename="camel"):
    raw_data: _RawData


def is_avro(source: Source) -> bool:
    return source.head.startswith(b"Obj\x01")


def read_embrace(source: Source, _context: Context) -> Iterator[WristSample]:
    for record in _records(source):
        data = msgspec.convert(record, _Session).raw_data
        for signal, series in (wrist.EDA, data.eda), (wrist.SKIN_TEMP, data.temperature), (wrist.STEPS, data.steps):
            if series and series.sampling_frequency > 0:
                yield from (WristSample(signal, series.time_ms(i), value) for i, value in enumerate(series.values))
        for before_ns, peak_ns in pairwise(data.systolic_peaks.peaks_time_nanos if data.systolic_peaks else []):
            yield WristSample(wrist.RR, round(peak_ns / 1e6), (peak_ns - before_ns) / 1e6)
        if (
            (sensor := data.accelerometer)
            and sensor.sampling_frequency > 0
            and (scale := sensor.imu_params.g_per_count)
        ):
            motion = MotionMeter()
            for index, counts in enumerate(zip(sensor.x, sensor.y, sensor.z, strict=False)):
                yield from motion.add(sensor.time_ms(index), math.hypot(*counts) * scale)
            yield from motion.flush()


def _records(source: Source) -> Iterator[object]:
    """Unpacks the blocks here, because fastavro's own reader puts no bound on what a block inflates to."""
    head = io.BytesIO(source.head)
    head.seek(4)
    meta = _decoded(head, {"type": "map", "values": "bytes"})
    schema, codec = json.loads(meta.get("avro.schema", "null")), meta.get("avro.codec", b"null")
    if b'"rawData"' not in meta.get("avro.schema", b""):
        raise UnknownFileError(f"{source.name} is an Avro file, but not an EmbracePlus session.")
    if codec not in (b"null", b"deflate") or not _is_bounded(schema, ()):
        raise ValueError("the Avro file is not laid out as an EmbracePlus writes it")
    with source.open() as stream:
        sync = stream.read(head.tell() + _SYNC_BYTES)[head.tell() :]
        while first := stream.read(1):
            count, size = _long(first, stream), _long(stream.read(1), stream)
            if not 0 <= size <= MAX_BLOCK_BYTES:
                raise ValueError(f"a block is over {MAX_BLOCK_BYTES:,} bytes")
            block = stream.read(size)
            if stream.read(_SYNC_BYTES) != sync:
                raise ValueError("the Avro file is cut off or damaged")
            body = io.BytesIO(_inflated(block) if codec == b"deflate" else block)
            for _ in range(min(count, len(body.getbuffer()))):
                yield _decoded(body, schema)


def _long(first: bytes, stream: IO[bytes]) -> int:
    encoded = first
    while encoded[-1:] >= b"\x80" and len(encoded) < 10 and (following := stream.read(1)):
        encoded += following
    return int(_decoded(io.BytesIO(encoded), "long"))


def _decoded(stream: IO[bytes], schema: Any) -> Any:
    from fastavro import schemaless_reader

    try:
        return schemaless_reader(stream, schema, None)
    # On damaged input fastavro raises whichever error its parsing ran into.
    except Exception as error:
        raise ValueError("the Avro file is cut off or damaged") from error


def _inflated(block: bytes) -> bytes:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    try:
        body = inflater.decompress(block, MAX_BLOCK_BYTES)
    except zlib.error as error:
        raise ValueError(f"the Avro file is damaged ({error})") from error
    if inflater.unconsumed_tail:
        raise ValueError(f"a block expands to over {MAX_BLOCK_BYTES:,} bytes")
    return body


def _is_bounded(schema: object, within: tuple[str, ...]) -> bool:
    """False for a schema under which a few bytes could stand for endless data: empty items, or a record in itself."""
    if isinstance(schema, list):
        return all(_is_bounded(branch, within) for branch in schema)
    if not isinstance(schema, dict):
        return str(schema).rpartition(".")[2] not in within
    if schema.get("type") == "array":
        return schema.get("items") in (*_NUMBERS, "string")
    if schema.get("type") in ("record", "error"):
        fields, name = schema.get("fields"), str(schema.get("name")).rpartition(".")[2]
        if not fields or not isinstance(fields, list) or len(within) > 8:
            return False
        return all(
            isinstance(f, dict) and f.get("type") != "null" and _is_bounded(f.get("type"), (*within, name))
            for f in fields
        )
    return schema.get("type") != "map" and _is_bounded(schema.get("type"), within)
