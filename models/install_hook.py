"""Fetches the multilingual model while Readlight is being installed, the one time that it needs the network.

The model goes to the user's data folder and not into the package. Without it Readlight still works, and says so.
"""

import os
import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class FetchMultilingualModel(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        sys.path.insert(0, str(Path(self.root, "companion")))
        from readlight.errors import ReadlightError
        from readlight.language import download

        if not (os.environ.get("READLIGHT_ENGLISH_ONLY") or download.is_installed()):
            try:
                download.install()
            except (ReadlightError, OSError) as error:
                self.app.display_warning(f"{error}\nReadlight understands only English for now. {download.CURE}")
