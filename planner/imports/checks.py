"""The question that is asked when something about an import looks wrong."""

from collections.abc import Sequence

from planner.imports.reading import Reading
from planner.workbook.faults import refusal

GO_ON, STOP = "go on", "stop"


def check(reading: Reading, key: str, label: str, why: str, ways: Sequence[str] = (GO_ON,)) -> str:
    """Ask which of the `ways` to go; the first is proposed. Raises InputError if the user stops instead."""
    chosen = reading.choices.choose("checks", key, label, ways[0], (*ways, STOP), why, asks=True, before=ways[0])
    if chosen == STOP:
        raise refusal(f"{label}. {why}".rstrip("."), "mend the file or the mapping, or choose to go on", reading.name)
    return chosen
