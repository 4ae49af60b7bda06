import pytest

from planner.store import Store
from tests.store.cases import book


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_DATA_DIR", str(tmp_path / "data"))
    return Store()


@pytest.fixture
def plant(store):
    return store.workspaces.create("Plant", book(tasks="pump", technicians="Ana"))
