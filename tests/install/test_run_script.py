"""scripts/run.py's decisions. CI runs the script itself."""

import pytest

from scripts import run as script


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """What it runs, in a checkout whose environment exists but is empty."""
    made = []
    (tmp_path / ".venv").mkdir()
    for name in ("requirements.txt", "requirements-dev.txt", ".venv/created", ".venv/python"):
        (tmp_path / name).touch()
    for name, path in {"ROOT": "", "VENV": ".venv", "PYTHON": ".venv/python"}.items():
        monkeypatch.setattr(script, name, tmp_path / path)
    monkeypatch.setattr(script, "run", lambda *words, folder=None: made.append(" ".join(words[:2])) or 0)
    return made


def test_it_installs_once_and_again_when_the_requirements_change(calls, tmp_path):
    script.main([])
    script.main([])
    assert calls == ["pip install", "planner compile", "planner", "planner"]
    calls.clear()
    (tmp_path / "requirements.txt").write_text("numpy")
    script.main(["check", "folder"])
    assert calls == ["pip install", "planner check"]


def test_testing_installs_the_tools_too(calls):
    script.main(["check"])
    script.main(["test"])
    assert calls[2:] == ["pip install", "planner compile", "pytest -n"]


def test_a_failed_install_is_tried_again(calls, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="could not be installed"):
        patch.setattr(script, "run", lambda *_: 1)
        script.main([])
    script.main([])
    assert calls[0] == "pip install"
