"""Opens the neural networks. Only this module loads onnxruntime, so that none runs with its telemetry on."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from readlight.assets import model_path
from readlight.errors import UnavailableError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

REINSTALL = "Install Readlight again: in a checkout, delete .venv and run companion/start.py."


def open_network(model: str, weights: "Mapping[str, NDArray[np.generic]] | None" = None) -> Any:
    """An inference session on one thread. `weights` are those that the model's file leaves out."""
    with native_library("onnxruntime"):
        import onnxruntime

    # The builds for Windows ignore ORT_DISABLE_TELEMETRY.
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    values = [onnxruntime.OrtValue.ortvalue_from_numpy(each) for each in (weights or {}).values()]
    if weights:
        options.add_external_initializers(list(weights), values)
    path = model_path(model)
    try:
        return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
    except Exception as error:  # Its errors have no common class.
        raise UnavailableError(f"The model {path} does not load ({error}). {REINSTALL}") from error


@contextmanager
def native_library(name: str) -> Iterator[None]:
    """Import a library inside this, and a failure names its remedy."""
    try:
        yield
    except (ImportError, OSError) as error:
        raise UnavailableError(f"{name} does not load. {remedy_for(error, sys.platform)} ({error})") from error


def remedy_for(error: BaseException, platform: str) -> str:
    """Installing Readlight again does not bring a library of the system's."""
    if platform == "win32" and "DLL" in str(error).upper():
        return (
            "Install the latest Microsoft Visual C++ Redistributable (`winget install Microsoft.VCRedist.2015+.x64`, "
            "or .arm64), then start Readlight again."
        )
    if "libstdc++" in str(error):
        return "Install or update the system's C++ runtime (`sudo apt install libstdc++6`), then start Readlight again."
    return REINSTALL
