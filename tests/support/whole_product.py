"""Uses every part of the product that loads native code. Run as a program, under whatever is to watch it."""

import sys
from pathlib import Path

from readlight.clock import now_ms
from readlight.home import Home
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.face_video import face_video
from tests.support.main_job import RESULTS
from tests.support.waiting import wait_for

SCREEN = {"left_screen_px": 0, "top_screen_px": 0, "width_screen_px": 1440, "height_screen_px": 900}


def main(folder):
    home, start_ms = Home(folder / "home"), now_ms()
    readlight(home, "demo", "--no-serve")
    with RunningCompanion(home, "--camera", face_video(folder / "face.avi")) as companion:
        companion.socket().ask({"type": "status", "reading": True, "screen": SCREEN})
        results = [{"url": f"https://{n}.example/", "title": t, "snippet": s} for n, (_, t, s) in enumerate(RESULTS)]
        assert companion.post("/api/rerank", {"query": "jaguar", "results": results}).json["order"][0] != 0
        assert companion.get("/api/search?q=big+spotted+cat").json
        assert "/thumbnail" in companion.get("/photos").text
        with Store(home.database) as store:
            wait_for(lambda: len(gaze_between(store, start_ms, now_ms())) > 150, 200)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
