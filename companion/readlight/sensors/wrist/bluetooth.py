"""The work of the child processes that talk to Bluetooth: `scan` and `listen`."""

import asyncio
import logging
import sys
from collections.abc import Callable
from contextlib import suppress

from bleak import BleakClient, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError, BleakError

from readlight.clock import now_ms
from readlight.errors import ReadlightError, UnavailableError
from readlight.sensors.wrist.measurements import Sampler, parse_measurement
from readlight.sensors.wrist.reports import Device, Failed, Link, Measured

HEART_RATE_SERVICE = "0000180d-0000-1000-8000-00805f9b34fb"
HEART_RATE_MEASUREMENT = "00002a37-0000-1000-8000-00805f9b34fb"

SCAN_S = 5.0
_SEARCH_S = 10.0
# Devices send about once a second. A link that is up but silent for this long is made afresh.
_SILENCE_S = 30.0
_FIRST_RETRY_S, _SLOWEST_RETRY_S = 0.5, 20.0
_FAULTS = (BleakError, OSError, EOFError)
_NO_SERVICE = "Bluetooth is not available on this computer. On Linux, install BlueZ and start its bluetooth service."

Send = Callable[[Link | Measured | Failed], None]

logging.getLogger("bleak").setLevel(logging.ERROR)


async def scan(send: Callable[[Device], None]) -> None:
    """Lists named devices of every kind too, since some bands leave heart rate out of their advertisement."""
    try:
        async with asyncio.timeout(SCAN_S + _SILENCE_S):
            seen = await BleakScanner.discover(SCAN_S, return_adv=True)
    except _FAULTS as error:
        raise UnavailableError(_explained(error)) from error
    devices = [
        Device(
            device.address, _printable(ad.local_name or device.name), ad.rssi, HEART_RATE_SERVICE in ad.service_uuids
        )
        for device, ad in seen.values()
    ]
    listed = [device for device in devices if device.name or device.advertises_heart_rate]
    for found in sorted(listed, key=lambda device: (not device.advertises_heart_rate, -device.rssi_dbm)):
        send(found)


async def listen(send: Send, address: str) -> None:
    """Until it is cancelled, which closes the link and leaves the device free for a phone.

    It waits longer after each fruitless round, so that a band left in a drawer does not keep the radio busy.
    """
    retry_s = _FIRST_RETRY_S
    while True:
        try:
            device = await _still_connected(address) or await BleakScanner.find_device_by_address(address, _SEARCH_S)
            if device is None:
                send(Link("searching"))
            elif await _stream(send, device):
                retry_s = _FIRST_RETRY_S
        except (*_FAULTS, ReadlightError) as error:
            send(Failed(_explained(error)))
        await asyncio.sleep(retry_s)
        retry_s = min(2 * retry_s, _SLOWEST_RETRY_S)


async def _still_connected(address: str) -> BLEDevice | None:
    """BlueZ keeps a link up after its program has crashed, and no scan finds a connected device."""
    if sys.platform != "linux":
        return None
    from bleak.backends.bluezdbus.manager import get_global_bluez_manager

    manager = await get_global_bluez_manager()
    path = f"{manager.get_default_adapter()}/dev_{address.upper().replace(':', '_')}"
    return BLEDevice(address, None, {"path": path}) if manager.is_connected(path) else None


async def _stream(send: Send, device: BLEDevice) -> bool:
    """Reports measurements until the link is lost or falls silent. True if there were any."""
    packets: asyncio.Queue[tuple[int, bytes] | None] = asyncio.Queue()
    sampler, has_delivered = Sampler(), False
    async with BleakClient(device, lambda _: packets.put_nowait(None)) as client:
        if client.services.get_characteristic(HEART_RATE_MEASUREMENT) is None:
            raise ReadlightError("This device offers no heart rate. Switch on its heart-rate sharing or broadcast.")
        await client.start_notify(HEART_RATE_MEASUREMENT, lambda _, data: packets.put_nowait((now_ms(), bytes(data))))
        send(Link("connected"))
        with suppress(TimeoutError):
            while packet := await asyncio.wait_for(packets.get(), _SILENCE_S):
                if measurement := parse_measurement(packet[1]):
                    has_delivered = True
                    samples = sampler.samples_of(measurement, packet[0])
                    send(Measured(samples) if measurement.is_reading else Link("no_contact"))
        send(Link("silent" if client.is_connected else "searching"))
    return has_delivered


def _printable(name: str | None) -> str:
    """Any passer-by's device can choose its name, and it ends up in a terminal."""
    return "".join(character for character in name or "" if character.isprintable())[:100].strip()


def _explained(error: BaseException) -> str:
    if isinstance(error, BleakBluetoothNotAvailableError):
        return f"Bluetooth is off or not allowed: {str(error.args[0]).rstrip('.')}."
    is_unserved = isinstance(error, BleakDBusError) and error.dbus_error.endswith(("ServiceUnknown", "NameHasNoOwner"))
    if is_unserved or isinstance(error, FileNotFoundError | ConnectionRefusedError):
        return _NO_SERVICE
    if isinstance(error, TimeoutError):
        return "Bluetooth did not answer in time. Another app or a phone may be connected to the device."
    return str(error) if isinstance(error, ReadlightError) else f"Bluetooth failed: {error}."
