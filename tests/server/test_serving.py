import json
import os
import shlex
import socket
import stat
import subprocess
import sys

import pytest

from readlight.home import Home
from tests.support.command import readlight
from tests.support.waiting import wait_for

SEARCH = {"query": "jaguar", "results": [{"url": f"https://{n}.example/", "title": n, "snippet": ""} for n in "abc"]}


@pytest.mark.skipif(os.name == "nt" and "WINEPREFIX" in os.environ, reason="Wine does not say whose a socket is")
def test_it_listens_on_loopback_alone_and_keeps_its_home_private(companion):
    listening = [c.laddr for c in companion.server.net_connections() if c.status == "LISTEN"]
    assert listening == [("127.0.0.1", companion.port)]
    if os.name != "nt":
        for path in companion.home.folder, *companion.home.folder.rglob("*"):
            assert not stat.S_IMODE(path.stat().st_mode) & 0o077, path


def test_a_second_companion_and_a_taken_port_are_explained(companion, tmp_path):
    second = readlight(companion.home, "serve", "--port", 0, check=False)
    assert second.returncode == 1
    assert f"already running for {companion.home.folder}, on port {companion.port}" in second.stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in readlight(Home(tmp_path / "b"), "serve", "--port", port, check=False).stderr


def test_readlight_alone_opens_the_dashboard_of_a_running_companion(companion, tmp_path):
    opened, opener = tmp_path / "opened", tmp_path / "opener.py"
    opener.write_text(f"import sys, pathlib; pathlib.Path({str(opened)!r}).write_text(sys.argv[1])")
    readlight(companion.home, env={"BROWSER": shlex.join([sys.executable, str(opener), "%s"])})
    link = wait_for(lambda: opened.exists() and opened.read_text())
    assert companion.get(link.removeprefix(companion.address), token=False).status == 302


def test_the_api_keeps_the_order_with_no_history_and_explains_bad_requests(companion):
    assert companion.post("/api/rerank", SEARCH).json["order"] == [0, 1, 2]
    assert companion.post("/api/rerank", {"query": "", "results": []}).json["order"] == []
    for body, cause in [
        (b"{", "JSON"),
        ({"query": "a"}, "results"),
        ({"query": "a", "results": [{"title": "no address"}]}, "url"),
        ({"query": "a", "results": SEARCH["results"] * 101}, "300"),
    ]:
        answer = companion.post("/api/rerank", body)
        assert answer.status == 400
        assert cause in answer.json["error"]


def test_the_server_process_loads_no_model_library(home):
    script = """
import sys
from readlight.home import find_home
from readlight.server.app import create_companion
from readlight.store.database import Store
create_companion(find_home(), Store(find_home().database), 1)
print(*{name.partition(".")[0] for name in sys.modules})
"""
    loaded = set(subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split())
    assert "flask" in loaded
    assert not loaded & {
        "bleak",
        "cv2",
        "mediapipe",
        "nltk",
        "onnxruntime",
        "pandas",
        "scipy",
        "sklearn",
        "tokenizers",
        "wordfreq",
    }


def test_the_written_extension_is_paired_and_keeps_its_token(companion, tmp_path):
    def write():
        readlight(companion.home, "extension", "--out", tmp_path / "out")
        return json.loads((tmp_path / "out/pairing.json").read_text())

    pairing = write()
    assert pairing["port"] == companion.port
    assert (tmp_path / "out/manifest.json").is_file()
    assert companion.socket(hello=False).ask({"type": "hello", "token": pairing["token"]})["type"] == "ack"
    assert write() == pairing


def test_the_extension_is_not_written_over_other_files(home, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/manifest.json").write_text("mine")
    assert "already holds" in readlight(home, "extension", "--out", tmp_path / "mine", check=False).stderr
    assert (tmp_path / "mine/manifest.json").read_text() == "mine"


def test_a_printed_token_works_at_once(companion):
    token = readlight(companion.home, "token").stdout.strip()
    assert companion.get("/settings", headers={"Authorization": f"Bearer {token}"}).status == 200


@pytest.mark.parametrize("camera", ["missing.mp4", "-1"])
def test_a_camera_that_is_nothing_is_refused(home, camera):
    assert "video file" in readlight(home, "serve", "--camera", camera, check=False).stderr
