"""The arrays that the kernels work on.

People come first among the resources, then machines. Time off is planned as jobs too, after the problem's own. A pair
of fields `x0`, `x1` is a range in another array.
"""

from typing import NamedTuple

from planner.compiled import Array, numbered, record, whole

NEVER = whole(2**40)
NONE, NO, YES = numbered(-1, 2)
TASK, PM, FLOATING, WISH = numbered(4)

# A plan is one flat row of genes. At `job.at` lie its start, end, way (NONE: left out) and an option per slot.
START, END, WAY, HELD = numbered(4)
CURRENT, BEFORE, BEST, MODEL, PUBLISHED, SPARE = numbered(6)  # rows of `board.genes`; the first three also of `totals`

# Totals: the objectives, then what ranks before them, then guides that tell equal plans apart.
GOAL_NAMES = (
    *("makespan", "completion", "idle", "tardiness", "cost", "downtime"),
    *("training", "wishes", "balance", "backlog", "changes"),
)
MAKESPAN, COMPLETION, IDLE, TARDINESS, COST, DOWNTIME, TRAINING, WISHES, BALANCE, BACKLOG, CHANGES = numbered(11)
MUSTS, FROZEN, PMS = numbered(11, 14)  # counts of what is left out
URGENCY, LOAD, SCARCE, SQUARES, VALUE, GUIDE = numbered(14, 20)
TOTALS = 20


# `tail` is the least work that must follow a job, and `rest` the part of it in the job's own order.
JOB = record(
    "order kind at release latest pinned ways0 ways1 preds0 preds1 succs0 succs1 tail rest shortest "
    "published people0 people1",
    "worth",
)
UNPUBLISHED = whole(-2)  # for `published`; NONE there means that the published plan left the job out
# `missed` is the total that counts the order while it is left out. Alternatives of a wish are each other's `rivals`.
ORDER = record("kind jobs0 jobs1 due missed possible rivals0 rivals1", "weight backlog labour")
# One way to do a job: a mode, on one joint calendar, with or without trainees.
WAY_ROW = record("duration calendar splits shifts needs0 needs1 slots trainees")
# Needs that compete for the same resources lie together; `closes` marks the last of them.
NEED = record("count options0 options1 closes")
# Option r, for each resource r, is that resource in no skill. An `unsure` level depends on what was worked before.
OPTION = record("resource skill trainee unsure", "low high")
RESOURCE = record(
    "shift calendar presence line away0 away1 unsure", "rate idle_weight learning forgetting scarcity dearness"
)
SPAN = record("start end worked day_end next_day")  # `worked` counts the calendar's minutes before the span
RANGE = record("start end")
FACTS = record("people horizon has_shifts has_leaves has_unsure entries", "usual_duration")


class Site(NamedTuple):
    """The problem. Calendar c is spans[calendars[c] : calendars[c + 1]]; calendar 0 is always on."""

    jobs: Array
    orders: Array
    ways: Array
    needs: Array
    options: Array
    resources: Array
    links: Array  # predecessors, successors, orders' jobs and published people
    spans: Array
    calendars: Array
    away: Array
    levels: Array
    facts: Array


ENTRY = record("start end job option")
# The first two are the resource's state. The rest is scratch for the job being placed.
DESK = record("count worked cursor free_from free_at seats seat hinted", "price key")
PROGRESS = record("placed end")
# How a pending job is to be placed. `model` is the row of genes whose resources it prefers, by `loyalty`.
TODO = record("pending queued logged not_before way model exact shunned", "key loyalty")
# How jobs choose, for the length of one move. Each weight is in minutes of waiting per minute of work.
MOOD = record(
    "queued touched dropped strict rule whole finish_by use_due clock",
    "haste cost downtime scarcity load training idle fit noise blur",
)


class Board(NamedTuple):
    """A plan under change. Resource r's timeline is lines[resources[r].line :][: desks[r].count]."""

    genes: Array
    totals: Array
    lines: Array
    desks: Array
    orders: Array
    todo: Array
    queue: Array
    wanted: Array  # how each job is to be placed when a whole plan is built
    stack: Array
    drops: Array
    touched: Array
    picks: Array  # rows: the crew being tried, the best so far, and scratch
    levels: Array  # scratch: per skill a level, and since when
    mood: Array
    random: Array


# What a walk minimises: weights on the totals, steeper past their caps. Maximised totals have a negative `sign`.
AIM = record("watched", "sign weight cap steepness guide")
# `chance` is the share of worse plans to accept; the temperatures follow it. With `flat`, how much worse is ignored.
HEAT = record("ranks_backlog packing flat found", "chance temperature backlog_temperature")


class Course(NamedTuple):
    """A walk's aim and heat, and the plans it passed that no other of them dominates."""

    aim: Array
    heat: Array
    found_genes: Array
    found_totals: Array
