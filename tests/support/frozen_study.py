"""A blind study that needs no network: one page to read, and two frozen lists whose results are its own pages."""

import json

from tests.ranking.senses import CAT, JAGUAR
from tests.support.recorded import article, document

TITLES = [result.title for result in JAGUAR]
_RESULTS = ",\n".join(
    f'  {{url = "pages/{number}.html", title = {json.dumps(result.title)}, snippet = {json.dumps(result.snippet)}}}'
    for number, result in enumerate(JAGUAR)
)
PROTOCOL = f"""
title = "Frozen cats"
consent = "Your reading is recorded."
result_delay_ms = 600
conditions = [{{name = "ours"}}, {{name = "theirs", ranker = "engine"}}]
tasks = [
  {{name = "read", instructions = "Read.", start = "pages/cat.html", compared = false}},
  {{name = "first", instructions = "Search.", start = "searches/one"}},
  {{name = "second", instructions = "Search again.", start = "searches/two"}},
]
questions = [{{name = "minutes", text = "How long did it feel?", tasks = ["first", "second"], kind = "number"}}]

[[searches]]
name = "one"
query = "jaguar"
results = [
{_RESULTS}
]

[[searches]]
name = "two"
query = "the jaguar"
results = [
{_RESULTS}
]
"""


def write_study(folder, protocol=PROTOCOL):
    """Returns the protocol's path, for `readlight study new --from`."""
    (folder / "pages").mkdir(parents=True)
    text = "".join(f"<p>{paragraph}</p>" for paragraph in CAT.split("\n\n"))
    (folder / "pages/cat.html").write_text(document(f"<article>{text}</article>", "The jaguar"))
    for number in range(len(JAGUAR)):
        (folder / f"pages/{number}.html").write_text(article("things"))
    (folder / "protocol.toml").write_text(protocol, encoding="utf-8")
    return folder / "protocol.toml"
