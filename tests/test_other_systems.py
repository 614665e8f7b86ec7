"""Faults that only Windows or macOS has, each made to happen here."""

import errno
import mimetypes
import os
import re
import subprocess
import sys
from pathlib import Path

import onnxruntime
import pytest
from PIL import Image

import readlight
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.memory.photos.pictures import PictureError, decode_picture, open_picture
from readlight.memory.profiles import histories_at, refusals
from readlight.networks import open_network, remedy_for
from readlight.store import browser_history
from tests.support.pages import Pages

PACKAGE = Path(readlight.__file__).parent


def test_telemetry_is_switched_off_before_any_network_opens(monkeypatch):
    calls = []
    monkeypatch.setattr(onnxruntime, "disable_telemetry_events", lambda: calls.append("off"))
    monkeypatch.setattr(onnxruntime, "InferenceSession", lambda *_, **__: calls.append("opened"))
    open_network("minilm_l6_int8.onnx")
    assert calls == ["off", "opened"]
    importing = [path.name for path in PACKAGE.rglob("*.py") if re.search(rb"(import|from) onnxr", path.read_bytes())]
    assert importing == ["networks.py"]


def test_a_missing_runtime_is_not_cured_by_installing_again():
    missing = ImportError("DLL load failed while importing onnxruntime_pybind11_state: Module not found.")
    assert "Visual C++" in remedy_for(missing, "win32")
    assert "Install Readlight again" in remedy_for(ModuleNotFoundError("No module named 'onnxruntime'"), "win32")


@pytest.mark.skipif(sys.platform != "win32", reason="only the builds for Windows crash")
def test_a_matrix_product_does_not_crash_on_recent_amd_processors():
    program = "import numpy; [numpy.ones((55, rows)) @ numpy.ones((rows, 55)) for rows in range(100, 8000, 400)]"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_scripts_are_served_as_scripts_whatever_the_registry_says(home, store):
    mimetypes.add_type("text/plain", ".js")
    script = next((PACKAGE / "server/static").glob("*.js"))
    assert Pages(home, store).get(f"/static/{script.name}").mimetype == "text/javascript"


@pytest.mark.skipif(sys.platform == "win32", reason="a symbolic link stands in for the Store's redirection")
def test_set_up_names_the_folder_that_other_programs_see(home, store, tmp_path):
    (tmp_path / "AppData").symlink_to(home.folder)
    page = Pages(Home(tmp_path / "AppData"), store).get("/welcome").text
    assert f"<code>{home.extension}</code>" in page
    assert "AppData" not in page


def test_without_the_heic_decoder_other_photos_still_open(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    Image.new("RGB", (64, 48)).save(tmp_path / "photo.bmp")
    assert open_picture(tmp_path / "photo.bmp").image.size == (64, 48)
    with pytest.raises(PictureError, match="needs the package pi-heif"):
        decode_picture(b"\0\0\0\x18ftypheic" + bytes(64), Path("photo.heic"))


def test_a_mac_that_keeps_browsers_data_from_other_apps_asks_for_full_disk_access(monkeypatch, tmp_path):
    """It lets a file be seen, but neither a folder be listed nor a file be read."""
    chrome, listing = tmp_path / "Library/Application Support/Google/Chrome", os.scandir
    # Empty, as a search of it would be. From Python 3.13, `glob` does not see the replaced `scandir`.
    chrome.mkdir(parents=True)

    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    assert not refusals("darwin", {"HOME": str(tmp_path)})
    monkeypatch.setattr(os, "scandir", lambda path: refuse() if str(chrome) in str(path) else listing(path))
    monkeypatch.setattr(browser_history, "copy_with_logs", refuse)
    (message,) = refusals("darwin", {"HOME": str(tmp_path)})
    assert re.search("Chrome.*Full Disk Access", message)
    for module in browser_history, sys.modules[refusals.__module__]:
        monkeypatch.setattr(module, "sys", type("Mac", (), {"platform": "darwin"}))
    with pytest.raises(ReadlightError, match="Full Disk Access"):
        histories_at(chrome)
    with pytest.raises(ReadlightError, match="Full Disk Access"):
        browser_history.read_history(chrome / "Default/History")
