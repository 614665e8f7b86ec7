"""Small simulated files in each export format. Each has a rate of 70 at 2025-03-14 09:30 UTC, and 72 a minute later."""

import gzip
import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import fastavro
from fitdecode.utils import compute_crc

T0_S = 1_741_944_600
FIT_T0 = T0_S - 631_065_600
PULSE = [(0, 70), (60, 72)]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, method)
    return content.getvalue()


def fit(*messages):
    """A message is its global number and {field number: (struct code, value, ...)}."""
    base_types, body = {"B": 0x02, "H": 0x84, "I": 0x86, "s": 0x0D}, b""
    for number, fields in messages:
        packed = {
            field: values[0] if code == "s" else struct.pack(f"<{len(values)}{code}", *values)
            for field, (code, *values) in fields.items()
        }
        body += struct.pack("<BBBHB", 0x40, 0, 0, number, len(fields))
        body += b"".join(bytes([field, len(packed[field]), base_types[fields[field][0]]]) for field in fields)
        body += b"\0" + b"".join(packed.values())
    content = struct.pack("<BBHI4s", 12, 0x20, 2100, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


def database(script):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript("PRAGMA page_size = 512;" + script)
        return connection.serialize()


def avro_record(name, **fields):
    return {"type": "record", "name": name, "fields": [{"name": key, "type": kind} for key, kind in fields.items()]}


def avro(raw_schema, raw_data):
    content, schema = io.BytesIO(), avro_record("Session", rawData=raw_schema)
    fastavro.writer(content, schema, [{"rawData": raw_data}], codec="deflate", sync_marker=b"0123456789abcdef")
    return content.getvalue()


def embrace(eda=(0.5, 0.75)):
    floats, longs = ({"type": "array", "items": kind} for kind in ("float", "long"))
    series = avro_record("Series", timestampStart="long", samplingFrequency="float", values=floats)
    return avro(
        avro_record("Raw", eda=series, temperature="Series", systolicPeaks=avro_record("Peaks", peaksTimeNanos=longs)),
        {
            "eda": {"timestampStart": T0_S * 10**6, "samplingFrequency": 4, "values": list(eda)},
            "temperature": {"timestampStart": 0, "samplingFrequency": 0, "values": []},
            "systolicPeaks": {"peaksTimeNanos": [T0_S * 10**9, T0_S * 10**9 + 8 * 10**8]},
        },
    )


def apple_record(kind, value, minute=30, unit="count/min", end_minute=None, inner=""):
    start, end = (f"2025-03-14 11:{m}:00 +0200" for m in (minute, end_minute or minute))
    return (
        f'<Record type="HKQuantityTypeIdentifier{kind}" unit="{unit}" startDate="{start}" endDate="{end}"'
        f' value="{value}">{inner}</Record>\n'
    )


def apple(*records):
    broken_dtd = "<!DOCTYPE HealthData [\n<!-- <Note> -->\n<!ATTLIST Record type CDATA\n]>"
    return f'<?xml version="1.0"?>\n{broken_dtd}\n<HealthData locale="en\x0b">\n{"".join(records)}</HealthData>\n'


def _iso(second):
    return f"2025-03-14T09:{30 + second // 60}:00"


def _each(template):
    return "".join(template.format(iso=_iso(s), clock=_iso(s)[11:], unix=T0_S + s, bpm=bpm) for s, bpm in PULSE)


_TEXTS = {
    "apple": apple(
        apple_record("HeartRate", 70), apple_record("RestingHeartRate", 50), apple_record("HeartRate", 72, 31)
    ),
    "tcx": '   <?xml version="1.0"?><TrainingCenterDatabase><Lap><AverageHeartRateBpm><Value>99</Value>'
    "</AverageHeartRateBpm><Trackpoint><Time>2025-03-14T09:29:00Z</Time></Trackpoint>"
    + _each("<Trackpoint><Time>{iso}Z</Time><HeartRateBpm>\n<Value>{bpm}</Value>\n</HeartRateBpm></Trackpoint>")
    + "</Lap></TrainingCenterDatabase>",
    "gpx": "<gpx><metadata><time>2020-01-01T00:00:00Z</time></metadata>"
    + _each("<trkpt><time>{iso}Z</time><extensions><ns3:hr>{bpm}</ns3:hr></extensions></trkpt>")
    + "</gpx>",
    "polar_flow": "Name,Date,Start time,Average heart rate (bpm),\n,14-03-2025,09:30:00,71,\n"
    "Sample rate,Time,HR (bpm),Temperatures (C),\n1,00:00:00,70,21,\n,00:00:30,,21,\n,00:01:00,72,21,\n",
    "polar_logger": "Phone timestamp;HR [bpm];HRV [ms]\n" + _each("{iso}.000;{bpm}\n"),
    "withings": 'start,duration,value\n2025-03-14T10:30:00+01:00,"[60,60]","[70,72]"\n',
    "fitbit_csv": "timestamp,beats per minute,data source\n" + _each("{iso}Z,{bpm},Charge\n"),
    "oura": "timestamp;bpm;source\n" + _each("{iso}.000Z;{bpm};awake\n"),
    "old_mi_fit": "date,lastSyncTime,heartRate,timestamp\n" + _each("{unix},{bpm}\n"),
    "embrace_minutes": "timestamp_unix,timestamp_iso,participant_full_id,pulse_rate_bpm,missing_value_reason\n"
    "1741944540000,2025-03-14T09:29:00Z,1-1,,device_not_worn_correctly\n" + _each("{unix}000,{iso}Z,1-1,{bpm},\n"),
    "samsung": "\ufeffcom.samsung.shealth.tracker.heart_rate,6,3\n"
    + ",".join(
        f"com.samsung.health.heart_rate.{n}" for n in ["update_time", "start_time", "max", "binning_data", "heart_rate"]
    )
    + "\n"
    + _each("2025-03-15 01:00:00.000,2025-03-14 {clock}.000,99,a.json,{bpm}.0,\n"),
    "shimmer": '"sep=\t"\nGSR_Timestamp_CAL\tGSR_Timestamp_Unix_CAL\tGSR_PPGtoHR_CAL\t\nms\tms\tBPM\t\n'
    + _each("900000000\t{unix}000\t{bpm}\t\n"),
    "emotibit": "LocalTimestamp,EmotiBitTimestamp,PacketNumber,DataLength,TypeTag,ProtocolVersion,DataReliability,HR\n"
    + _each("{unix}.000,45000.000,1,1,HR,1,100,{bpm}\n"),
    "mi_fitness": "Uid,Sid,Key,Time,Value,UpdateTime\n"
    + _each('1,a,resting_heart_rate,{unix},"{{""bpm"":50}}",0\n1,a,heart_rate,{unix},"{{""bpm"":{bpm}}}",0\n'),
    "suunto": "<sml><DeviceLog><Header><DateTime>2025-03-14T09:30:00</DateTime><HR><Avg>2</Avg></HR></Header><Samples>"
    + "".join(f"<Sample><Time>{s}</Time><HR>{bpm / 60:.6f}</HR></Sample>" for s, bpm in PULSE)
    + "</Samples></DeviceLog></sml>",
}
_DOCUMENTS = {
    "suunto_export": {"DeviceLog": {"Samples": [{"HR": b / 60, "TimeISO8601": f"{_iso(s)}+00:00"} for s, b in PULSE]}},
    "suunto_app": {
        "Samples": [
            {"Attributes": {"suunto/sml": {"Sample": {"HR": bpm / 60}}}, "TimeISO8601": f"{_iso(s)}Z"}
            for s, bpm in PULSE
        ]
    },
    "health_auto_export": {
        "data": {
            "metrics": [
                {"name": "resting_heart_rate", "data": [{"date": f"{_iso(0)} +0000", "qty": 50}]},
                {"data": [{"date": f"{_iso(s)} +0000", "Max": 99, "Avg": b} for s, b in PULSE], "name": "heart_rate"},
            ]
        }
    },
    "health_auto_export_workout": {
        "data": {"workouts": [{"heartRateData": [{"date": f"{_iso(s)} +0000", "qty": b} for s, b in PULSE]}]}
    },
    "fitbit": [{"dateTime": f"03/14/25 {_iso(s)[11:]}", "value": {"bpm": bpm, "confidence": 2}} for s, bpm in PULSE],
    "fitbit_api": {
        "activities-heart": [{"dateTime": "2025-03-14", "value": {}}],
        "activities-heart-intraday": {"dataset": [{"time": _iso(s)[11:], "value": bpm} for s, bpm in PULSE]},
    },
    "google_fit": {
        "Data Source": "raw:com.google.heart_rate.bpm",
        "Data Points": [
            {
                "dataTypeName": "com.google.heart_rate.bpm",
                "startTimeNanos": (T0_S + s) * 10**9,
                "fitValue": [{"value": {"fpVal": bpm}}],
            }
            for s, bpm in PULSE
        ],
    },
    "polar_accesslink": {
        "start_time": "2025-03-14T11:30:00",
        "start_time_utc_offset": 120,
        "samples": [{"recording_rate": 30, "sample_type": 0, "data": "70,null,72"}],
    },
    "polar_training": {
        "exercises": [
            {
                "startTime": "2025-03-14T10:30:00.000",
                "stopTime": "2025-03-14T10:31:00.000",
                "timezoneOffset": 60,
                "samples": {
                    "heartRate": [{"dateTime": _iso(s).replace("T09", "T10"), "value": bpm} for s, bpm in PULSE]
                },
            }
        ]
    },
    "polar_all_day": {
        "deviceDays": [
            {"date": "2025-03-14", "samples": [{"heartRate": b, "secondsFromDayStart": 34_200 + s} for s, b in PULSE]}
        ]
    },
    "samsung_minutes": [
        {"heart_rate": b, "heart_rate_max": 99, "end_time": 0, "start_time": (T0_S + s) * 1000} for s, b in PULSE
    ],
    "oura_api": {"data": [{"bpm": bpm, "source": "awake", "timestamp": f"{_iso(s)}+00:00"} for s, bpm in PULSE]},
}
FILES = {
    **{name: text.encode() for name, text in _TEXTS.items()},
    **{name: json.dumps(document, indent=1).encode() for name, document in _DOCUMENTS.items()},
    "fit_activity": fit(*((20, {253: ("I", FIT_T0 + s), 3: ("B", bpm)}) for s, bpm in PULSE)),
    "fit_monitoring": fit(
        (55, {253: ("I", FIT_T0 + 30)}),
        (21, {253: ("I", FIT_T0 + 40_000)}),
        *((55, {26: ("H", (FIT_T0 + s) % 65_536), 27: ("B", bpm)}) for s, bpm in PULSE),
    ),
    "gadgetbridge": database(
        "CREATE TABLE MI_BAND_ACTIVITY_SAMPLE (TIMESTAMP, HEART_RATE); CREATE TABLE CMF_HEART_RATE_SAMPLE (TIMESTAMP,"
        " HEART_RATE); CREATE TABLE HUAMI_HEART_RATE_MAX_SAMPLE (TIMESTAMP, HEART_RATE);"
        f" INSERT INTO MI_BAND_ACTIVITY_SAMPLE VALUES ({T0_S}, 70), ({T0_S + 1}, -1), ({T0_S + 2}, 255), (60, 80);"
        f" INSERT INTO CMF_HEART_RATE_SAMPLE VALUES ({T0_S + 60}000, 72);"
        f" INSERT INTO HUAMI_HEART_RATE_MAX_SAMPLE VALUES ({T0_S + 5}000, 180);"
    ),
    "health_connect": database(
        "CREATE TABLE heart_rate_record_series_table (epoch_millis, beats_per_minute);"
        + _each("INSERT INTO heart_rate_record_series_table VALUES ({unix}000, {bpm});")
    ),
}
FILES["zip"] = zipped({"notes.txt": "Thank you", "a/b.zip": zipped({"ride.gz": gzip.compress(FILES["tcx"], mtime=0)})})
FILES["gzip"] = gzip.compress(FILES["fit_activity"], mtime=0)
