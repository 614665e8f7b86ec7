from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from readlight.demo.photos import add_demo_photos
from readlight.store.objects import all_objects, sightings_of

MARKUP = '<b id=injected>"Plant"</b>'


def test_sightings_are_confirmed_and_taken_back_on_either_page(dashboard, companion, workspace, store):
    add_demo_photos(workspace)
    dashboard.goto(f"{companion.address}/photos/objects/1")
    dashboard.get_by_role("button", name="Yes, it was last seen here").click()
    expect(dashboard.locator("#confirmed li")).to_have_count(1)
    [best] = sightings_of(store, 1)
    dashboard.goto(f"{companion.address}/photos/3")
    dashboard.get_by_role("button", name="Confirm Red mug").click()
    expect(dashboard.get_by_role("button", name="Take back Red mug")).to_be_visible()
    assert [photo.id for photo in sightings_of(store, 1)] == [best.id, 3]
    dashboard.goto(f"{companion.address}/photos/objects/1")
    dashboard.get_by_role("button", name="Take back the sighting").first.click()
    expect(dashboard.locator("#confirmed li")).to_have_count(1)
    assert [photo.id for photo in sightings_of(store, 1)] == [3]


def test_objects_are_marked_by_pointer_and_by_keys_then_found_and_removed(dashboard, companion, workspace, store):
    dashboard.get_by_role("link", name="History", exact=True).click()
    dashboard.get_by_role("link", name="Photos").click()
    expect(dashboard.get_by_role("heading", name="No photos yet")).to_be_visible()
    add_demo_photos(workspace)

    dashboard.goto(f"{companion.address}/photos/1")
    stage = dashboard.get_by_role("application")
    area = stage.bounding_box()
    dashboard.mouse.move(area["x"] + 0.9 * area["width"], area["y"] + 0.8 * area["height"])
    dashboard.mouse.down()
    dashboard.mouse.move(area["x"] + 0.7 * area["width"], area["y"] + 0.4 * area["height"])
    dashboard.mouse.up()
    stage.click()
    dashboard.get_by_label("Name").fill(MARKUP)
    dashboard.get_by_role("button", name="Save and find it").click()
    expect(dashboard.get_by_role("heading", name="Last seen")).to_be_visible()
    expect(dashboard.get_by_role("heading", level=1)).to_have_text(MARKUP)

    dashboard.goto(f"{companion.address}/photos/2?{urlencode({'name': MARKUP})}")
    stage.focus()
    for key in "ArrowRight", "ArrowRight", "ArrowUp", "Shift+ArrowDown", "Enter":
        dashboard.keyboard.press(key)
    expect(dashboard.get_by_role("status")).to_have_text("Left 39, top 33, right 69, bottom 65")
    dashboard.keyboard.press("Enter")
    expect(dashboard.get_by_role("button", name="Remove the box")).to_have_count(2)
    dragged, keyed = (example.box for example in all_objects(store)[0].examples)
    assert dragged == pytest.approx((0.7, 0.4, 0.9, 0.8), abs=0.01)
    assert keyed == pytest.approx((0.39, 0.33, 0.69, 0.65))

    dashboard.get_by_role("button", name="Remove the box").first.click()
    expect(dashboard.get_by_role("button", name="Remove the box")).to_have_count(0)
    dashboard.get_by_label("To", exact=True).fill("2001-01-01")
    dashboard.get_by_role("button", name="Search").click()
    expect(dashboard.get_by_role("heading", name="Not seen")).to_be_visible()

    dashboard.on("dialog", lambda dialog: dialog.accept())
    dashboard.get_by_role("button", name="Delete this object").click()
    expect(dashboard.locator(".objects a")).to_have_text(["Red mug"])

    for path, status in {
        "/photos/1/thumbnail": 200,
        "/photos/1/large": 200,
        "/photos/99/thumbnail": 404,
        f"/photos/{2**64}": 404,
        "/photos/objects/99": 404,
        f"/photos/objects/1?before={2**64}": 200,
        "/photos?day=1970-01-01": 200,
        "/photos?day=9999-12-31": 400,
        "/photos?day=soon": 400,
    }.items():
        assert companion.get(path).status == status, path
    assert companion.get("/photos/1/thumbnail", token=False).status == 401
