import pytest

from readlight.store.database import Store
from readlight.store.visits import Page, add_visit, visit_by_id
from readlight.store.wrist import (
    HEART_RATE,
    ROWS_PER_TRANSACTION,
    WristSample,
    add_samples,
    latest_sample,
    samples_between,
)
from readlight.store.wrist_staging import add_all_or_none, finish_imports

T0 = 1_741_944_600_000


def pulse(count):
    return [WristSample(HEART_RATE, T0 + second * 1000, 70) for second in range(count)]


def stored(store):
    return len(samples_between(store, HEART_RATE, 0, 2 * T0))


def test_only_new_samples_are_added_and_only_visits_within_their_reach_change(store):
    page = Page("https://example.org/", "example.org", "A page")
    near = add_visit(store, "near", page, T0, source="import", dwell_s=10)
    far = add_visit(store, "far", page, T0 + 4_000_000, source="import", dwell_s=10)
    assert latest_sample(store, HEART_RATE) is None
    assert [add_samples(store, pulse(5)), add_samples(store, pulse(5))] == [5, 0]
    assert [visit_by_id(store, visit.id).changes - visit.changes for visit in (near, far)] == [1, 0]
    assert latest_sample(store, HEART_RATE) == pulse(5)[-1]


def test_an_import_leaves_the_write_lock_free_while_it_reads_and_between_its_steps(store, tmp_path):
    counts = []

    def write(*_):
        with other.transaction():
            counts.append(stored(other))

    def samples():
        yield from pulse(ROWS_PER_TRANSACTION + 1)
        write()

    with Store(store.path) as other:
        add_all_or_none(store, samples(), tmp_path, write)
    assert counts == [0, ROWS_PER_TRANSACTION, ROWS_PER_TRANSACTION + 1]


def test_an_import_interrupted_while_storing_is_completed_later(store, tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        add_all_or_none(store, pulse(ROWS_PER_TRANSACTION + 1), tmp_path, interrupt)
    finish_imports(store)
    assert stored(store) == ROWS_PER_TRANSACTION + 1
    assert not list((store.path.parent / "imports").iterdir())
