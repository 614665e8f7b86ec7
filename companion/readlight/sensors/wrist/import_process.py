"""The child process that imports an upload, so that a long import slows neither recording nor ranking."""

from collections.abc import Callable
from pathlib import Path

import msgspec

from readlight.errors import ReadlightError
from readlight.sensors.wrist.choices import ChoiceError, NamedColumn
from readlight.sensors.wrist.importing import import_samples
from readlight.sensors.wrist.reports import Imported, Progressed, Refused
from readlight.sensors.wrist.times import DateOrder
from readlight.sensors.wrist.zones import zone_named
from readlight.store.database import Store


class Job(msgspec.Struct):
    database: str
    path: str
    name: str
    dry_run: bool
    zone: str | None = None
    date_order: DateOrder | None = None
    columns: list[NamedColumn] = []


def run(send: Callable[[object], None], job: Job) -> None:
    told = 0.0

    def progress(fraction: float) -> None:
        nonlocal told
        if fraction >= told + 0.01:
            told = fraction
            send(Progressed(fraction))

    try:
        zone = zone_named(job.zone) if job.zone else None
        with Store(Path(job.database)) as store:
            report = import_samples(
                store,
                Path(job.path),
                zone=zone,
                date_order=job.date_order,
                columns=job.columns,
                progress=progress,
                name=job.name,
                dry_run=job.dry_run,
            )
        send(Imported(report))
    except ChoiceError as error:
        send(Refused(str(error), error.choices))
    except OSError as error:
        raise ReadlightError(str(error)) from error
