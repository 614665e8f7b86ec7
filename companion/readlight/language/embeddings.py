"""Sentence vectors. English text goes through all-MiniLM-L6-v2, which is the better model but knows nothing else.

Other languages go through paraphrase-multilingual-MiniLM-L12-v2, and then over a bridge into the same space.
"""

from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from readlight.assets import model_path
from readlight.errors import CannotRankError, ReadlightError
from readlight.language import download
from readlight.networks import native_library, open_network

DIMENSIONS = 384
# The length the model was trained on.
MAX_TOKENS = 128
_MAX_CHARS = 12 * MAX_TOKENS

# Those that the multilingual model was trained on and wordfreq can tell. In others, all texts look alike to it.
_EUROPEAN = "bg ca cs da de el es fi fr hu it lt lv mk nb nl pl pt ro ru sh sk sl sv uk"
BRIDGED_LANGUAGES = frozenset(f"{_EUROPEAN} ar fa he hi id ja ko ms th tr ur vi zh".split())
# A cosine between vectors of the two models is smaller by this much than between two of one model.
BRIDGE_LOSS = 1.35
_ENGLISH_PEAK, _BRIDGED_PEAK = 127, 126
_START, _END, _UNKNOWN = 0, 2, 3

Vector = NDArray[np.float32]
Flags = NDArray[np.bool_]


class EnglishEncoder:
    """Safe to share between threads."""

    def __init__(self) -> None:
        try:
            with native_library("tokenizers"):
                from tokenizers import Tokenizer, Truncation

            self._session = open_network("minilm_l6_int8.onnx")
            tokenizer = Tokenizer.from_file(model_path("minilm_tokenizer.json"))
        except ReadlightError as error:
            raise CannotRankError(f"Ranking cannot run. {error}") from error
        tokenizer.padding = None
        tokenizer.truncation = Truncation(MAX_TOKENS)
        self._tokenizer = tokenizer.compile()

    def embed(self, text: str) -> Vector:
        """A unit vector. One text at a time: the model quantises per call, so batching would change it."""
        ids = np.array([self._tokenizer.encode(text[:_MAX_CHARS]).ids], dtype=np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        return unit(self._session.run(None, inputs)[0][0].mean(axis=0))


class MultilingualEncoder:
    """Safe to share between threads. It takes 100 MB, so load it only when another language turns up."""

    def __init__(self) -> None:
        with native_library("sentencepiece"):
            from sentencepiece import SentencePieceProcessor

        folder = download.model_folder()
        try:
            self._pieces = SentencePieceProcessor(model_proto=(folder / download.PIECES).read_bytes())
            # Mapped, since a reader's languages use a small part of it.
            self._words = np.load(folder / download.WORDS, mmap_mode="r")
            with (folder / download.NETWORK).open("rb") as file:
                weights = dict(np.load(file))
        except (OSError, EOFError, ValueError, RuntimeError, BadZipFile) as error:
            raise ReadlightError(f"The multilingual model in {folder} is damaged. {download.REMEDY}") from error
        self._word_scales, self._positions = weights.pop("word_scales"), weights.pop("positions")
        self._session = open_network("multilingual_graph.onnx", weights)
        self._bridge = np.load(model_path("bridge.npy")).astype(np.float32)

    def unbridged(self, text: str) -> Vector:
        pieces = self._pieces.encode(text[:_MAX_CHARS].encode(errors="replace"))[: MAX_TOKENS - 2]
        # The model numbers pieces one higher than the tokenizer does, whose 0 is the unknown piece.
        ids = [_START, *(piece + 1 if piece else _UNKNOWN for piece in pieces), _END]
        tokens = self._words[ids] * self._word_scales[ids, None] + self._positions[: len(ids)]
        return unit(self._session.run(None, {"tokens": tokens[None]})[0][0].mean(axis=0))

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
    return np.where(np.not_equal.outer(rows, columns), np.float32(BRIDGE_LOSS), np.float32(1))


def unpack(packed: bytes) -> Vector:
    """Packed vectors laid end to end, as rows of unit vectors."""
    return unit(np.frombuffer(packed, np.int8).reshape(-1, DIMENSIONS))
