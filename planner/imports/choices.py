"""Everything an import assumes is a Choice: proposed with a reason, shown, open to change, and remembered."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from planner.workbook.faults import quoted, refusal
from planner.workbook.names import name_key

Mapping = dict[str, dict[str, str]]  # group, then key, then the chosen value

GROUPS = {
    "layout": "Layout",
    "columns": "Columns",
    "matrix": "Columns of the matrix",
    "formats": "Dates and rows",
    "units": "Units",
    "statuses": "Statuses",
    "priorities": "Priorities",
    "intervals": "Intervals",
    "skills": "Skills",
    "marks": "Skill levels",
    "shifts": "Shifts",
    "defaults": "Defaults",
    "once": "This import only",
}
# A change of mind about the first makes earlier answers about the others meaningless.
_RESETS = {("formats", "priority_order"): ("priorities",), ("layout", "kind"): tuple(set(GROUPS) - {"layout"})}


@dataclass(frozen=True)
class Choice:
    """`asks` marks a proposal that the file does not settle. Unless `free`, the value is one of `options`."""

    group: str
    key: str
    label: str
    value: str
    options: tuple[str, ...]
    why: str
    asks: bool
    free: bool
    answered: bool

    @property
    def is_open(self) -> bool:
        return self.asks and not self.answered


class Choices:
    """The choices met during one reading. An answer in `mapping` takes the place of the proposal."""

    def __init__(self, mapping: Mapping) -> None:
        self._answers = {(group, name_key(key)): text for group in mapping for key, text in mapping[group].items()}
        self._made: dict[tuple[str, str], Choice] = {}

    def choose(
        self,
        group: str,
        key: str,
        label: str,
        proposal: str,
        options: Sequence[str] = (),
        why: str = "",
        asks: bool = False,
        free: bool = False,
    ) -> str:
        place = group, name_key(key)
        if place not in self._made:
            answer, free = self._answers.get(place), free or not options
            if answer is not None and not free:
                given, answer = answer, next((one for one in options if name_key(one) == name_key(answer)), None)
                if answer is None:
                    why, asks = f"The mapping says {quoted(given)}, which is not possible for this file.", True
            value = proposal if answer is None else answer
            self._made[place] = Choice(group, key, label, value, tuple(options), why, asks, free, answer is not None)
        return self._made[place].value

    def settle(self, group: str, key: str, value: str) -> None:
        """What the file itself proves overrules an earlier answer."""
        self._answers[group, name_key(key)] = value

    def made(self) -> tuple[Choice, ...]:
        return tuple(self._made.values())


def overlaid(under: Mapping, over: Mapping) -> Mapping:
    """`over`'s answers on top of those of `under` that still apply."""
    stale = {
        dependent
        for (group, key), dependents in _RESETS.items()
        if key in over.get(group, {}) and over[group][key] != under.get(group, {}).get(key, over[group][key])
        for dependent in dependents
    }
    kept = {group: answers for group, answers in under.items() if group not in stale}
    return {group: {**kept.get(group, {}), **over.get(group, {})} for group in {**kept, **over}}


def mapping_of(choices: Iterable[Choice]) -> Mapping:
    mapping: Mapping = {}
    for choice in choices:
        mapping.setdefault(choice.group, {})[choice.key] = choice.value
    return mapping


def mapping_json(mapping: Mapping) -> str:
    return json.dumps(mapping, indent=2, ensure_ascii=False) + "\n"


def mapping_from_json(name: str, data: bytes) -> Mapping:
    remedy = 'write it as {"columns": {"order": "WONUM"}}'
    try:
        loaded = json.loads(data, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise refusal(f"the mapping is not JSON ({error})", remedy, name) from None
    if not isinstance(loaded, dict):
        raise refusal("the mapping has no groups", remedy, name)
    for group, answers in loaded.items():
        if group not in GROUPS:
            raise refusal(f"the mapping has no group {quoted(group)}", f"write one of: {', '.join(GROUPS)}", name)
        if not isinstance(answers, dict) or not all(isinstance(value, str) for value in answers.values()):
            raise refusal(f"the group {quoted(group)} must hold names and text values", remedy, name)
    return loaded
