"""Which columns of a table are read. The tables are simulated, with a row a minute from 2025-03-14 09:30 UTC."""

from datetime import UTC, datetime, timedelta
from itertools import permutations

import pytest

from readlight.errors import ReadlightError
from readlight.sensors.wrist.choices import Choice, ChoiceError, named_column
from readlight.sensors.wrist.zones import zone_named
from tests.support.wrist_files import T0_S, zipped

RATES = [70, 84, 66, 91, 73, 78]
POINTS = [(60 * minute, rate) for minute, rate in enumerate(RATES)]


def times(form="%Y-%m-%dT%H:%M:%SZ", shift_s=0, step_s=60):
    start = datetime.fromtimestamp(T0_S + shift_s, UTC)
    return [f"{start + timedelta(seconds=step_s * row):{form}}" for row in range(len(RATES))]


def local(hours):
    return times("%Y-%m-%d %H:%M:%S", hours * 3600)


def rates(change):
    return [rate + change for rate in RATES]


def table(columns, separator=";"):
    """A column that is not a list has the same value in every row."""
    filled = [cells if isinstance(cells, list) else [cells] * len(RATES) for cells in columns.values()]
    return "".join(separator.join(map(str, row)) + "\n" for row in [columns, *zip(*filled, strict=True)])


def in_every_order(columns):
    return [table(dict(order)) for order in permutations(columns.items())]


def assert_read(imports, content, name="samples.csv", **options):
    summary = imports(content, name, dry_run=True, **options).signals["heart_rate_bpm"]
    got = summary.count, summary.mean, summary.first_utc[:19], summary.last_utc[:19]
    assert got == (6, 77, "2025-03-14T09:30:00", "2025-03-14T09:35:00"), content


@pytest.mark.parametrize(
    "columns",
    [
        {"sleep_hr": 7.5, "Avg pulse": RATES},
        {"Wear time this week (hr)": rates(20), "Heart Rate [Avg] (bpm)": RATES},
        {"hr_monitor": "true", "Polar HR": RATES},
        {"HR": "", "Polar HR": RATES},
        {"Respiration (bpm)": 30, "Heart Rate (hr)": RATES},
        {"Walking Heart Rate Average (count/min)": rates(30), "Heart Rate [Avg] (count/min)": RATES},
        {"rr_batch": "0de3a5", "bpm": RATES},
        {"bpm": RATES, "Pulse": RATES},
        {"HR (Hz)": [rate / 60 for rate in RATES]},
        {"Maximale Herzfrequenz (bpm)": rates(9), "Durchschnittliche Herzfrequenz (bpm)": RATES},
        {"Fréquence cardiaque minimale (bpm)": rates(-9), "Fréquence cardiaque moyenne (bpm)": RATES},
        {"Frecuencia cardíaca en reposo (lpm)": 55, "Frecuencia cardíaca (lpm)": RATES},
        {"最大心率 (bpm)": rates(9), "平均心率 (bpm)": RATES},
        {"En az nabız (bpm)": rates(-9), "Ortalama nabız (bpm)": RATES, "En çok nabız (bpm)": rates(9)},
        {"Min (count/min)": rates(-9), "Avg (count/min)": RATES},
    ],
    ids=lambda columns: ascii(next(iter(columns))),
)
def test_the_heart_rate_is_the_column_that_heading_and_values_agree_on(imports, columns):
    for content in in_every_order(columns | {"time": times()}):
        assert_read(imports, content)


@pytest.mark.parametrize(
    "columns",
    [
        {"synced_at": times(shift_s=500), "timestamp": times()},
        {"timestamp": times(shift_s=7), "sample_time": times()},
        {"upload_ts": [T0_S + 900 + row for row in range(6)], "ts": [T0_S + 60 * row for row in range(6)]},
        {"session start": times(shift_s=-50)[0], "time": times()},
        {"session end": times(shift_s=9000)[0], "time": times()},
        {"Alku": times(), "Loppu": times(shift_s=60)},
        {"local time": local(2), "time": times()},
        {"time": local(2), "ISO": times()},
        {"time": [45_000 + row for row in range(6)], "timestamp": times()},
        {"time": local(5.5), "Sleep timezone": "UTC+05:30"},
        {"time": local(-4), "Zeitzone des Zyklus": "America/New_York"},
        {"time": local(9), "Vyöhyke": "+09:00"},
        {"time": local(-7), "utc_offset_minutes": -420},
        {"time": local(1), "zone_offset": 3600},
        {"time": local(0), "timezone": "UTCZ"},
        {"time": local(1), "tz": "CET"},
        {"Time (UTC+02:00)": local(2)},
        {"Time (Asia/Kolkata)": local(5.5)},
        {"time": [f"{text} PDT" for text in local(-7)]},
        {"time": [f"{text}+01:00[Europe/Berlin]" for text in local(1)]},
        {"Date": "2025-03-14 00:00:00", "Time": times("%H:%M:%S+01:00", 3600)},
        {"Date": "2025-03-14", "Time": times("%H:%M+00:00"), "created_at": times(shift_s=900)},
        {"Päivä": "14.3.2025", "Kello": times("%H:%M+00:00")},
        {"Beginn": times("%H:%M:%S.000-08:00", -8 * 3600), "Ende": times("%H:%M:%S.000-08:00", 60 - 8 * 3600)},
    ],
    ids=lambda columns: ascii([*columns]),
)
def test_the_time_is_that_of_the_measurement_in_the_files_own_zone(imports, columns):
    for content in in_every_order(columns | {"bpm": RATES}):
        assert_read(imports, content, "2025-03-14.csv", zone=zone_named("Pacific/Auckland"))


def test_the_time_that_stands_still_with_a_stale_reading_is_the_measurements(imports):
    measured = times()[:3] + times()[3:4] * 3
    for content in in_every_order({"t 1": times(shift_s=9), "t 2": measured, "bpm": [70, 71, 72, 73, 73, 73]}):
        assert imports(content, dry_run=True).columns["time"] == ["t 2"]


def test_a_coarse_time_is_not_given_up_for_the_time_of_an_upload(imports):
    content = table({"time": times()[:2] * 3, "updated": times(shift_s=900), "bpm": RATES})
    assert imports(content).columns["time"] == ["time"]


def test_a_length_of_time_beside_a_date_is_not_a_time_of_day(imports):
    content = table({"date": times("%Y-%m-%d", step_s=86_400), "Asleep": ["7:10", "6:45"] * 3, "bpm": RATES})
    with pytest.raises(ReadlightError, match="no column holds a date with a time"):
        imports(content)


def test_a_zone_above_the_headings_applies_and_an_unclear_one_is_asked_for(imports):
    content = table({"time": local(9), "bpm": RATES})
    assert_read(imports, "Time zone: Asia/Tokyo\n" + content)
    with pytest.raises(ReadlightError, match="'IST', is not clear; set the time zone"):
        imports("Timezone;IST\n" + content, zone=None)
    assert_read(imports, "Timezone;IST\n" + content, zone=zone_named("+09:00"))


def test_heart_rate_zones_and_elapsed_seconds_are_not_time_zones(imports):
    assert_read(imports, table({"time": local(0), "bpm": RATES, "HR zone": 2, "offset": [*range(6)]}))


@pytest.mark.parametrize(
    ("steps", "others", "step_s", "mean"),
    [
        (["8,014", "950", "1,036"], {}, 3600, 10_000 / 3),
        (["8.014", "950", "1.036"], {"km": "5,21"}, 3600, 10_000 / 3),
        (["8 014", "950", "1’036"], {}, 3600, 10_000 / 3),
        (["8,014 steps", "950", "1,036"], {"km": 5.21}, 60, 10_000 / 3),
        (["8.014", "9.5", "12.486"], {}, 3600, 10),
        (["8.014", "9.500", "12.486"], {}, 60, 10),
        (["8,014", "9,500", "12,486"], {"kcal": "0,4"}, 60, 10),
    ],
)
def test_a_mark_in_a_step_count_is_thousands_unless_the_table_shows_fractions(imports, steps, others, step_s, mean):
    report = imports(table({"time": times(step_s=step_s), "Steps": steps * 2} | others))
    assert report.signals["steps"].mean == pytest.approx(mean)
    if steps[0][1] in ",.":
        assert report.notes[0].endswith("a decimal mark." if mean == 10 else "thousands.")


def test_a_json_number_has_no_thousands(imports):
    imports([{"time": time, "bpm": 70, "steps": 8.014} for time in times(step_s=3600)])
    assert imports.points("steps")[0] == (0, 8.014)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"time": times(step_s=86_400), "Average HR": RATES}, "averages of whole days"),
        ({"time": times(step_s=86_400), "Hauttemperatur": 34, "Max HF, Puls": RATES}, "one figure for each day"),
        ({"time": times(shift_s=-34_200, step_s=86_400), "bpm": RATES}, "one figure for each day"),
        ({"start": times(step_s=28_800), "end": times(shift_s=28_000, step_s=28_800), "bpm": RATES}, "than an hour"),
        ({"time": times(), "hr": 7.5}, '"hr" has values outside 25 to 250'),
        ({"time": times(), "GSR": 512}, '"GSR" has values outside 0 to 100'),
        ({"time": times(), "steps": [5000 + 9 * row for row in range(6)]}, "running total"),
    ],
)
def test_what_is_not_a_series_of_readings_is_refused_until_its_column_is_named(imports, columns, cause):
    with pytest.raises(ChoiceError, match=cause) as refusal:
        imports(table(columns))
    assert Choice("heart_rate_bpm", tuple(columns)) in refusal.value.choices
    assert imports.count() == 0
    assert imports(table(columns), columns=[named_column(f"eda={[*columns][-1]}")]).signals["eda_us"].count == 6


def test_a_counter_with_rr_in_its_heading_is_not_a_beat_interval(imports):
    assert [*imports(table({"time": times(), "bpm": RATES, "rr_session": [*range(800, 806)]})).signals] == [
        "heart_rate_bpm"
    ]


def test_a_table_with_a_column_for_each_wearer_offers_them_all(imports):
    with pytest.raises(ChoiceError) as question:
        imports(table({"time": times()} | {f"HR {wearer}": rates(wearer % 50) for wearer in range(300)}))
    assert len(question.value.choices[0].headings) == 300


def test_a_pulse_taken_once_a_day_is_read(imports):
    assert imports(table({"time": times(step_s=86_400), "bpm": RATES})).added == 6


def test_a_column_is_judged_on_the_whole_file_and_not_on_its_first_rows(imports):
    rows = "".join(f"{T0_S + row},{'' if row < 300 else 7},{'' if row < 300 else 91.4}\n" for row in range(310))
    report = imports("time,hr,skin temp\n" + rows)
    assert {signal: summary.mean for signal, summary in report.signals.items()} == {"skin_temp_c": 33}
    assert '"hr" has values outside' in report.notes[0]


def test_one_value_a_row_is_checked_and_converted_like_a_column(imports):
    report = imports("time,type,value\n1741944600,hr,7.5\n1741944600,skin_temp,91.4\n")
    assert {signal: summary.mean for signal, summary in report.signals.items()} == {"skin_temp_c": 33}


TWO_OF_EACH = {"phone time": times(shift_s=25), "watch time": times(), "HR left": rates(3), "HR right": RATES}


def test_columns_that_are_equally_plausible_and_differ_are_asked_for(imports):
    with pytest.raises(ChoiceError, match='--column "time=phone time" --column "heart_rate_bpm=HR left"') as question:
        imports(table(TWO_OF_EACH))
    assert [choice.headings for choice in question.value.choices if choice.is_needed] == [
        ("phone time", "watch time"),
        ("HR left", "HR right"),
    ]
    assert_read(imports, table(TWO_OF_EACH), columns=[*map(named_column, ["time=Watch_Time", "heart=HR right"])])


def test_named_columns_need_no_known_heading_and_a_signal_can_be_left_out(imports):
    content = table({"a": [T0_S + 60 * row for row in range(6)], "b": RATES, "steps": 5})
    named = [*map(named_column, ["time=a", "heart=b", "steps="])]
    assert imports(content, columns=named).columns == {"time": ["a"], "heart_rate_bpm": ["b"]}
    assert (imports.points(), imports.count()) == (POINTS, 6)
    with pytest.raises(ReadlightError, match=r'no column "c". It has "a", "b", "steps"'):
        imports(content, columns=[named_column("heart=c")])


def test_in_an_export_a_name_applies_to_the_tables_that_have_it(imports):
    export = zipped({"a.csv": table(TWO_OF_EACH), "b.csv": table({"time": times(), "steps": 5})})
    report = imports(export, dry_run=True)
    assert ([*report.signals], report.passed_over[0].is_fault, len(report.choices)) == (["steps"], True, 2)
    with pytest.raises(ReadlightError, match='no table with a column "HR rihgt"'):
        imports(export, columns=[named_column("heart=HR rihgt")])
    assert imports.count() == 0
    assert imports(export, columns=[*map(named_column, ["time=watch time", "heart=HR right"])]).added == 12


def test_an_accounts_settings_alarms_and_summaries_add_nothing_to_its_readings(imports):
    later, days = times(shift_s=7200), times(shift_s=7200, step_s=86_400)
    members = {
        "heart_rate.csv": table({"timestamp": times(), "beats per minute": RATES}),
        "a.csv": table({"timestamp": later, "warn above bpm": 120}),
        "b.csv": table({"timestamp": days, "bpm at event": RATES}),
        "c.csv": table({"timestamp": days, "beats per minute": RATES}),
        "d.csv": table({"last_sync": later, "heart_rate_tracking": "AUTO"}),
        "Heart Rate Alerts.csv": table({"timestamp": later, "heart rate": RATES}),
        "e.csv": table({"timestamp": later[0], "threshold": 120, "heart rate": 131}),
        "sleep.csv": table({"start": later, "end": times(shift_s=30_000), "heart rate": RATES}),
    }
    report = imports(zipped(members))
    assert (imports.points(), report.files_passed_over) == (POINTS, 7)
    assert not any(group.is_fault for group in report.passed_over)


def test_quarter_hour_averages_fill_only_the_gaps_in_an_exports_readings(imports):
    averages = table({"Start time": times(step_s=900), "Average heart rate (bpm)": 100})
    imports(zipped({"a.csv": averages, "b.csv": table({"time": times(), "bpm": RATES})}))
    assert imports.points() == POINTS + [(900 * quarter, 100) for quarter in range(1, 6)]
