"""Watches the system calls of the whole process tree, so that native libraries cannot pass unseen."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("strace"), reason="needs strace, on Linux")

# In a network namespace of its own, where there is one to be had, an attempt is seen but can reach nothing.
ISOLATED = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
ADDRESS = re.compile(r'sin6?_port=htons\((\d+)\).*?(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"')


def destinations(tmp_path, *program):
    """Every (address, port) that any process tried to connect or send to."""
    isolates = shutil.which("unshare") and subprocess.run([*ISOLATED, "true"], capture_output=True).returncode == 0
    watch = ["strace", "-f", "--seccomp-bpf", "-qq", "-e", "trace=connect,sendto,sendmsg,sendmmsg", "-e", "signal=none"]
    command = [*(ISOLATED if isolates else []), *watch, "-o", tmp_path / "trace", sys.executable, *program]
    subprocess.run(command, cwd=Path(__file__).parents[1], check=True)
    return {(address, int(port)) for port, address in ADDRESS.findall((tmp_path / "trace").read_text())}


def strays(tried):
    """Stricter than loopback: only the companion's own address, and not a name server that listens there."""
    return {(address, port) for address, port in tried if address != "127.0.0.1" or port == 53}


def test_with_camera_ranking_and_photos_no_process_reaches_past_the_companion(tmp_path):
    tried = destinations(tmp_path, "-m", "tests.support.whole_product", tmp_path)
    assert tried, "the trace should at least show the test's own requests"
    assert strays(tried) == set()


def test_the_watch_catches_native_code_in_a_child_process(tmp_path):
    """The stray connection is made by the C library, to a listener of the test's own on another loopback address."""
    program = """
import ctypes, os, socket, struct
listener = socket.create_server(("127.0.0.2", 0))
if os.fork() == 0:
    libc = ctypes.CDLL(None)
    where = struct.pack("=H", socket.AF_INET) + struct.pack("!H4s8x", listener.getsockname()[1], bytes([127, 0, 0, 2]))
    os._exit(libc.connect(libc.socket(socket.AF_INET, socket.SOCK_STREAM, 0), where, len(where)))
assert os.wait()[1] == 0
"""
    assert [address for address, _ in strays(destinations(tmp_path, "-c", program))] == ["127.0.0.2"]
