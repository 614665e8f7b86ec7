import pytest

from readlight.demo.panel import Person, write_panel_bundle
from readlight.errors import ReadlightError
from readlight.studies.panel.members import panel_of


def people(prefix, count, **traits):
    return [Person(f"{prefix}{number}", **traits) for number in range(count)]


def test_only_real_people_who_consented_are_pooled_when_there_are_any(tmp_path):
    write_panel_bundle(tmp_path / "a.zip", people("R", 3, simulated=False) + people("S", 4))
    write_panel_bundle(tmp_path / "b.ZIP", people("N", 2, simulated=False, pooled=False))
    panel = panel_of([tmp_path, tmp_path / "a.zip"], 3)
    assert [member.pseudonym for member in panel.members] == ["R0", "R1", "R2"]
    assert (panel.simulated, panel.without_consent, panel.simulated_left_out) == (False, 2, 4)


def test_too_few_consents_are_refused(tmp_path):
    write_panel_bundle(tmp_path / "a.zip", people("P", 2) + people("N", 4, pooled=False))
    with pytest.raises(ReadlightError, match="have 2 among 6 participants"):
        panel_of([tmp_path], 3)


def test_a_study_exported_twice_is_refused(tmp_path):
    write_panel_bundle(tmp_path / "a.zip", people("P", 3))
    write_panel_bundle(tmp_path / "b.zip", people("P", 4))
    with pytest.raises(ReadlightError, match="P0 is in both"):
        panel_of([tmp_path], 3)


def test_a_bundle_without_text_is_refused(tmp_path):
    write_panel_bundle(tmp_path / "a.zip", people("P", 3), without_text=True)
    with pytest.raises(ReadlightError, match="--without-text"):
        panel_of([tmp_path], 3)


def test_a_folder_with_no_bundle_is_refused(tmp_path):
    with pytest.raises(ReadlightError, match="holds no bundle"):
        panel_of([tmp_path], 3)
