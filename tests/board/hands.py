"""What a user's hands do on the board, for browser tests. Places are rows and positions on the chart's time axis."""

from playwright.sync_api import expect

CHART = ".st-key-schedule-gantt .js-plotly-plot"
INSIDE_BAR = 0.2  # hours from a bar's start, at which it is held


def bars(page):
    """The row, the position and the job of each bar of a job, as Plotly has drawn them."""
    return page.evaluate(
        """selector => document.querySelector(selector)?.calcdata
            ?.filter(bars => bars[0].trace.type == "bar" && bars[0].trace.customdata)
            .flatMap(bars => bars.map(bar => [bar.p, bar.b, bars[0].trace.customdata[bar.i]]))
            .sort((a, b) => a[0] - b[0] || a[1] - b[1])""",
        CHART,
    )


def point(page, row, position):
    """Where that is on the screen."""
    expect(page.locator(f"{CHART} .draglayer .xy .nsewdrag")).to_be_attached()
    expect(page.locator(".sheet")).to_be_visible()
    return page.evaluate(
        """([selector, row, position]) => {
            const chart = document.querySelector(selector), {xaxis, yaxis} = chart._fullLayout;
            const box = chart.querySelector(".main-svg").getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.l2p(position), box.top + yaxis._offset + yaxis.l2p(row)];
        }""",
        [CHART, row, position],
    )


def carry(page, source, target):
    """Press at one point of the screen and move to another, until the chart shows where the job can go."""
    page.mouse.move(*source)
    page.mouse.down()
    page.mouse.move(*target, steps=4)
    expect(page.locator(".sheet .free, .sheet .barred").first).to_be_attached()


def drag(page, source, target):
    """From one row and position to another."""
    carry(page, point(page, *source), point(page, *target))
    page.mouse.up()


def card(page):
    """The preview."""
    return page.locator(".st-key-schedule-preview")
