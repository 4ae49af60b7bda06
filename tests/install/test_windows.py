"""Windows' hazards, simulated: where the Store's Python keeps data, and a missing C++ runtime."""

import os
import sys
from pathlib import Path

import pytest

from planner import Workbook, cpp_runtime, paths
from planner.cli import main, serve
from planner.runs.worker import _ending_for
from planner.store import Store
from planner.store.database import FILE_NAME

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "version-1.db"
STORE_PYTHON = "Packages/PythonSoftwareFoundation.Python.{}_qbz5n2kfra8p0/LocalCache/Local/maintenance-planner"


@pytest.fixture
def app_data(tmp_path, monkeypatch):
    monkeypatch.delenv("PLANNER_DATA_DIR", raising=False)
    for module in (paths, cpp_runtime, serve):
        monkeypatch.setattr(module, "is_windows", lambda: True)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "AppData" / "Local"))
    return tmp_path / "AppData" / "Local"


def earlier_database(folder, content=None):
    folder.mkdir(parents=True)
    (folder / FILE_NAME).write_bytes(content or VERSION_1.read_bytes())
    return folder / FILE_NAME


def names(store):
    return sorted(workspace.name for workspace in store.workspaces.all())


def test_data_is_kept_outside_app_data(app_data):
    assert not Store().folder.is_relative_to(app_data.parent)


@pytest.mark.parametrize("place", ["maintenance-planner", STORE_PYTHON.format("3.12")])
def test_earlier_data_is_copied_once_with_its_runs_and_left_as_it_was(app_data, place):
    old = earlier_database(app_data / place)
    assert names(Store()) == ["production", "schedule", "service"]
    assert Store().runs.latest(1, "schedule").plans
    Store().workspaces.delete(1)
    assert names(Store()) == ["production", "service"]
    assert old.read_bytes() == VERSION_1.read_bytes()


def test_workspaces_that_an_upgrade_of_python_hid_come_back(app_data, caplog):
    hidden = earlier_database(app_data / STORE_PYTHON.format("3.11"))
    os.utime(hidden, (0, 0))
    earlier_database(app_data / STORE_PYTHON.format("3.10"), b"damaged" * 100)
    latest = Store(app_data / STORE_PYTHON.format("3.13"))
    latest.workspaces.create("Example", Workbook())
    earlier_database(app_data / "maintenance-planner", latest.database.path.read_bytes())  # as 3.13 itself sees it
    assert names(Store()) == ["Example", "production", "schedule", "service"]
    assert "is damaged" in caplog.text


def test_a_backup_finds_earlier_data_and_a_chosen_folder_does_not(app_data, tmp_path, monkeypatch):
    earlier_database(app_data / STORE_PYTHON.format("3.12"))
    assert main(["backup", str(tmp_path / "copy.db")]) == 0
    monkeypatch.setenv("PLANNER_DATA_DIR", str(tmp_path / "chosen"))
    assert names(Store()) == []


@pytest.mark.parametrize(
    "error",
    [
        ImportError("DLL load failed while importing _core: Das angegebene Modul wurde nicht gefunden."),
        FileNotFoundError("Could not find module 'ortools.dll' (or one of its dependencies)."),
        OSError("Could not find/load shared object file 'llvmlite.dll' from resource location"),
    ],
)
def test_a_missing_cpp_runtime_is_explained_by_commands_and_runs(app_data, monkeypatch, capsys, error):
    class Refuser:
        def find_spec(self, name, *_):
            if name == "numba":
                raise error

    monkeypatch.delitem(sys.modules, "numba", raising=False)
    monkeypatch.setattr(sys, "meta_path", [Refuser(), *sys.meta_path])
    assert main(["serve", "--no-browser"]) == 2
    assert "Visual C++ Redistributable" in capsys.readouterr().err
    assert "Visual C++ Redistributable" in _ending_for(error, stopped=False).message


def test_other_errors_are_not_blamed_on_it(app_data):
    assert not cpp_runtime.runtime_advice(ModuleNotFoundError("No module named 'numba'"))
