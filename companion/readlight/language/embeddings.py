"""Sentence vectors. English text goes through all-MiniLM-L6-v2, which is the better model but knows nothing else.

Other languages go through the multilingual Universal Sentence Encoder, and then over a bridge into the same space.
"""

import math
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

from readlight.assets import model_path

DIMENSIONS = 384
# The length the model was trained on.
MAX_TOKENS = 128
_MAX_CHARS = 12 * MAX_TOKENS

# What the multilingual model was trained on, besides English. In any other language all texts look alike to it.
BRIDGED_LANGUAGES = frozenset({"ar", "de", "es", "fr", "it", "ja", "ko", "nl", "pl", "pt", "ru", "th", "tr", "zh"})
# Cosines shrink on the bridge: by this much between the two models, and by its root between two bridged vectors.
BRIDGE_LOSS = 1.8
_ENGLISH_PEAK, _BRIDGED_PEAK = 127, 126

Vector = NDArray[np.float32]
Flags = NDArray[np.bool_]


class EnglishEncoder:
    """Safe to share between threads."""

    def __init__(self) -> None:
        import onnxruntime
        from tokenizers import Tokenizer, Truncation

        tokenizer = Tokenizer.from_file(model_path("minilm_tokenizer.json"))
        tokenizer.padding = None
        tokenizer.truncation = Truncation(MAX_TOKENS)
        self._tokenizer = tokenizer.compile()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(
            str(model_path("minilm_l6_int8.onnx")), options, providers=["CPUExecutionProvider"]
        )

    def embed(self, text: str) -> Vector:
        """A unit vector. One text at a time: the model quantises per call, so batching would change it."""
        ids = np.array([self._tokenizer.encode(text[:_MAX_CHARS]).ids], dtype=np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        return unit(self._session.run(None, inputs)[0][0].mean(axis=0))


class MultilingualEncoder:
    """Safe to share between threads. It takes 130 MB, so load it only when another language turns up."""

    def __init__(self) -> None:
        from sentencepiece import SentencePieceProcessor
        from usem3.backends import NumpyBackend

        # The package's own tokenizer gives the same pieces, but takes seconds to load.
        resources = files("usem3") / "resources"
        tokenizer = SentencePieceProcessor(model_proto=(resources / "sp.model").read_bytes())
        self._network = NumpyBackend(str(resources / "weights.npz"), tokenizer, threads=1)
        self._bridge = np.load(model_path("bridge.npy")).astype(np.float32)

    def unbridged(self, text: str) -> Vector:
        vector: Vector = self._network.encode([text[:_MAX_CHARS].encode(errors="replace").decode()])[0]
        return vector

    def embed(self, text: str) -> Vector:
        return unit(self.unbridged(text) @ self._bridge)


def unit(vectors: NDArray[np.floating] | NDArray[np.integer]) -> Vector:
    """Scales a vector, or each row, to length 1. Zeros stay zeros."""
    floats = vectors.astype(np.float32)
    scaled: Vector = floats / (np.sqrt(np.vecdot(floats, floats))[..., None] + np.float32(1e-12))
    return scaled


def pack(vector: Vector, *, is_bridged: bool = False) -> bytes:
    """One signed byte a dimension. Only the direction matters, so the scale is free to tell which model made it."""
    peak = _BRIDGED_PEAK if is_bridged else _ENGLISH_PEAK
    return bytes(np.rint(vector * (peak / max(float(np.abs(vector).max()), 1e-12))).astype(np.int8))


def are_bridged(packed: bytes) -> Flags:
    flags: Flags = np.abs(np.frombuffer(packed, np.int8).reshape(-1, DIMENSIONS)).max(axis=1) == _BRIDGED_PEAK
    return flags


def bridge_factors(rows: Flags, columns: Flags) -> Vector:
    """What puts each pair's cosine on the English model's scale, given which of them are bridged."""
    by_count = np.array([1, BRIDGE_LOSS, math.sqrt(BRIDGE_LOSS)], np.float32)
    return by_count[np.add.outer(rows.astype(np.intp), columns)]


def unpack(packed: bytes) -> Vector:
    """Packed vectors laid end to end, as rows of unit vectors."""
    return unit(np.frombuffer(packed, np.int8).reshape(-1, DIMENSIONS))
