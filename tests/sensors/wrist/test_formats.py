import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from readlight.errors import ReadlightError
from readlight.sensors.wrist.importing import import_samples
from readlight.sensors.wrist.zones import zone_named
from tests.support.wrist_files import FILES, FIT_T0, PULSE, T0_S, apple, apple_record, embrace, fit, zipped

# Invented files with the structure of ones that people reported. Their answers are model-labelled.
AWKWARD = Path(__file__).with_name("files")
ANSWERS = json.loads((AWKWARD / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ANSWERS)
def test_awkward_exports_give_their_known_counts_times_and_means(store, name):
    case = ANSWERS[name]
    if "refusal" in case:
        with pytest.raises(ReadlightError, match=case["refusal"]):
            import_samples(store, AWKWARD / name)
        return
    signals = import_samples(store, AWKWARD / name, zone=zone_named(case["zone"])).signals
    for signal, want in case["signals"].items():
        assert_summary(signals[signal], want, name)


def assert_summary(got, want, name):
    assert (got.count, got.mean) == (want["count"], pytest.approx(want["mean"], abs=1e-3)), name
    for ours, theirs in (got.first_utc, want["first_utc"]), (got.last_utc, want["last_utc"]):
        gap = datetime.fromisoformat(ours) - datetime.fromisoformat(theirs or ours)
        assert abs(gap.total_seconds()) < 0.002, name


@pytest.mark.parametrize("name", FILES)
def test_every_format_is_known_by_its_content_and_adds_nothing_the_second_time(imports, name):
    assert imports(FILES[name], "download").added == 2
    assert imports.points() == PULSE
    assert imports(FILES[name], "download").added == 0


@pytest.mark.parametrize("name", ["apple", "gpx", "fitbit", "polar_training", "withings", "polar_flow"])
def test_text_formats_survive_being_saved_as_utf_16(imports, name):
    imports(FILES[name].decode().replace("\n", "\r\n").encode("utf-16"))
    assert imports.points() == PULSE


@pytest.mark.parametrize(
    ("name", "shift_s"),
    [("fitbit", 0), ("samsung", 0), ("polar_training", 0), ("polar_flow", -3600), ("polar_all_day", -3600)],
)
def test_the_zone_applies_only_to_formats_that_keep_local_time(imports, name, shift_s):
    imports(FILES[name], zone=zone_named("Europe/Berlin"))
    assert imports.points()[0] == (shift_s, 70)


def test_apple_units_beats_and_movement(imports):
    beat = '<InstantaneousBeatsPerMinute bpm="75" time="{}"/>'.format
    imports(
        apple(
            apple_record(
                "HeartRate", 120, inner='<MetadataEntry key="HKMetadataKeyHeartRateMotionContext" value="2"/>'
            ),
            apple_record("HeartRateVariabilitySDNN", 40, inner=beat("10:30:05,50") + beat("下午 4:00:06.30")),
            apple_record("ActiveEnergyBurned", 41.84, unit="kJ", end_minute=32),
            apple_record("StepCount", 300, 40, "count", 43),
            apple_record("AppleSleepingWristTemperature", 95, unit="degF"),
        )
    )
    assert imports.points("rr_ms") == [(5.5, 800), (6.3, 800)]
    assert imports.points("energy_kcal_min") == [(0, 5)]
    assert imports.points("skin_temp_c") == [(0, 35)]
    assert imports.points("moving") == [(0, 1), (660, 1), (720, 1)]


def test_fit_beats_follow_each_other_and_catch_up_after_a_pause(imports):
    def record(second, speed_mm_s):
        return 20, {253: ("I", FIT_T0 + second), 3: ("B", 70), 6: ("H", speed_mm_s)}

    imports(fit(record(0, 200), (78, {0: ("H", 800, 900, 0xFFFF)}), record(60, 3000), (78, {0: ("H", 700, 750)})))
    assert imports.points("rr_ms") == [(0, 800), (0.9, 900), (60, 700), (60.75, 750)]
    assert imports.points("moving") == [(60, 1)]


def test_a_swimmers_strap_is_read_from_its_own_clock(imports):
    anchor = 132, {253: ("I", FIT_T0), 0: ("H", 0), 9: ("I", 4000), 6: ("B", 70)}
    packed = ((5024 % 4096) | (5536 % 4096) << 12).to_bytes(3, "little")
    imports(fit((20, {253: ("I", FIT_T0)})) + fit(anchor, (132, {6: ("B", 71, 72), 10: ("s", packed)})))
    assert imports.points() == [(0, 70), (1, 71), (1.5, 72)]


@pytest.mark.parametrize("names", [("HR", "EDA", "TEMP", "IBI", "ACC", "BVP"), "abcdef"])
def test_an_e4_session_is_read_with_or_without_its_names(imports, names):
    files = [
        f"{T0_S + 10}.000000\n1.000000\n70.00\n71.00\n",
        f"{T0_S}.000000\n4.000000\n0.000000\n0.005126\n",
        f"{T0_S}.000000\n4.000000\n382.18\n31.77\n",
        f"{T0_S}.000000, IBI\n5.5,0.75\n20.0,0.8\n",
        f"{T0_S}.0, {T0_S}.0, {T0_S}.0\n32.0, 32.0, 32.0\n0,0,32\n0,96,0\n",
        f"{T0_S}.000000\n64.000000\n12.5\n",
    ]
    report = imports(zipped({f"{name}.csv": text for name, text in zip(names, files, strict=True)}))
    assert imports.points() == [(10, 70), (11, 71)]
    assert imports.points("eda_us") == [(0, 0), (0.25, 0.005)]
    assert imports.points("skin_temp_c") == [(0.25, 31.77)]
    assert imports.points("rr_ms") == [(5.5, 750), (20, 800)]
    assert imports.points("motion_g") == [(0, 0.5)]
    assert (report.files_read, report.files_passed_over, report.dropped) == (5, 1, 1)


def test_an_embrace_session_gives_conductance_and_beats(imports):
    assert list(imports(embrace()).signals) == ["eda_us", "rr_ms"]
    assert (imports.points("eda_us"), imports.points("rr_ms")) == ([(0, 0.5), (0.25, 0.75)], [(0.8, 800)])


def test_summaries_in_an_export_are_left_out_and_hourly_averages_only_fill_gaps(imports):
    steps = json.dumps([{"dateTime": "03/14/25 09:30:00", "value": "12"}])
    noon = "2025-03-14T12:00:00Z"
    members = {
        "minutes.json": FILES["samsung_minutes"],
        "hours.csv": FILES["samsung"].replace(b" 09:30", b" 09:00").replace(b" 09:31", b" 10:00"),
        "steps-2025-03-14.json": steps,
        "distance-2025-03-14.json": steps.replace("09:30", "09:31"),
        "daily_resting_heart_rate.csv": f"timestamp,beats per minute\n{noon},55\n",
        "activities.csv": f"Activity Date,Average Heart Rate\n{noon},150\n",
        "raw_spo2_auto_spo2.csv": f"start,duration,value\n{noon},[60],[97]\n",
        "Wrist Temperature.csv": f"recorded_time,temperature\n{noon},0.4\n",
        "photo.png": b"\x89PNG\0\0\0\0",
    }
    imports(zipped(members))
    assert (imports.points(), imports.points("steps"), imports.count()) == ([*PULSE, (1800, 72)], [(0, 12)], 4)


def test_suuntos_beats_run_on_from_the_start_of_the_log(imports):
    imports(FILES["suunto"].replace(b"</DeviceLog>", b"<R-R><Data>800 900</Data></R-R></DeviceLog>"))
    assert imports.points("rr_ms") == [(0.8, 800), (1.7, 900)]


def test_an_emotibits_second_thermometer_is_read_only_where_the_first_is_missing(imports):
    def tagged(tag, value):
        return FILES["emotibit"].replace(b"HR", tag).replace(b",70\n", value).replace(b",72\n", value)

    members = {"a_AX.csv": tagged(b"AX", b",1\n"), "a_TH.csv": tagged(b"TH", b",31\n")}
    assert imports(zipped(members), dry_run=True).signals["skin_temp_c"].mean == 31
    assert imports(zipped(members | {"a_T1.csv": tagged(b"T1", b",33\n")})).signals["skin_temp_c"].mean == 33


def test_health_auto_export_summed_up_by_the_day_is_refused(imports):
    days = [{"date": f"2025-03-{day} 00:00:00 +0100", "Avg": 70, "qty": None} for day in (14, 15)]
    with pytest.raises(ReadlightError, match="averages of whole days"):
        imports({"data": {"metrics": [{"name": "heart_rate", "units": "bpm", "data": days}]}})


def test_real_files_give_their_known_counts_times_and_means(store, shared_data):
    checked = 0
    for listing in sorted(shared_data.glob("wrist/*/expected.json")):
        for name, case in json.loads(listing.read_text(encoding="utf-8")).items():
            if not case["signals"]:
                with pytest.raises(ReadlightError, match="no usable samples"):
                    import_samples(store, listing.parent / name, zone=UTC)
                continue
            signals = import_samples(store, listing.parent / name, zone=UTC).signals
            for signal in case["signals"].keys() & {"heart_rate_bpm", "rr_ms", "eda_us", "skin_temp_c", "steps"}:
                assert_summary(signals[signal], case["signals"][signal], name)
                checked += 1
    assert checked > 20
