from pathlib import Path

import pytest

from planner import Workbook, read_workbook, write_workbook


@pytest.mark.parametrize("name", ["plant", "plant.zip", "plant.xlsx"])
def test_a_full_disk_leaves_the_earlier_workbook_whole(tmp_path, monkeypatch, name):
    old = Workbook().with_added("technicians", [{"technician": "Al"}]).with_setting("name", "Old")
    write_workbook(old, tmp_path / name)
    files, write = set(tmp_path.rglob("*")), Path.write_bytes

    def run_out_of_room(path, content):
        write(path, content[:3])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", run_out_of_room)
    with pytest.raises(OSError, match="No space"):
        write_workbook(old.with_setting("name", "New"), tmp_path / name)
    assert read_workbook(tmp_path / name) == old
    assert set(tmp_path.rglob("*")) == files
