import re
import shutil
import socket
from itertools import islice

import pytest

from readlight import assets
from readlight.server.instance import note_port
from readlight.settings import change_settings
from readlight.settings.camera import CameraSettings
from readlight.system import doctor
from tests.support.command import readlight


def findings(done):
    return {subject: (level, text) for level, subject, text in re.findall(r"^(\w+) +(\w+) +(.*)", done.stdout, re.M)}


def test_a_working_install_passes_and_unused_sensors_are_no_fault(companion, home, multilingual):
    companion.socket()
    found = findings(readlight(home, "doctor"))
    assert {subject: level for subject, (level, _) in found.items()} == {
        "Install": "ok",
        "Languages": "ok",
        "Database": "ok",
        "Companion": "ok",
        "Analysis": "ok",
        "Extension": "ok",
        "Camera": "ok",
        "Bluetooth": "note",
    }
    assert "not opened" in found["Camera"][1]
    assert readlight(home, "token", "list").stdout.count("script") == 1


def test_a_missing_camera_and_a_taken_port_each_get_their_remedy(home, store):
    change_settings(store, CameraSettings, enabled=True, device=63)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        note_port(home, taken.getsockname()[1])
        done = readlight(home, "doctor", check=False)
    assert done.returncode == 1
    assert findings(done)["Camera"][0] == findings(done)["Companion"][0] == "fault"
    assert "amera 63" in findings(done)["Camera"][1]
    assert "--port" in findings(done)["Companion"][1]


@pytest.mark.parametrize("harm", ["changed", "deleted"])
def test_a_damaged_model_and_database_each_get_their_remedy(home, tmp_path, monkeypatch, harm):
    models = shutil.copytree(assets.model_path("SHA256SUMS").parent, tmp_path / "models")
    model = models / "fer_mini_xception.onnx"
    model.write_bytes(b"x") if harm == "changed" else model.unlink()
    monkeypatch.setattr(assets, "_PACKAGE", tmp_path)
    home.database.write_bytes(b"rubbish" * 999)
    examined = doctor.examine(home)
    (_, install), _, (_, database) = islice(examined, 3)
    assert (install.level, database.level) == ("fault", "fault")
    assert model.name in install.message
    assert "Install Readlight again" in install.message
    assert "readlight restore" in database.message
