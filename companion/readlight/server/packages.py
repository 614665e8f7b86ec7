"""The extension as each browser takes it: with a manifest of its own, and zipped for a store or for Firefox."""

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path

from readlight.home import write_private
from readlight.server.extension_files import extension_files

# The source's manifest has the keys of both browsers, and each warns of the other's.
_FOREIGN_KEYS = {
    "chromium": {"browser_specific_settings", "scripts"},
    "firefox": {"minimum_chrome_version", "service_worker", "use_dynamic_url"},
}
# Either tells the extension of a search as it sets out. Firefox warns of webNavigation, and Chromium sends every
# request of every page the long way round for an extension that has webRequest.
_OTHER_PERMISSIONS = {"chromium": {}, "firefox": {"webNavigation": "webRequest"}}


def for_browser(files: Mapping[str, bytes], browser: str) -> dict[str, bytes]:
    manifest = json.loads(
        files["manifest.json"],
        object_pairs_hook=lambda pairs: {key: value for key, value in pairs if key not in _FOREIGN_KEYS[browser]},
    )
    manifest["permissions"] = [_OTHER_PERMISSIONS[browser].get(name, name) for name in manifest["permissions"]]
    return {**files, "manifest.json": json.dumps(manifest, indent=2).encode()}


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files give the same bytes on every system, so that anyone can check a package against its source."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, body in sorted(files.items()):
            member = zipfile.ZipInfo(name)
            member.create_system = 3
            # Each build of zlib packs a little differently.
            archive.writestr(member, body, zipfile.ZIP_STORED)
    return content.getvalue()


def write_packages(folder: Path) -> list[Path]:
    files = extension_files()
    version = json.loads(files["manifest.json"])["version"]
    folder.mkdir(parents=True, exist_ok=True)
    paths = {browser: folder / f"readlight-{version}-{browser}.zip" for browser in _FOREIGN_KEYS}
    for browser, path in paths.items():
        write_private(path, zipped(for_browser(files, browser)))
    return list(paths.values())
