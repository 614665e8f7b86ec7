import os
import plistlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from readlight.home import Home
from readlight.system.service import service_for
from tests.support.command import readlight

AWKWARD = Home(Path('/data/100% "my" héme'))

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture
def systemctl(tmp_path):
    """Stands in for systemd, which a test must not change. It logs its arguments, and fails if told to."""
    script = tmp_path / "bin/systemctl"
    script.parent.mkdir()
    script.write_text(f'#!/bin/sh\necho "$@" >> {tmp_path}/calls\n[ -z "$BROKEN" ] || {{ echo no bus >&2; exit 1; }}\n')
    script.chmod(0o700)
    return {"PATH": f"{script.parent}{os.pathsep}{os.environ['PATH']}", "XDG_CONFIG_HOME": str(tmp_path / "config")}


@linux
def test_the_unit_is_installed_started_and_removed_again(home, systemctl, tmp_path):
    unit = tmp_path / "config/systemd/user/readlight.service"
    readlight(home, "service", "install", env=systemctl)
    assert f'Environment="READLIGHT_HOME={home.folder}"' in unit.read_text()
    assert "no longer" in readlight(home, "service", "uninstall", env=systemctl).stdout
    assert not unit.exists()
    assert (tmp_path / "calls").read_text().splitlines() == [
        "--user daemon-reload",
        "--user enable --now readlight.service",
        "--user disable --now readlight.service",
    ]


@linux
def test_a_refusal_by_systemd_is_explained_and_leaves_no_unit(home, systemctl, tmp_path):
    done = readlight(home, "service", "install", env=systemctl | {"BROKEN": "1"}, check=False)
    assert "no bus" in done.stderr
    assert not list((tmp_path / "config").rglob("*.service"))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_itself_accepts_the_unit(tmp_path):
    unit = tmp_path / "readlight.service"
    unit.write_bytes(service_for(AWKWARD, "linux").content)
    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, "readlight.service" in verified.stderr) == (0, False), verified.stderr


def test_an_awkward_path_stays_one_value_on_every_system():
    assert r'Environment="READLIGHT_HOME=/data/100%% \"my\" héme"' in service_for(AWKWARD, "linux").content.decode()
    agent = plistlib.loads(service_for(AWKWARD, "darwin", "/opt/py thon").content)
    assert agent["EnvironmentVariables"] == {"READLIGHT_HOME": str(AWKWARD.folder)}
    assert agent["ProgramArguments"][0] == "/opt/py thon"
    script = service_for(AWKWARD, "win32", r"C:\Program Files\python.exe").content.decode("utf-16")
    assert '= "/data/100% ""my"" héme"\r\n' in script
    assert r'shell.Run """C:\Program Files\python.exe"" -P -m readlight serve", 0, False' in script
