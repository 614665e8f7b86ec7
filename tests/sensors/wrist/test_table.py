import pytest

from readlight.errors import ReadlightError

CLEAN = "time,bpm\n2025-03-14T09:30:00Z,70.5\n2025-03-14T09:30:01Z,72\n"
POINTS = [(0, 70.5), (1, 72)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace("70.5", "70,5"),
        CLEAN.replace("70.5", '"70,5"'),
        CLEAN.replace("70.5", "70.5 bpm"),
        "Heart rate export,my watch\n\n" + CLEAN + ",\nTotal,142.5\n",
        CLEAN.replace("time,bpm", "Zeit,Herzfrequenz\n,1/min"),
        CLEAN.replace("time,bpm", "Fréquence,Fréquence cardiaque").encode("cp1252"),
        CLEAN.replace("time,bpm", "created_at,heartRate"),
        "HR max,HR (bpm),End,Start\n99,70.5,2025-03-14T10:00:00Z,2025-03-14T09:30:00Z\n99,72,,2025-03-14T09:30:01Z\n",
        "date,time,heartRate\n2025-03-14,09:30:00,70.5\n2025-03-14,09:30:01,72\n",
        "time,timezone,bpm\n2025-03-14 15:00:00,+05:30,70.5\n2025-03-14 09:30:01,,72\n",
        "time,signal,value\n1741944600,heart_rate,70.5\n1741944600,weight,80\n1741944601,heart_rate,72\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(imports, content):
    imports(content)
    assert imports.points() == POINTS


@pytest.mark.parametrize(
    "time",
    [
        "2025-03-14 09:30",
        "2025-03-14T10:30:00+0100",
        "2025-03-14 04:30:00 -05:00",
        "2025-03-14 09:30:00 UTC",
        "2025/03/14 09:30:00.000",
        "14.03.2025 09:30:00",
        "14/03/25 9:30",
        "3/14/2025 9:30:00 AM",
        "14-Mar-2025 09:30:00",
        "March 14, 2025 at 9:30 a.m.",
        "Fri Mar 14 09:30:00 2025",
        "2025年3月14日 09:30",
        "20250314093000",
        "1741944600",
        "1.7419446E12",
        "1.741.944.600,000",
        "1741944600000000000",
        "45730.3958333333",
    ],
)
def test_every_spelling_of_a_time_is_the_same_instant(imports, time):
    imports(f"time;bpm\n{time};70\n")
    assert imports.points() == [(0, 70)]


def test_units_are_converted(imports):
    imports("time,IBI,Skin temp,GSR (kOhm)\n1741944600,0.8,91.4,400\n")
    assert imports.points("rr_ms") == [(0, 800)]
    assert imports.points("skin_temp_c") == [(0, 33)]
    assert imports.points("eda_us") == [(0, 2.5)]


def test_beats_that_share_a_row_are_timed_back_from_it(imports):
    imports("time,bpm,rr\n1741944600,70,800 900\n")
    assert imports.points("rr_ms") == [(-0.9, 800), (0, 900)]


def test_no_reading_is_a_gap_and_quality_is_kept(imports):
    report = imports(
        "time,bpm,confidence,contact\n1741944600,0,0,1\n1741944601,70,3,0\n1741944602,,3,1\n"
        "1741944603,71,1,1\n1741944604,72,3,1\n"
    )
    assert [(s.value, s.is_good) for s in imports.samples("heart_rate_bpm")] == [(71, False), (72, True)]
    assert report.dropped == 2


def test_shimmers_calibrated_conductance_is_read_beside_its_raw_channels(imports):
    imports(
        "GSR_TimestampSync_Unix_CAL,GSR_PPG_A13_CAL,GSR_GSR_Skin_Conductance,GSR_GSR_Skin_Conductance\n"
        "CAL,CAL,RAW,CAL\nms,mV,no units,uS\n1.7419446E12,1680,33000,2.5\n"
    )
    assert imports.points("eda_us") == [(0, 2.5)]


def test_a_breathing_rate_is_not_taken_for_beat_intervals(imports):
    assert list(imports("time,HR,RR\n1741944600,70,16\n").signals) == ["heart_rate_bpm"]


def test_the_temperature_of_the_air_is_not_taken_for_skin(imports):
    report = imports("time,hr,speed,temperature\n1741944600,140,8,21\n")
    assert list(report.signals) == ["heart_rate_bpm"]


def test_the_name_of_the_file_gives_the_day_and_the_signal_when_the_table_does_not(imports):
    imports("Time,Value\n23:59:59,70\n00:00:00,71\n", "heart_rate_2025-03-13.csv")
    assert imports.points() == [(-34201, 70), (-34200, 71)]


def test_a_later_row_settles_the_order_of_day_and_month(imports):
    report = imports("time,bpm\n03/04/2025 09:30,70\n03/14/2025 09:30,72\n")
    assert report.signals["heart_rate_bpm"].first_utc.startswith("2025-03-04")


def test_an_unsettled_date_order_is_asked_for(imports):
    table = "time,bpm\n03/04/2025 09:30,70\n"
    with pytest.raises(ReadlightError, match=r"03/04/2025 could be day first or month first.*--date-order"):
        imports(table)
    assert imports(table, date_order="dmy").signals["heart_rate_bpm"].first_utc.startswith("2025-04-03")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "2025-03-14T09:3", "line 4: the file is cut off"),
        (CLEAN + "2025-03-14T09:30:02Z,7", "line 4: the file is cut off"),
        (CLEAN + '2025-03-14T09:30:02Z,"72', "never closed"),
        (CLEAN + "2025-03-14T09:30:02Z,72,5\n", "line 4: .* decimal comma"),
        (CLEAN + "2025-03-14T09:30:02Z,about 70\n", "line 4: 'about 70' is not a number"),
        (CLEAN + "2025-13-14T09:30:02Z,70\n", "line 4: .* is not a date"),
        (CLEAN + "x" * 1_000_001, "a line is over"),
        ("time,bpm\n0.0,70\n1.0,71\n", "no column holds a date"),
        ("date,bpm\n2025-03-14,70\n", "no column holds a date with a time of day"),
        ("time,weight\n1741944600,70\n", "no column is headed as a heart rate"),
        ("time,bpm\n1741944600,0\n", "no usable samples"),
        ("time,bpm\n", "no rows"),
        ("", "is empty"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_faulty_table_names_its_fault_and_stores_nothing(imports, content, cause):
    with pytest.raises(ReadlightError, match=cause):
        imports(content)
    assert imports.count() == 0
    assert not imports.leftovers()
