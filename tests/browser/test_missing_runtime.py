"""A stand-in for onnxruntime fails to load, as the real one does where the system's C++ runtime is missing."""

from playwright.sync_api import expect

from readlight.server.pairing import write_extension
from tests.support.chromium import Browser
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.recorded import Recorded, article

FAULT = "libstdc++.so.6: cannot open shared object file: No such file or directory"
REMEDY = "apt install libstdc++6"


def test_the_status_the_icon_and_the_doctor_say_that_ranking_cannot_run(playwright, home, store, tmp_path):
    (broken := tmp_path / "broken").mkdir()
    (broken / "onnxruntime.py").write_text(f"raise ImportError({FAULT!r})")
    env = {"PYTHONPATH": str(broken)}
    with RunningCompanion(home, env=env) as companion:
        write_extension(store, tmp_path / "extension", companion.port)
        with Browser(playwright, tmp_path / "profile", tmp_path / "extension") as browser:
            recorded = Recorded(browser, store)
            page = recorded.read("https://notebook.example/", article("foxes"))
            recorded.wait_for_icon("Ranking cannot run")
            expect(recorded.popup(page).locator("#note")).to_contain_text(REMEDY)

        # A search that needs no model succeeds, and does not hide the fault.
        companion.socket().ask({"type": "call", "name": "foresee", "arguments": {"query": ""}})
        state = companion.get("/api/status").json["sensors"]["Analysis"]
        assert state["status"] == "failed"
        assert REMEDY in state["message"]
    doctor = readlight(home, "doctor", env=env, check=False).stdout.splitlines()[0]
    assert doctor.startswith("fault")
    assert REMEDY in doctor
    assert "Install Readlight again" not in doctor
