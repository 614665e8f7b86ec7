import hashlib
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pytest
from safetensors.numpy import save_file

from readlight.errors import ReadlightError
from readlight.invocation import as_typed
from readlight.language import download
from readlight.language.embeddings import MultilingualEncoder
from tests.support.command import readlight

# The last is over 128 tokens. The file has their vectors by sentence-transformers, on the original weights.
TEXTS = [
    "Der Jaguar ist die größte Raubkatze Südamerikas.",
    "Поезд из Москвы в Петербург идёт четыре часа.",
    "苹果是一种常见的水果，富含维生素和膳食纤维。",
    "Le médecin conseille de boire beaucoup d'eau ☃︎𓀀.",
    "ジャガーは南米の熱帯雨林に生息する大型のネコ科動物です。" * 9,
]


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    """The folder for the model, of a user who does not have it."""
    if sys.platform != "linux":
        pytest.skip("moves the data folder as Linux does")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return tmp_path / "data/readlight-models/multilingual"


@pytest.fixture
def small_model(tmp_path, monkeypatch):
    rng, folder = np.random.default_rng(0), tmp_path / "source"
    names = "word_embeddings", "position_embeddings", "token_type_embeddings"
    weights = {f"embeddings.{name}.weight": rng.normal(size=(5, 4)).astype(np.float32) for name in names}
    folder.mkdir()
    save_file(weights, folder / download.WEIGHTS)
    (folder / download.PIECES).write_bytes(b"pieces")
    sums = {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in folder.iterdir()}
    monkeypatch.setattr(download, "SHA256", sums)
    return folder


def test_the_converted_model_agrees_with_the_original(multilingual):
    vectors = np.array(list(map(MultilingualEncoder().unbridged, TEXTS)))
    assert np.vecdot(vectors, np.load(Path(__file__).with_name("multilingual_vectors.npy"))).min() > 0.98


@pytest.mark.parametrize(("harm", "message"), [("changed", "is damaged, or is not from"), ("deleted", "has no model")])
def test_a_faulty_source_leaves_the_installed_model_alone(elsewhere, small_model, harm, message):
    assert download.install(small_model) == download.install(small_model) == elsewhere
    before = {file: file.read_bytes() for file in elsewhere.iterdir()}
    weights = small_model / download.WEIGHTS
    weights.write_bytes(weights.read_bytes()[:-1]) if harm == "changed" else weights.unlink()
    with pytest.raises(ReadlightError, match=message):
        download.install(small_model)
    assert {file: file.read_bytes() for file in elsewhere.iterdir()} == before
    assert list(elsewhere.parent.iterdir()) == [elsewhere]


def test_a_damaged_model_names_its_remedy(elsewhere, small_model):
    download.install(small_model)
    with pytest.raises(ReadlightError, match="readlight languages install"):
        MultilingualEncoder()


def test_a_hub_that_refuses_gets_a_message_and_no_token(elsewhere, home):
    headers = []

    class Refusing(BaseHTTPRequestHandler):
        def do_HEAD(self):
            headers.append(self.headers)
            self.send_error(403)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Refusing) as hub:
        threading.Thread(target=hub.serve_forever, daemon=True).start()
        env = {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", "HF_TOKEN": "secret", "NO_PROXY": "127.0.0.1"}
        done = readlight(home, "languages", "install", check=False, env=env)
        hub.shutdown()
    assert done.returncode == 1
    assert "Could not download" in done.stderr
    assert "--from" in done.stderr
    assert headers
    assert "secret" not in "".join(map(str, headers))
    assert not list(elsewhere.parent.iterdir())


def test_a_user_without_the_model_is_told(elsewhere, home, tmp_path):
    (tmp_path / "cases.jsonl").write_text('{"id": "1", "history": [], "query": "ягуар", "results": []}\n')
    assert as_typed(download.REMEDY) in readlight(home, "batch", "rerank", tmp_path / "cases.jsonl").stderr
    assert as_typed(download.REMEDY) in readlight(home, "doctor", check=False).stdout
