"""Builds the extension's packages for the browsers' stores."""

import io
import json
import zipfile
from pathlib import Path
from typing import Any

from readlight.home import write_private
from readlight.server.extension_files import extension_files

# One manifest serves both browsers, but each store objects to the other's keys.
_FOREIGN_KEYS = {
    "chromium": ["browser_specific_settings", "background.scripts"],
    "firefox": ["minimum_chrome_version", "background.service_worker"],
}
# Either tells the extension of a search as it sets out. Firefox warns of webNavigation, and Chromium sends every
# request of every page the long way round for an extension that has webRequest.
_OTHER_PERMISSIONS = {"chromium": {}, "firefox": {"webNavigation": "webRequest"}}


def write_packages(folder: Path) -> list[Path]:
    """The same source gives the same bytes, so that anyone can check a published package against it."""
    files, paths = extension_files(), []
    folder.mkdir(parents=True, exist_ok=True)
    for browser, foreign_keys in _FOREIGN_KEYS.items():
        manifest = _without(json.loads(files["manifest.json"]), foreign_keys)
        manifest["permissions"] = [_OTHER_PERMISSIONS[browser].get(name, name) for name in manifest["permissions"]]
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, body in sorted((files | {"manifest.json": json.dumps(manifest, indent=2).encode()}).items()):
                archive.writestr(zipfile.ZipInfo(name), body, zipfile.ZIP_DEFLATED)
        paths.append(folder / f"readlight-{manifest['version']}-{browser}.zip")
        write_private(paths[-1], content.getvalue())
    return paths


def _without(manifest: dict[str, Any], dotted_keys: list[str]) -> dict[str, Any]:
    for dotted in dotted_keys:
        parent, _, key = dotted.rpartition(".")
        del (manifest[parent] if parent else manifest)[key]
    return manifest
