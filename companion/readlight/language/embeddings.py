"""Sentence vectors from all-MiniLM-L6-v2. It knows English: in other languages all texts look alike to it."""

import numpy as np
from numpy.typing import NDArray

from readlight.assets import model_path

DIMENSIONS = 384
# The length the model was trained on.
MAX_TOKENS = 128
_MAX_CHARS = 12 * MAX_TOKENS

Vector = NDArray[np.float32]


class Encoder:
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


def unit(vectors: NDArray[np.floating] | NDArray[np.integer]) -> Vector:
    """Scales a vector, or each row, to length 1. Zeros stay zeros."""
    floats = vectors.astype(np.float32)
    scaled: Vector = floats / (np.sqrt(np.vecdot(floats, floats))[..., None] + np.float32(1e-12))
    return scaled


def pack(vector: Vector) -> bytes:
    """One signed byte a dimension. The scale is dropped, since only the direction matters."""
    return bytes(np.rint(vector * (127 / max(float(np.abs(vector).max()), 1e-12))).astype(np.int8))


def unpack(packed: bytes) -> Vector:
    """Packed vectors laid end to end, as rows of unit vectors."""
    return unit(np.frombuffer(packed, np.int8).reshape(-1, DIMENSIONS))
