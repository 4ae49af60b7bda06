"""Tables of text, stored once under their digest however many revisions and runs share them."""

import json
import sqlite3
import threading
import zlib
from collections import OrderedDict
from collections.abc import Mapping

from planner.workbook.table import Table, Workbook

Manifest = Mapping[str, str]  # table name to digest
REMEMBERED_TABLES = 200

# Pages read the workbook on every click. A digest always means the same text, so this cannot go stale.
_unpacked: OrderedDict[str, Table] = OrderedDict()
_unpacked_lock = threading.Lock()


def pack(table: Table) -> bytes:
    """A table as compressed bytes."""
    return zlib.compress(json.dumps([table.columns, table.rows], separators=(",", ":")).encode(), 1)


def unpack(data: bytes) -> Table:
    """The table that `pack` was given."""
    columns, rows = json.loads(zlib.decompress(data))
    return Table(tuple(columns), tuple(map(tuple, rows)))


def put_tables(connection: sqlite3.Connection, workbook: Workbook) -> Manifest:
    """Store those of a workbook's tables that are not stored yet."""
    for table in workbook.tables.values():
        if not connection.execute("SELECT 1 FROM contents WHERE digest = ?", [table.fingerprint]).fetchone():
            connection.execute("INSERT INTO contents VALUES (?, ?)", [table.fingerprint, pack(table)])
    return {name: table.fingerprint for name, table in workbook.tables.items()}


def get_tables(connection: sqlite3.Connection, manifest: Manifest) -> dict[str, Table]:
    """The tables of a manifest, by name."""
    return {name: _table(connection, digest) for name, digest in manifest.items()}


def _table(connection: sqlite3.Connection, digest: str) -> Table:
    with _unpacked_lock:
        if digest not in _unpacked:
            row = connection.execute("SELECT data FROM contents WHERE digest = ?", [digest]).fetchone()
            _unpacked[digest] = unpack(row["data"])
        _unpacked.move_to_end(digest)
        if len(_unpacked) > REMEMBERED_TABLES:
            _unpacked.popitem(last=False)
        return _unpacked[digest]


def drop_unused(connection: sqlite3.Connection) -> None:
    """Delete the tables that no revision or run has."""
    connection.execute(
        """DELETE FROM contents WHERE digest NOT IN (
            SELECT value FROM revisions, json_each(manifest) UNION SELECT value FROM runs, json_each(manifest)
        )"""
    )
