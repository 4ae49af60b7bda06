"""The wheel, installed away from the checkout. It takes a minute, so it runs only with PLANNER_TRY_WHEEL=1."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from planner import questions
from planner.examples import example, example_names
from tests.browser.driver import Dashboard
from tests.install.server import free_port, served
from tests.store.cases import PATIENCE, ROOT, is_gone, until

pytestmark = pytest.mark.skipif(os.environ.get("PLANNER_TRY_WHEEL") != "1", reason="set PLANNER_TRY_WHEEL=1")


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    venv.create(folder / "venv")
    paths = sysconfig.get_paths("venv", {"base": folder / "venv", "platbase": folder / "venv"})
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    python = shutil.which("python", path=paths["scripts"])
    subprocess.run([*pip, "--python", python, "install", "--no-deps", *folder.glob("*.whl")], check=True)
    # The libraries are borrowed, not installed a second time; pip then says whether they are those the wheel asks for.
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))
    subprocess.run([*pip, "--python", python, "install", "--no-index", "maintenance-planner"], check=True)
    package = Path(paths["purelib"], "planner")
    before = contents(package)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_CACHE_DIR", str(folder / "cache"))
        yield SimpleNamespace(command=shutil.which("maintenance-planner", path=paths["scripts"]), app=package / "_app")
    assert contents(package) == before, "it wrote to its install folder, which may be read-only"


def test_the_commands_run_from_any_folder(installed, tmp_path):
    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": "", "PLANNER_DATA_DIR": str(tmp_path / "data")}
        done = subprocess.run([installed.command, *arguments], cwd=tmp_path, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    examples = installed.app / "data"
    assert sorted(path.name for path in examples.iterdir() if path.is_dir()) == sorted(example_names())
    for name, folder in zip(questions.NAMES, ("plant-week", "production-small", "service-small"), strict=True):
        assert name in run("check", examples / folder)
    run("production", examples / "production-small", "--evaluations", "2000", "--out", "out")
    assert "keeps every rule" in run("check", examples / "production-small", "out/plan-1.csv")
    run("restore", ROOT / "tests" / "fixtures" / "version-1.db")
    run("backup", "backup.db")


def test_the_dashboard_is_served_from_any_folder(installed, chromium, tmp_path):
    port, requested = free_port(), []
    with served(tmp_path, port, command=[installed.command], path="") as server, chromium.new_context() as browser:
        browser.set_default_timeout(PATIENCE * 1000)
        browser.on("request", lambda request: requested.append(request.url))
        dashboard = Dashboard(browser.new_page(), f"http://localhost:{port}", tmp_path / "data", PATIENCE)
        dashboard.open("production", example("production-small"))
        assert dashboard.plan("production").points
        assert dashboard.page.evaluate("getComputedStyle(document.querySelector('.stApp')).color") == theme_text()
        links = [link.get_attribute("href") for link in dashboard.page.get_by_test_id("stSidebarNavLink").all()]
        assert len(links) == len(list(ROOT.glob("pages/*.py")))
        process = psutil.Process(server.pid)
        children = process.children(recursive=True)
        server.terminate()
        assert children and until(lambda: all(map(is_gone, [process, *children])))
    assert not [url for url in requested if url.startswith("http") and not url.startswith(dashboard.url)]


def theme_text():
    colour = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())["theme"]["light"]["textColor"]
    return f"rgb{tuple(bytes.fromhex(colour[1:]))}"
