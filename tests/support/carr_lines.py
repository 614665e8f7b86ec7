"""Real reading from an eye tracker, with each fixation's line corrected by two people (Carr et al.)."""

import gzip
import json


def carr_trials(shared_data):
    with gzip.open(shared_data / "attention/extra/carr_lines.jsonl.gz", "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def corrected_path(trial):
    """Each fixation as the nearest word on its corrected line (None if it was discarded) and its duration."""
    for (start_ms, end_ms, x_px, _), line in zip(trial["fixations"], trial["gold_line"], strict=True):
        gaps = {n: max(x - x_px, x_px - x - w) for n, (_, x, _, w, _, on) in enumerate(trial["words"]) if on == line}
        yield min(gaps, key=gaps.get, default=None), end_ms - start_ms
