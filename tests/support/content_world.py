"""A content script has a world of its own, and so its own `Date` and `performance`."""


def in_content_world(page, script):
    devtools, worlds = page.context.new_cdp_session(page), []
    devtools.on("Runtime.executionContextCreated", lambda event: worlds.append(event["context"]))
    devtools.send("Runtime.enable")
    world = next(world["id"] for world in worlds if world["name"] == "Readlight")
    done = devtools.send("Runtime.evaluate", {"expression": script, "contextId": world})
    assert "exceptionDetails" not in done, done
    return done["result"].get("value")
