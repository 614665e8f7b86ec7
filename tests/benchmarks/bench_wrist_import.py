"""Imports a generated Apple Health export, while another connection keeps writing as recording would.

python -m tests.benchmarks.bench_wrist_import [MEGABYTES]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

import psutil

from readlight.home import Home
from readlight.store.database import Store
from readlight.store.wrist import EDA, WristSample, add_samples
from tests.support.command import READLIGHT

RECORD = (
    ' <Record type="HKQuantityTypeIdentifier{kind}" sourceName="Simulated Watch" sourceVersion="10.2"'
    ' device="&lt;&lt;HKDevice: 0x300000000&gt;, name:Apple Watch, manufacturer:Apple Inc., model:Watch&gt;"'
    ' unit="{unit}" creationDate="{start}" startDate="{start}" endDate="{end}" value="{value}">\n'
    '  <MetadataEntry key="HKMetadataKeyHeartRateMotionContext" value="0"/>\n </Record>\n'
)
KINDS = [("HeartRate", "count/min"), ("ActiveEnergyBurned", "kcal"), ("StepCount", "count")]
# The baseline does nothing but parse, in the way that Python's documentation gives for large files.
BARE_PARSE = """import sys, xml.etree.ElementTree as tree
events = tree.iterparse(sys.argv[1], ("start", "end")); _, root = next(events)
for event, element in events:
    if event == "end": root.clear()"""


def generate(path, size_bytes):
    with path.open("w", encoding="ascii") as file:
        written = file.write('<?xml version="1.0"?>\n<HealthData>\n')
        for share, (kind, unit) in enumerate(KINDS, start=1):
            second, end = 1_600_000_000, "2020-09-13 12:26:40 +0000"
            while written < size_bytes * share / len(KINDS):
                second += 60
                start, end = end, f"{datetime.fromtimestamp(second, UTC):%Y-%m-%d %H:%M:%S %z}"
                written += file.write(RECORD.format(kind=kind, unit=unit, start=start, end=end, value=55 + second % 47))
        file.write("</HealthData>\n")


def measure(command, home):
    """Returns the command's output and a line on its cost."""
    peak_bytes, cpu_s, waits_s, began = 0, 0, [], time.monotonic()
    env = os.environ | {"READLIGHT_HOME": str(home.folder)}
    with Store(home.database) as store, psutil.Popen(command, env=env, stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            peak_bytes, cpu_s = max(peak_bytes, process.memory_info().rss), sum(process.cpu_times()[:2])
            asked = time.monotonic()
            add_samples(store, [WristSample(EDA, time.time_ns() // 10**6, 1)])
            waits_s.append(time.monotonic() - asked)
            time.sleep(0.05)
        assert process.returncode == 0
        return process.stdout.read(), (
            f"{time.monotonic() - began:.0f} s ({cpu_s:.0f} s of CPU), peak {peak_bytes / 1e6:.0f} MB, "
            f"slowest of {len(waits_s)} writes beside it {1000 * max(waits_s):.0f} ms"
        )


def main():
    megabytes = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    with tempfile.TemporaryDirectory() as folder:
        path, home = Path(folder, "export.xml"), Home(Path(folder, "home")).create()
        generate(path, megabytes * 10**6)
        output, cost = measure([*READLIGHT, "wrist", "import", path, "--json"], home)
        print(f"import of {megabytes} MB, {json.loads(output)['added']:,} samples: {cost}", flush=True)
        print(f"bare ElementTree parse: {measure([sys.executable, '-c', BARE_PARSE, path], home)[1]}")


if __name__ == "__main__":
    main()
