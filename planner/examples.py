"""The example workbooks that come with the planner: the folders of data/."""

from functools import cache

from planner.paths import app_folder
from planner.workbook.files import read_workbook
from planner.workbook.table import Workbook

FIRST = "bottling-plant"


def example_names() -> list[str]:
    """Folder names, beginning with the one that a first visit opens."""
    names = {file.parent.name for file in (app_folder() / "data").glob("*/*.csv")}
    return sorted(names, key=lambda name: (name != FIRST, name))


@cache
def example(name: str) -> Workbook:
    """The workbook in this folder."""
    return read_workbook(app_folder() / "data" / name)


def example_title(name: str) -> str:
    """What the dashboard calls an example."""
    return example(name).setting("name") or name.replace("-", " ").capitalize()
