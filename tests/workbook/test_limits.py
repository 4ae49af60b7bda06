"""Input past a limit is refused by name, in a process that has far less memory than reading it all would take."""

import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from planner.workbook import limits
from planner.workbook.files import zip_bytes
from tests.workbook.exports import xlsx

CAPPED = """
import resource, sys
from planner.schedule.reading import read_problem
from planner.workbook.faults import InputError
from planner.workbook.files import read_workbook
import openpyxl

with open("/proc/self/statm") as sizes:
    cap = int(sizes.read().split()[0]) * resource.getpagesize() + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        read_problem(read_workbook(path))
        print("accepted")
    except InputError as error:
        print(error.faults[0])
"""


def zipped(**tables):
    return zip_bytes((f"{name}.csv", text.encode()) for name, text in tables.items())


def inflating():
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("tasks.csv", "w") as one,
    ):
        for _ in range(limits.UNPACKED_BYTES // 10**6 + 1):
            one.write(b"a" * 10**6)
    return out.getvalue()


def sheet_with_a_far_row():
    source = zipfile.ZipFile(io.BytesIO(xlsx(tasks=[["order"], ["a"]])))
    return zip_bytes(
        (one, source.read(one).replace(b'<row r="2"', b'<row r="2000000000"')) for one in source.namelist()
    )


def oversized():
    dates = "setting,value\nstart,2027-01-01\nend,{}-01-01\n"
    wide = ",".join(f"c{n}" for n in range(1000)) + "\n" + ("," * 999 + "1\n") * 2600
    pms = "pm,machine,earliest_start,latest_end,duration,every\n" + "".join(f"P{n},M,0,8,1,1 day\n" for n in range(999))
    return {
        "larger than 50 MB": bytes(limits.FILE_BYTES + 1),
        "unpacks to over 250 MB": inflating(),
        "more than 100 tables": zipped(tasks="order", **{f"t{n}": "a" for n in range(limits.TABLES)}),
        "limit of 200,000 rows": zipped(tasks="order,task\n" + "ab,cd\n" * 3_000_000),
        "1,000 columns": zipped(tasks="order," * 2000),
        "a line is longer": zipped(tasks="ab," * 15_000_000),
        "a cell is longer": zipped(tasks="order\n" + "a" * 200_000),
        "5,000,000 cells in all": zipped(tasks="order", **{f"t{n}": wide for n in range(20)}),
        "the table is larger": sheet_with_a_far_row(),
        "over 30 years": zipped(settings=dates.format(2100)),
        "over 50,000 times": zipped(settings=dates.format(2056), machines="machine\nM", pm_windows=pms),
        "1 to 200": zipped(technicians="technician\nAna", tasks="order,task,duration,crew\nW,1,1,999999999 x Ana"),
    }


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs Linux's cap on a process's memory")
def test_each_limit_is_refused_under_a_memory_cap(tmp_path):
    paths = {}
    for number, (message, data) in enumerate(oversized().items()):
        paths[message] = tmp_path / f"{number}.zip"
        paths[message].write_bytes(data)
    command = [sys.executable, "-c", CAPPED, *paths.values()]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert done.returncode == 0, done.stderr[-2000:]
    for message, said in zip(paths, done.stdout.splitlines(), strict=True):
        assert message in said
