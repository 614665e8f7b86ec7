"""Installs the multilingual model, which is too large to ship. It is fetched only on installing, or by a command."""

import hashlib
import os
import shutil
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from readlight.errors import ReadlightError
from readlight.home import platform_home
from readlight.scratch import scratch_folder

MODEL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
WEIGHTS, PIECES = "model.safetensors", "sentencepiece.bpe.model"
WORDS, NETWORK = "words.npy", "network.npz"
# Stored vectors and the bridge fit these bytes and no others.
SHA256 = {
    WEIGHTS: "eaa086f0ffee582aeb45b36e34cdd1fe2d6de2bef61f8a559a1bbc9bd955917b",
    PIECES: "cfc8146abe2a0488e9e2a0c56de7952f7c11ab059eca145a0a727afce0db2865",
}
REMEDY = "Run `readlight languages install`."
# Seven bits: on processors without VNNI, onnxruntime's sums of eight-bit products can overflow.
_WEIGHT_PEAK, _WORD_PEAK = 63, 127
_WORD_TABLE = "embeddings.word_embeddings.weight"


def model_folder() -> Path:
    """It holds nothing personal, and serves every home."""
    return platform_home("readlight-models").folder / "multilingual"


def is_installed() -> bool:
    return model_folder().is_dir()


def install(source: Path | None = None) -> Path:
    """From the folder `source`, or else from the model hub. A failure leaves what was there."""
    folder = model_folder()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder.parent) as scratch:
        source, draft = source or _download(scratch / "download"), scratch / "draft"
        _check(source)
        draft.mkdir()
        _convert(source, draft)
        if folder.exists():
            folder.rename(scratch / "replaced")
        draft.rename(folder)
    return folder


def _download(folder: Path) -> Path:
    # The client reads this once, on import.
    os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
    from huggingface_hub import hf_hub_download

    try:
        for name in SHA256:
            hf_hub_download(MODEL, name, local_dir=folder, token=False)
    except Exception as error:  # The client raises its own errors, its HTTP library's, and the system's.
        raise ReadlightError(
            f"Could not download {MODEL}: {error}\n"
            f"Try again, or put its {WEIGHTS} and {PIECES} in a folder and name that with --from."
        ) from error
    return folder


def _check(source: Path) -> None:
    for name, digest in SHA256.items():
        if not (source / name).is_file():
            raise ReadlightError(f"{source} has no {name}. It needs {WEIGHTS} and {PIECES} from {MODEL}.")
        with (source / name).open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != digest:
                raise ReadlightError(f"{source / name} is damaged, or is not from {MODEL}.")


def _convert(source: Path, draft: Path) -> None:
    """To a quarter of the size, and to the names that models/multilingual_graph.onnx asks for."""
    from safetensors.numpy import load_file

    weights = load_file(source / WEIGHTS)
    words, word_scales = _quantised(weights.pop(_WORD_TABLE), _WORD_PEAK)
    network: dict[str, Any] = {"word_scales": word_scales}
    for name, values in weights.items():
        if name.startswith("encoder.") and values.ndim == 2:
            rows, network[f"{name}_scale"] = _quantised(values, _WEIGHT_PEAK)
            network[name] = np.ascontiguousarray(rows.T)
        elif name.startswith("encoder.") or "LayerNorm" in name:
            network[name] = values
    network["positions"] = (
        weights["embeddings.position_embeddings.weight"] + weights["embeddings.token_type_embeddings.weight"][0]
    )
    np.save(draft / WORDS, words)
    np.savez(draft / NETWORK, **network)
    shutil.copyfile(source / PIECES, draft / PIECES)


def _quantised(rows: NDArray[np.float32], peak: int) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Whole numbers, and for each row what they are to be multiplied by."""
    scales = np.maximum(np.maximum(rows.max(axis=1), -rows.min(axis=1)), 1e-12) / np.float32(peak)
    scaled = rows / scales[:, None]
    return np.rint(scaled, out=scaled).astype(np.int8), scales
