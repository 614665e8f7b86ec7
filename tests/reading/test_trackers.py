from readlight.reading.trackers import tracker_first
from readlight.store.gaze import GazeSample


def webcam(t_ms, neutral=0.9):
    return GazeSample(t_ms, 0.8, 0.8, 0.1, neutral, 0.6)


def tracker(t_ms, x=0.2):
    return GazeSample(t_ms, x, x, 0.01, None, None)


def test_the_tracker_gives_the_position_and_the_webcam_the_expression_until_the_tracker_stops():
    no_face = GazeSample(25, None, None, None, None, None)
    samples = [tracker(0), webcam(5, 0.3), tracker(10), tracker(20, None), no_face, tracker(30), webcam(500)]
    assert tracker_first(samples) == [
        tracker(0),
        GazeSample(10, 0.2, 0.2, 0.01, 0.3, 0.6),
        GazeSample(20, None, None, 0.01, 0.3, 0.6),
        tracker(30),
        webcam(500),
    ]


def test_an_old_expression_is_not_carried_on():
    assert tracker_first([webcam(0), tracker(1000)]) == [webcam(0), tracker(1000)]


def test_a_very_good_webcam_loses_no_position_to_its_own_frames_without_an_expression():
    samples = [GazeSample(t_ms, 0.5, 0.5, 0.035, None if t_ms == 60 else 0.9, None) for t_ms in (0, 60, 120)]
    assert [sample.t_ms for sample in tracker_first(samples)] == [0, 60, 120]
