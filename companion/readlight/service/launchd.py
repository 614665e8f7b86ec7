"""macOS: a launchd agent, which runs the companion inside a small app.

macOS gives the camera, Bluetooth and folders such as Documents to the app that is responsible for a process. An agent
with no app is refused without a question. The app's program must be compiled, so it is an AppleScript applet.
"""

import os
import plistlib
import shlex
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.scratch import scratch_folder
from readlight.service.common import ARGUMENTS, Service, run, succeeds, written_on_trial

_LABEL = "local.readlight"
_FOLDER_REASON = "Readlight is installed in this folder, or keeps its data there."
_INFO = {
    "CFBundleIdentifier": _LABEL,
    "CFBundleName": "Readlight",
    "LSUIElement": True,
    "NSCameraUsageDescription": "Readlight follows your gaze while you read. No picture is kept.",
    "NSBluetoothAlwaysUsageDescription": "Readlight reads your wristband's heart rate.",
    **{f"NS{folder}FolderUsageDescription": _FOLDER_REASON for folder in ("Desktop", "Documents", "Downloads")},
}


class LaunchAgent(Service):
    @property
    def path(self) -> Path:
        return Path.home() / f"Library/LaunchAgents/{_LABEL}.plist"

    @property
    def app(self) -> Path:
        return Path.home() / "Applications/Readlight.app"

    @property
    def script(self) -> str:
        """launchd cannot see the companion fail, so the shell starts it again. An error would open a dialogue."""
        serve = shlex.join([self.python, *ARGUMENTS, "--home", str(self.home.folder)])
        shell = f"until {serve} >{shlex.quote(str(self.home.log))} 2>&1; do sleep 30; done"
        literal = shell.replace("\\", "\\\\").replace('"', '\\"')
        return f'try\ndo shell script "{literal}"\nend try\n'

    def is_installed(self) -> bool:
        return self.path.is_file() and self._info().get("ReadlightScript") == self.script

    def install(self) -> str:
        self._unload()
        self._build_app()
        agent = {
            "Label": _LABEL,
            "ProgramArguments": [str(self.app / "Contents/MacOS/applet")],
            "AssociatedBundleIdentifiers": [_LABEL],
            "RunAtLoad": True,
            # Or its use of the processor is throttled, and a search would wait.
            "ProcessType": "Interactive",
        }
        with written_on_trial(self.path, plistlib.dumps(agent)):
            run("launchctl", "enable", f"{_domain()}/{_LABEL}")
            run("launchctl", "bootstrap", _domain(), str(self.path))
        return str(self.app)

    def uninstall(self) -> bool:
        if not self.path.exists():
            return False
        self._unload()
        self.path.unlink()
        if self._info().get("CFBundleIdentifier") == _LABEL:
            shutil.rmtree(self.app)
        return True

    def _unload(self) -> None:
        """`bootout` fails if it is not loaded, and may return before it has gone."""
        target, deadline = f"{_domain()}/{_LABEL}", time.monotonic() + 25
        if succeeds("launchctl", "bootout", target):
            while succeeds("launchctl", "print", target) and time.monotonic() < deadline:
                time.sleep(0.2)

    def _info(self) -> dict[str, object]:
        with suppress(OSError, ValueError):
            return dict(plistlib.loads((self.app / "Contents/Info.plist").read_bytes()))
        return {}

    def _build_app(self) -> None:
        """Permissions belong to the signature, so an app that is still right is left as it is."""
        wanted = _INFO | {"ReadlightScript": self.script}
        if wanted.items() <= self._info().items():
            return
        if self.app.exists() and self._info().get("CFBundleIdentifier") != _LABEL:
            raise ReadlightError(f"{self.app} is another program's. Move it away.")
        self.app.parent.mkdir(exist_ok=True)
        with scratch_folder(self.app.parent) as scratch:
            draft = scratch / self.app.name
            run("osacompile", "-o", str(draft), "-e", self.script)
            info = draft / "Contents/Info.plist"
            info.write_bytes(plistlib.dumps(plistlib.loads(info.read_bytes()) | wanted))
            run("xattr", "-cr", str(draft))
            run("codesign", "--force", "--sign", "-", str(draft))
            if self.app.exists():
                self.app.rename(scratch / "replaced")
            draft.rename(self.app)


def _domain() -> str:
    assert sys.platform != "win32"
    return f"gui/{os.getuid()}"
