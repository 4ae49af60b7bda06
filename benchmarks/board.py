"""Measures how fast the planning board answers a drag, in Chromium, and prints a Markdown table.

python -m benchmarks.board WORKBOOK

Each round drags a random job of the first screen onto another one, of the same person in every second round, and then
cancels. Times run from the mouse event to the drawn answer. The target for a drop's preview is 1 s.
"""

import random
from importlib import import_module
from typing import Any

from playwright.sync_api import expect

from benchmarks.dashboard import parsed_options, report, schedule_page

ROWS_IN_VIEW = 11
_WATCH = """() => {
    const answers = {
        pointerdown: () => [...document.querySelectorAll(".st-key-schedule-board *")]
            .some(node => node.shadowRoot?.querySelector(".free, .barred")),
        pointerup: () => document.querySelector(".st-key-schedule-preview button"),
    };
    window.seconds = {};
    for (const [kind, hasCome] of Object.entries(answers))
        document.addEventListener(kind, event => {
            seconds[kind] = null;
            const look = () => hasCome()
                ? seconds[kind] = (performance.now() - event.timeStamp) / 1000 : setTimeout(look, 20);
            if (!event.target.closest(".st-key-schedule-preview")) look();
        }, true);
}"""


def measure(board: Any, rounds: int) -> dict[str, list[float]]:
    """The seconds that each answer took."""
    page, hands, dice = board.page, import_module("tests.board.hands"), random.Random(0)
    drawn = board.until(lambda: hands.bars(page))
    bars = [(row, start + hands.INSIDE_BAR) for row, start, _ in drawn if row < ROWS_IN_VIEW]
    page.evaluate(_WATCH)
    times: dict[str, list[float]] = {}
    for turn in range(rounds):
        source = dice.choice(bars)
        targets = [bar for bar in bars if abs(bar[1] - source[1]) > 2 and (turn % 2 or bar[0] == source[0])]
        hands.drag(page, source, dice.choice(targets))
        page.wait_for_function("seconds.pointerup")
        board.settle()
        seconds = page.evaluate("seconds")
        answer = "Preview of a drop" if hands.card(page).get_by_text("Apply").count() else "Refusal of a drop"
        times.setdefault("Where a job can go", []).append(seconds["pointerdown"])
        times.setdefault(answer, []).append(seconds["pointerup"])
        hands.card(page).get_by_role("button").filter(has_not_text="Apply").first.click()
        expect(hands.card(page)).to_have_count(0)
        board.settle()
    return times


def main() -> int:
    """Runs the benchmark, and returns the exit status."""
    options = parsed_options(__doc__, rounds=20)
    with schedule_page(options) as (board, _):
        times = measure(board, options.rounds)
    return report(times)


if __name__ == "__main__":
    raise SystemExit(main())
