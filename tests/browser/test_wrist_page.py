from playwright.sync_api import expect

from tests.support.wrist_files import FILES


def test_a_chosen_file_can_be_tried_again_with_a_date_order_and_is_then_plotted(dashboard, companion, tmp_path):
    path = tmp_path / "pulse.csv"
    path.write_text("time,bpm\n03/04/2025 12:00,70\n03/04/2025 12:01,72\n")
    dashboard.goto(f"{companion.address}/wrist")
    dashboard.set_input_files("[type=file]", path)
    expect(dashboard.get_by_role("status")).to_contain_text("day first or month first")

    dashboard.get_by_text("Times with no zone").click()
    dashboard.select_option("[name=date_order]", "dmy")
    dashboard.set_input_files("[type=file]", path)
    expect(dashboard.get_by_role("heading", name="Thursday 3 April 2025")).to_be_visible()
    expect(dashboard.get_by_role("img", name="Heart rate, from 66 to 76 bpm")).to_be_visible()


def test_a_dropped_folder_is_imported_whole(dashboard, companion, tmp_path):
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
    expect(dashboard.get_by_role("status")).to_contain_text("Takeout: 2 new samples")
    expect(dashboard.get_by_role("status")).to_contain_text("no wristband samples: 120")
