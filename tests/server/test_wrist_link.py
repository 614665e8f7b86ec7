import pytest

from readlight.clock import LATEST_MS
from readlight.server.children import works
from readlight.store.wrist import HEART_RATE, RR, samples_between
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.processes import has_ended
from tests.support.virtual_band import ADDRESS, LAMP_ADDRESS, NAME, VirtualBand, private_bus
from tests.support.waiting import wait_for


@pytest.fixture
def bus():
    with private_bus() as env:
        yield env


@pytest.fixture
def band(bus):
    with VirtualBand(bus) as band:
        yield band


@pytest.fixture
def companion(home, band):
    with RunningCompanion(home, env=band.env) as companion:
        yield companion


def values(store, signal=HEART_RATE):
    return [sample.value for sample in samples_between(store, signal, 0, LATEST_MS)]


def says(companion, text):
    wait_for(lambda: text in companion.get("/wrist/state").text)


def choose(companion, address):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert companion.post("/wrist/device", f"address={address}", headers=form).status == 303


def test_a_band_chosen_by_name_is_recorded_through_lost_contact_a_lost_link_and_a_restart(home, store, band, companion):
    assert NAME in readlight(home, "wrist", "connect", "band", env=band.env).stdout
    wait_for(lambda: band.is_notifying)
    band.notify("16480004")
    says(companion, "72 bpm from Simulated &lt;b&gt;Band")
    for packet in "01", "0400", "0450":
        band.notify(packet)
    says(companion, "no skin contact")

    band.leave_range()
    says(companion, "Looking for")
    band.in_range = True
    wait_for(lambda: band.is_notifying)
    band.notify("0049")
    says(companion, "73 bpm")

    companion.stop()
    assert not band.is_connected
    band.is_notifying = False
    companion.start()
    wait_for(lambda: band.is_notifying)
    band.notify("004a")
    wait_for(lambda: 74 in values(store))
    assert (values(store), values(store, RR), band.connections) == ([72, 73, 74], [1000], 3)

    readlight(home, "wrist", "disconnect", env=band.env)
    wait_for(lambda: not band.is_connected and not companion.children(works.WRIST_LINK))


def test_a_crashed_listener_is_replaced_and_none_outlives_its_server(band, companion):
    choose(companion, ADDRESS)
    wait_for(lambda: band.is_notifying)
    band.is_notifying = False
    companion.children(works.WRIST_LINK)[0].kill()
    wait_for(lambda: band.is_notifying)
    (listener,) = companion.children(works.WRIST_LINK)
    companion.kill()
    wait_for(lambda: has_ended(listener))


def test_nothing_is_recorded_while_paused(store, band, companion):
    choose(companion, ADDRESS)
    socket = companion.socket()
    socket.ask({"type": "status", "paused": True})
    wait_for(lambda: band.is_notifying)
    band.notify("0050")
    says(companion, "paused")
    socket.ask({"type": "status", "paused": False})
    band.notify("0051")
    assert wait_for(lambda: values(store)) == [81]


def test_the_dashboard_lists_other_devices_apart_and_explains_one_that_gives_nothing(band, companion):
    page = companion.post("/wrist/scan").text
    assert page.index(ADDRESS) < page.index("Other devices") < page.index(LAMP_ADDRESS)
    assert NAME not in page
    choose(companion, LAMP_ADDRESS)
    says(companion, "offers no heart rate")
    band.set_radio(False)
    says(companion, "Bluetooth is off")


def test_a_computer_without_bluetooth_is_told_so(home, bus, tmp_path):
    for env in bus, {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/none"}:
        done = readlight(home, "wrist", "scan", env=env, check=False)
        assert (done.returncode, "Bluetooth is not available" in done.stderr) == (1, True)
