"""Runs at the start of every Windows Python under Wine, and takes away what Wine 8 has only the name of."""

import _socket
import _winapi
import mimetypes
import sys

# `platform` then asks the registry.
sys.modules["_wmi"] = None
del _winapi.CopyFile2
for name in [name for name in vars(_socket) if name.startswith("TCP_KEEP")]:
    delattr(_socket, name)
# These are Linux's files, which Windows does not have.
mimetypes.knownfiles.clear()
