"""`readlight wrist`: wristband files and devices."""

from datetime import datetime
from pathlib import Path

import click
import msgspec

from readlight.cli.progress import progress
from readlight.cli.terminal import confirm, tell, yes_option
from readlight.errors import ReadlightError
from readlight.home import find_home
from readlight.keeping.spans import parse_span
from readlight.sensors.wrist.choices import ROLES, named_column
from readlight.sensors.wrist.importing import ImportReport, import_samples
from readlight.sensors.wrist.times import DateOrder
from readlight.sensors.wrist.zones import zone_named
from readlight.server.children.wrist_scan import device_called, scan
from readlight.settings import change_settings
from readlight.settings.wristband import WristbandSettings
from readlight.store.wrist import count_between, remove_samples
from readlight.store.wrist_staging import finish_imports
from readlight.workspace import Workspace

_NAMES_SHOWN = 5


@click.group()
def wrist() -> None:
    """Bring in heart rate and other wristband signals."""


@wrist.command("import")
@click.argument("path", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--tz", metavar="ZONE", help="Zone of times that give none, such as Europe/Berlin. Default: this computer's."
)
@click.option(
    "--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 01/02/2025, if the file does not show."
)
@click.option(
    "--column",
    "columns",
    metavar="WHAT=HEADING",
    multiple=True,
    help=f"Read a table's column as one of {', '.join(ROLES)}. With no heading, leave that signal out. Repeatable.",
)
@click.option("--dry-run", is_flag=True, help="Print the summary and store nothing, to check the times first.")
@click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
def import_file(
    path: Path, tz: str | None, date_order: DateOrder | None, columns: tuple[str, ...], dry_run: bool, as_json: bool
) -> None:
    """Import a file, workbook, folder, zip or gzip of samples. Importing twice adds nothing."""
    zone, named = None if tz is None else zone_named(tz), [named_column(text) for text in columns]
    with Workspace(find_home()) as workspace, progress(f"Importing {path.name}", 1) as advance:
        shown = 0.0

        def show(done: float) -> None:
            nonlocal shown
            advance(max(0, done - shown))
            shown = max(shown, done)

        report = import_samples(
            workspace.store, path, zone=zone, date_order=date_order, columns=named, progress=show, dry_run=dry_run
        )
    if report.time_zone:
        origin = "" if tz else ", this computer's zone. Use --tz for another"
        click.echo(f"Times with no zone were read as {report.time_zone}{origin}.", err=True)
    for note in [*report.notes, *_passed_over(report)]:
        click.echo(note, err=True)
    click.echo(msgspec.json.encode(report) if as_json else _described(report, dry_run))
    if report.time_zone and report.added:
        tell(f"If the zone is wrong, run `readlight wrist remove {_span_of(report)}` and import again.")


@wrist.command()
@click.argument("start")
@click.argument("end")
@yes_option
def remove(start: str, end: str, yes: bool) -> None:
    """Delete the wristband samples from START to END, whatever their source. Visits stay.

    Each is a date (2026-03-01), a time (2026-03-01T14:30, local unless it ends in Z), or a time ago (15m, 2h, 7d). A
    date as END includes that whole day.
    """
    start_ms, end_ms = parse_span(start, end)
    with Workspace(find_home()) as workspace:
        finish_imports(workspace.store)
        if not (count := count_between(workspace.store, start_ms, end_ms)):
            raise ReadlightError("There are no wristband samples in that span.")
        confirm(f"Samples to delete in that span, from any source: {count:,}.", yes)
        with progress("Removing", None):
            removed = remove_samples(workspace.store, start_ms, end_ms)
    click.echo(f"Samples removed: {removed:,}.")


@wrist.command("scan")
def scan_devices() -> None:
    """List the Bluetooth devices in range, heart-rate devices first."""
    devices = scan()
    for device in devices:
        kind = "heart rate" if device.advertises_heart_rate else "other"
        click.echo(f"{device.address}  {device.rssi_dbm:>4} dBm  {kind:<10}  {device.name}")
    if not any(device.advertises_heart_rate for device in devices):
        click.echo("No device advertises heart rate. Wear yours, and switch on its heart-rate sharing.", err=True)


@wrist.command()
@click.argument("device")
def connect(device: str) -> None:
    """Record from the DEVICE with this name or address whenever Readlight is serving."""
    chosen = device_called(device, scan())
    with Workspace(find_home()) as workspace:
        change_settings(workspace.store, WristbandSettings, address=chosen.address, device_name=chosen.name)
    click.echo(f"Readlight records from {chosen.name or chosen.address} whenever it is serving.")


@wrist.command()
def disconnect() -> None:
    """Stop recording from the chosen device, and forget it. Its samples stay."""
    with Workspace(find_home()) as workspace:
        change_settings(workspace.store, WristbandSettings, address="", device_name="")
    click.echo("No device is chosen now.")


def _span_of(report: ImportReport) -> str:
    """The summary's times may be cut to the second, so the span runs to the end of the last one."""
    first = min(datetime.fromisoformat(summary.first_utc) for summary in report.signals.values())
    last = max(datetime.fromisoformat(summary.last_utc) for summary in report.signals.values())
    return f"{first:%Y-%m-%dT%H:%M:%S}Z {last:%Y-%m-%dT%H:%M:%S}.999Z"


def _described(report: ImportReport, dry_run: bool) -> str:
    lines = [
        f"{signal:<16}{summary.count:>11,} samples  {summary.first_utc} to {summary.last_utc}  mean {summary.mean:g}"
        for signal, summary in report.signals.items()
    ]
    outcome = "A dry run: nothing was stored" if dry_run else f"New samples: {report.added:,}"
    lines.append(f"{outcome}. Left out as no reading or out of range: {report.dropped:,}.")
    if report.columns:
        read = (f"{role} from " + ", ".join(f'"{h}"' for h in headings) for role, headings in report.columns.items())
        lines.append(f"Columns: {'; '.join(read)}.")
    if report.files_passed_over:
        lines.append(f"Files read: {report.files_read:,}. Passed over: {report.files_passed_over:,}.")
    return "\n".join(lines)


def _passed_over(report: ImportReport) -> list[str]:
    lines = []
    for group in report.passed_over:
        lines.append(f"{'Could not be read' if group.is_fault else 'Passed over'}: {group.reason}")
        lines += [f"  {name}" for name in group.files[:_NAMES_SHOWN]]
        if (more := len(group.files) - _NAMES_SHOWN) > 0:
            lines.append(f"  and {more:,} more, which --json lists")
    return lines
