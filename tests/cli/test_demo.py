import json

from tests.support.command import readlight
from tests.support.demo import copy_demo


def test_the_demo_lifts_the_animal_and_can_be_run_again(home, tmp_path_factory):
    printed = copy_demo(tmp_path_factory, home)
    top_three = [line for line in printed.splitlines() if line[:3] in (" 1 ", " 2 ", " 3 ")]
    assert top_three[0].startswith(" 1  Jaguar luxury cars")
    after = " ".join(line[40:] for line in top_three)
    assert all(title in after for title in ("Panthera onca", "Saving the jaguar", "hunts a caiman"))
    assert readlight(home, "demo", "--no-serve").stdout == printed
    hits = json.loads(readlight(home, "search", "sourdough starter", "--json").stdout)
    assert hits[0]["url"] == "https://kitchen.example/sourdough-starter"


def test_the_demo_keeps_out_of_a_home_that_is_in_use(home, tmp_path):
    (home.folder / "readlight.db").write_text("mine")
    elsewhere = dict.fromkeys(["HOME", "XDG_DATA_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"], str(tmp_path / "user"))
    assert str(tmp_path / "user") in readlight(home, "demo", "--no-serve", env=elsewhere).stderr
    assert [path.read_text() for path in home.folder.iterdir()] == ["mine"]
