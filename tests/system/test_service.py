"""Starting at login. Stand-ins play systemd and macOS's tools; on Windows the registry is real, under another name."""

import os
import plistlib
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.server.instance import is_running, running_port, stop_companion
from readlight.service import run_key, service_for
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.pages import Pages
from tests.support.waiting import wait_for

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
shell = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")

AWKWARD = Home(Path('/data/100% "my" héme'))
# It makes the bundle, and keeps the script where the real one keeps its compiled form.
OSACOMPILE = """mkdir -p "$2/Contents/MacOS" && printf %s "$4" > "$2/Contents/script"
echo '<plist><dict><key>CFBundleExecutable</key><string>applet</string></dict></plist>' > "$2/Contents/Info.plist"
"""


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """Each tool logs its name and arguments, and the one named in BROKEN fails."""
    (tmp_path / "bin").mkdir()
    tools = {"systemctl": "", "codesign": "", "xattr": "", "osacompile": OSACOMPILE, "launchctl": '[ "$1" != print ]'}
    for name, body in tools.items():
        logged = f'echo {name} "$1" "$2" "$3" "$4" | head -1 >> {tmp_path}/calls'
        failing = f'[ "$BROKEN" != {name} ] || {{ echo refused >&2; exit 1; }}'
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{logged}\n{failing}\n{body}")
        (tmp_path / "bin" / name).chmod(0o700)
    (tmp_path / "user").mkdir()
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("HOME", str(tmp_path / "user"))
    return lambda: [line.strip() for line in (tmp_path / "calls").read_text().splitlines()]


@linux
def test_the_unit_is_installed_and_removed_again_and_the_companion_stopped(home, calls, tmp_path):
    unit = tmp_path / "config/systemd/user/readlight.service"
    readlight(home, "service", "install")
    assert f'Environment="READLIGHT_HOME={home.folder}"' in unit.read_text()
    with RunningCompanion(home) as companion:
        assert "no longer" in readlight(home, "service", "uninstall").stdout
        assert companion.process.wait(60) == 0
    assert not unit.exists()
    assert calls() == [
        "systemctl --user daemon-reload",
        "systemctl --user enable --now readlight.service",
        "systemctl --user disable --now readlight.service",
    ]


@linux
def test_set_up_s_button_installs_it_once_and_explains_a_refusal(home, store, calls, monkeypatch):
    pages = Pages(home, store)
    monkeypatch.setenv("BROKEN", "systemctl")
    assert "failed: refused" in pages.post("/welcome/login").text
    assert "whenever you log in" not in pages.get("/welcome").text
    monkeypatch.delenv("BROKEN")
    for _ in range(2):
        assert pages.post("/welcome/login").status_code == 303
    assert "whenever you log in" in pages.get("/welcome").text
    assert calls().count("systemctl --user enable --now readlight.service") == 1
    assert not service_for(AWKWARD).is_installed()


@linux
def test_a_refusal_by_systemd_is_explained_and_leaves_no_unit(home, calls, tmp_path):
    assert "refused" in readlight(home, "service", "install", env={"BROKEN": "systemctl"}, check=False).stderr
    assert not list((tmp_path / "config").rglob("*.service"))


@linux
def test_systemd_itself_accepts_the_unit_with_an_awkward_path(tmp_path):
    unit = tmp_path / "readlight.service"
    unit.write_bytes(service_for(AWKWARD, "linux").content)
    assert r'Environment="READLIGHT_HOME=/data/100%% \"my\" héme"' in unit.read_text(encoding="utf-8")
    if not shutil.which("systemd-analyze"):
        pytest.skip("needs systemd-analyze")
    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, "readlight.service" in verified.stderr) == (0, False), verified.stderr


@shell
def test_on_a_mac_it_runs_in_a_signed_app_that_may_ask_for_the_camera_and_bluetooth(home, calls):
    service = service_for(home, "darwin")
    service.install()
    (program,) = plistlib.loads(service.path.read_bytes())["ProgramArguments"]
    info = plistlib.loads((Path(program).parents[1] / "Info.plist").read_bytes())
    assert Path(program).name == info["CFBundleExecutable"]
    assert {"CFBundleIdentifier", "NSCameraUsageDescription", "NSBluetoothAlwaysUsageDescription"} <= set(info)
    assert calls()[-1] == f"launchctl bootstrap gui/{os.getuid()} {service.path}"

    # A new signature would lose the permissions.
    service.install()
    assert sum(call.startswith("codesign --force --sign -") for call in calls()) == 1
    service_for(home, "darwin", "/another/python").install()
    assert "/another/python" in (service.app / "Contents/script").read_text()

    assert service.uninstall()
    assert f"launchctl bootout gui/{os.getuid()}/local.readlight" in calls()[-2:]
    assert (service.path.exists(), service.app.exists(), service.uninstall()) == (False, False, False)


@shell
@pytest.mark.parametrize("tool", ["codesign", "launchctl"])
def test_a_refusal_by_macos_leaves_no_agent(home, calls, monkeypatch, tool):
    monkeypatch.setenv("BROKEN", tool)
    with pytest.raises(ReadlightError, match="refused"):
        service_for(home, "darwin").install()
    assert not service_for(home, "darwin").path.exists()


@shell
def test_the_macs_script_serves_an_awkward_home_and_ends_when_it_is_stopped(tmp_path):
    home = Home(tmp_path / """it's 100% "my" \\ $héme""").create()
    # Not the default port, which the developer's own Readlight may have.
    with socket.create_server(("127.0.0.1", 0)) as free:
        (home.folder / "port").write_text(str(free.getsockname()[1]))
    literal = re.search(r'^do shell script "((?:[^"\\]|\\.)*)"$', service_for(home, "darwin").script, re.MULTILINE)[1]
    with subprocess.Popen(["/bin/sh", "-c", re.sub(r"\\(.)", r"\1", literal)]) as script:
        try:
            wait_for(lambda: running_port(home))
            stop_companion(home)
            assert script.wait(25) == 0
        finally:
            # Or it would go on starting a companion that fails.
            script.kill()
            stop_companion(home)


def test_windows_is_not_given_a_command_that_it_would_ignore(tmp_path):
    with pytest.raises(ReadlightError, match="shorter path"):
        service_for(Home(tmp_path / ("x" * 200)), "win32").install()


@windows
# The companion is meant to outlive the command that starts it.
@pytest.mark.filterwarnings("ignore:subprocess .* is still running:ResourceWarning")
def test_on_windows_the_run_key_starts_it_without_a_window_and_replaces_the_old_script(tmp_path, monkeypatch):
    import winreg

    def registered():
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, run_key.KEY.removeprefix("HKCU\\")) as key:
            return winreg.QueryValueEx(key, run_key.NAME)[0]

    monkeypatch.setattr(run_key, "NAME", f"Readlight test {os.getpid()}")
    monkeypatch.setenv("APPDATA", str(tmp_path))
    script = tmp_path / "Microsoft/Windows/Start Menu/Programs/Startup/readlight.vbs"
    script.parent.mkdir(parents=True)
    script.touch()
    home = Home(tmp_path / "my héme").create()
    service = service_for(home)
    try:
        service.install()
        wait_for(lambda: running_port(home))
        assert not script.exists()
        assert stop_companion(home)

        assert "pythonw.exe" in registered()
        assert subprocess.run(registered()).returncode == 0
        wait_for(lambda: home.log.read_text(encoding="utf-8").count("is serving") == 2)
        assert is_running(home)
    finally:
        was_installed = service.uninstall()
        stop_companion(home)
    assert was_installed
    with pytest.raises(FileNotFoundError):
        registered()
