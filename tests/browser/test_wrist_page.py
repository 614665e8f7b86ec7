from playwright.sync_api import expect

from tests.support.wrist_files import FILES


def test_a_file_is_asked_about_previewed_and_only_then_imported(dashboard, companion, store, tmp_path):
    path = tmp_path / "pulse.csv"
    path.write_text("time,HR <b>chest,HR wrist\n03/04/2025 12:00,70,90\n03/04/2025 12:01,72,95\n")
    status = dashboard.get_by_role("status")
    dashboard.goto(f"{companion.address}/wrist")
    dashboard.set_input_files("[type=file]", path)
    expect(status).to_contain_text('"HR <b>chest" or "HR wrist" could be', timeout=60_000)

    dashboard.get_by_label("Heart rate column").select_option(label="HR <b>chest")
    dashboard.get_by_role("button", name="Preview again").click()
    expect(status).to_contain_text("day first or month first", timeout=60_000)
    dashboard.select_option("[name=date_order]", "dmy")
    dashboard.get_by_role("button", name="Preview again").click()
    expect(status).to_contain_text("71.0 bpm", timeout=60_000)
    assert store.value("SELECT count(*) FROM wrist") == 0

    ticket = dashboard.input_value("[name=ticket]")
    stale = dashboard.request.post(
        f"{companion.address}/wrist/import/confirm",
        form={"ticket": ticket[::-1]},
        headers={"Origin": companion.address},
    )
    assert stale.status == 409
    dashboard.get_by_role("button", name="Import", exact=True).click()
    expect(status).to_contain_text("2 new samples", timeout=60_000)
    expect(dashboard.get_by_role("heading", name="Thursday 3 April 2025")).to_be_visible()
    expect(dashboard.get_by_role("img", name="Heart rate, from 66 to 76 bpm")).to_be_visible()


def test_a_dropped_folder_shows_what_it_passes_over_and_can_be_cancelled(dashboard, companion, home, store, tmp_path):
    folder = tmp_path / "Takeout"
    (folder / "Fitbit").mkdir(parents=True)
    (folder / "Fitbit" / "heart_rate.json").write_bytes(FILES["fitbit"])
    for number in range(120):
        (folder / f"{number}.txt").write_text("Nothing")
    dashboard.goto(f"{companion.address}/wrist")
    box = dashboard.locator(".drop").bounding_box()
    drag = {
        "x": box["x"] + 9,
        "y": box["y"] + 9,
        "data": {"items": [], "files": [str(folder)], "dragOperationsMask": 1},
    }
    session = dashboard.context.new_cdp_session(dashboard)
    for step in "dragEnter", "dragOver", "drop":
        session.send("Input.dispatchDragEvent", {"type": step, **drag})
    dashboard.get_by_text("no wristband samples: 120").click(timeout=60_000)
    expect(dashboard.get_by_text("0.txt", exact=True)).to_be_visible()
    dashboard.fill("[name=tz]", "Asia/Tokyo")
    expect(dashboard.get_by_role("button", name="Import", exact=True)).to_be_disabled()

    dashboard.get_by_role("button", name="Cancel").click()
    expect(dashboard.get_by_role("heading", name="Preview of Takeout")).to_be_hidden()
    assert (list(home.folder.rglob("heart_rate.json")), store.value("SELECT count(*) FROM wrist")) == ([], 0)
