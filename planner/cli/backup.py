"""`backup` and `restore`: every workspace, with its history and runs, as one file."""

import argparse
import time
from pathlib import Path
from typing import Any

from planner.store.backup import back_up, restore
from planner.store.moving import settled_data_folder
from planner.workbook.replacing import check_folder_writable


def add_to(commands: Any) -> None:
    """Add both commands to the command line."""
    parser = commands.add_parser("backup", help="copy every workspace and run to one file")
    parser.add_argument("file", metavar="FILE", type=Path, help="a new file, or a folder to put a dated one in")
    parser.set_defaults(run=_back_up)
    parser = commands.add_parser("restore", help="put a backup in place of every workspace and run")
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.set_defaults(run=_restore)


def _back_up(options: argparse.Namespace) -> int:
    target = options.file / time.strftime("planner-%Y%m%d-%H%M%S.db") if options.file.is_dir() else options.file
    check_folder_writable(target.parent)
    folder = settled_data_folder()
    back_up(folder, target)
    print(f"Backed up {folder} to {target}")
    return 0


def _restore(options: argparse.Namespace) -> int:
    folder = settled_data_folder()
    kept = restore(folder, options.file)
    print(f"Restored {options.file} to {folder}")
    if kept:
        print(f"What was there before is in {kept}")
    return 0
