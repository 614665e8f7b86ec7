"""A simulated heart-rate band behind a stand-in for BlueZ, on a D-Bus of its own. bleak runs against it unmodified."""

import asyncio
import shutil
import subprocess
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import pytest

dbus_fast = pytest.importorskip("dbus_fast", reason="bleak speaks D-Bus only on Linux")

from dbus_fast.aio import MessageBus  # noqa: E402
from dbus_fast.annotations import DBusSignature  # noqa: E402
from dbus_fast.service import ServiceInterface, dbus_method, dbus_property  # noqa: E402

ADDRESS, NAME = "C0:FF:EE:00:00:01", "Simulated <b>Band</b>"
LAMP_ADDRESS = "C0:FF:EE:00:00:02"

_SERVICE, _MEASUREMENT = (f"0000{short}-0000-1000-8000-00805f9b34fb" for short in ("180d", "2a37"))
_ADAPTER = "/org/bluez/hci0"
_CONFIG = """<busconfig><listen>unix:path={socket}</listen><auth>EXTERNAL</auth><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""


@contextmanager
def private_bus():
    """Gives the environment that points a program's system bus at a new, empty one."""
    if not shutil.which("dbus-daemon"):
        pytest.skip("needs the dbus-daemon program")
    # Not under pytest's folder, whose name can be too long for a socket.
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "bus.conf")
        config.write_text(_CONFIG.format(socket=Path(folder, "bus")))
        command = ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as daemon:
            try:
                address = daemon.stdout.readline().strip()
                assert address.startswith(f"unix:path={folder}")
                yield {"DBUS_SYSTEM_BUS_ADDRESS": address}
            finally:
                daemon.terminate()


def _interface(name, methods=None, **properties):
    """Each property is given as (signature, value), and each method as a function of no arguments."""

    def getter(key, signature):
        def get(self) -> Annotated[object, DBusSignature(signature)]:
            return self.values[key]

        get.__name__ = key
        return dbus_property(dbus_fast.PropertyAccess.READ)(get)

    def method(key, action):
        def plain(self):
            action()

        def filtering(self, _options: Annotated[dict, DBusSignature("a{sv}")]):
            action()

        call = filtering if key == "SetDiscoveryFilter" else plain
        call.__name__ = key
        return dbus_method()(call)

    def change(self, **values):
        self.values |= values
        self.emit_properties_changed(values)

    members = {key: getter(key, signature) for key, (signature, _) in properties.items()}
    members |= {key: method(key, action) for key, action in (methods or {}).items()}
    interface = type(name, (ServiceInterface,), members | {"change": change})(f"org.bluez.{name}")
    interface.values = {key: value for key, (_, value) in properties.items()}
    return interface


class VirtualBand:
    """Also in range is a lamp, which offers no heart rate."""

    def __init__(self, env):
        self.env, self.in_range, self.is_notifying, self.connections = env, True, False, 0
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever)

    def __enter__(self):
        self._thread.start()
        asyncio.run_coroutine_threadsafe(self._start(), self._loop).result(60)
        return self

    def __exit__(self, *_):
        asyncio.run_coroutine_threadsafe(self._stop(), self._loop).result(60)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    @property
    def is_connected(self):
        """As with a real band, it does not advertise meanwhile."""
        return self._band.values["Connected"]

    def notify(self, packet_hex):
        self._loop.call_soon_threadsafe(lambda: self._measurement.change(Value=bytes.fromhex(packet_hex)))

    def leave_range(self):
        self.in_range = self.is_notifying = False
        self._loop.call_soon_threadsafe(self._set_link, self._band, False)

    def set_radio(self, is_on):
        self._loop.call_soon_threadsafe(lambda: self._adapter.change(Powered=is_on))

    async def _start(self):
        self._bus = await MessageBus(bus_address=self.env["DBUS_SYSTEM_BUS_ADDRESS"]).connect()
        discovery = dict.fromkeys(["StartDiscovery", "StopDiscovery", "SetDiscoveryFilter"], lambda: None)
        self._adapter = _interface("Adapter1", discovery, Powered=("b", True), Roles=("as", ["central"]))
        self._bus.export(_ADAPTER, self._adapter)
        self._band, path = self._add_device(ADDRESS, NAME, [_SERVICE])
        self._lamp, _ = self._add_device(LAMP_ADDRESS, "Simulated lamp", [])
        service = _interface("GattService1", UUID=("s", _SERVICE), Device=("o", path), Primary=("b", True))
        self._bus.export(f"{path}/service0001", service)
        self._measurement = _interface(
            "GattCharacteristic1",
            {"StartNotify": lambda: setattr(self, "is_notifying", True), "StopNotify": lambda: None},
            UUID=("s", _MEASUREMENT),
            Service=("o", f"{path}/service0001"),
            Flags=("as", ["notify"]),
            Value=("ay", b""),
        )
        self._bus.export(f"{path}/service0001/char0002", self._measurement)
        await self._bus.request_name("org.bluez")
        self._advertising = asyncio.create_task(self._advertise())

    def _add_device(self, address, name, services):
        device = _interface(
            "Device1",
            {"Connect": lambda: self._set_link(device, True), "Disconnect": lambda: self._set_link(device, False)},
            Address=("s", address),
            Alias=("s", name),
            Name=("s", name),
            Adapter=("o", _ADAPTER),
            UUIDs=("as", services),
            RSSI=("n", -60),
            Paired=("b", False),
            Connected=("b", False),
            ServicesResolved=("b", False),
        )
        path = f"{_ADAPTER}/dev_{address.replace(':', '_')}"
        self._bus.export(path, device)
        return device, path

    def _set_link(self, device, is_up):
        self.connections += is_up
        device.change(Connected=is_up, ServicesResolved=is_up)

    async def _advertise(self):
        while True:
            self._lamp.change(RSSI=-40)
            if self.in_range and not self.is_connected:
                self._band.change(RSSI=-60)
            await asyncio.sleep(0.1)

    async def _stop(self):
        self._advertising.cancel()
        self._bus.disconnect()
        await self._bus.wait_for_disconnect()
