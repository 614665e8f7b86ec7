from types import SimpleNamespace

import pytest

from readlight import pipeline
from readlight.pipeline import Backlog, Step


def test_a_command_does_all_that_it_can_before_it_tells_of_a_failed_step(workspace, monkeypatch):
    pieces = [False, True, True]
    monkeypatch.setattr(pipeline, "STEPS", [Step(lambda _: 1 / 0, "divide"), Step(lambda _: pieces.pop(), "go on")])
    with pytest.raises(ZeroDivisionError):
        pipeline.finish(workspace)
    assert pieces == []


@pytest.mark.parametrize(
    ("takes_s", "tried_s"), [(0, [0, 30, 90, 210, 450, 930, 1830, 2730]), (60, [0, 690, 1410, 2190])]
)
def test_a_failing_step_is_tried_less_and_less_often_and_a_hanging_one_less_still(monkeypatch, takes_s, tried_s):
    clock, tries, backlog = SimpleNamespace(now=0), [], Backlog()
    monkeypatch.setattr(pipeline, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def run(step):
        if step is pipeline.STEPS[1]:
            tries.append(clock.now)
            clock.now += takes_s
            raise RuntimeError
        return False

    while clock.now < 3000:
        backlog.advance(run)
        clock.now += 1

    assert tries == tried_s
    assert backlog.is_retry_due is False
