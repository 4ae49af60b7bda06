"""The kernels' own tuning. Chances are from 0 to 1; times are in usual durations of a job."""

from typing import NamedTuple


class DestroyParams(NamedTuple):
    """How much a move removes, and how far it reaches."""

    keep_order: float = 0.3  # the chance that removed jobs return in the order of their starts, and not by a drawn rule
    start_noise: float = 2.0  # on the key of that rule
    due_noise: float = 4.0  # on the key of the rule "earliest due date first"
    ranked_first: float = 0.8  # the chance that PMs and pinned work return before other orders
    seek_changed: float = 0.7  # with the goal `changes`: the chance that a move begins at a changed job
    most_revived: int = 4  # left-out orders that try again in a move that may leave others out

    hopeless: float = 6.0  # temperatures: a move that adds more than this is given up half-way

    most_strings: int = 3  # resources that one move takes a string of jobs from
    longest_string: int = 3
    other_mode: float = 0.2  # the chance that a string is on a resource of another of the job's modes
    force_mode: float = 0.3  # the chance that the move's own job is made to take a mode at random
    shun_resource: float = 0.2  # or to give up one of its resources

    clear_spare: float = 0.3  # the chance that room is cleared on one more resource than is needed
    most_compared: int = 3  # resources, of which the easiest to clear is
    most_cleared: int = 8  # jobs, on one resource
    from_later_step: float = 0.3  # the chance that room is made from a later step of an order on
    aim_at_due: float = 0.5  # the chance that a late order gets room before its due date
    ignore_own_preds: float = 0.3  # the chance that room is made before the order's earlier steps, which then move too
    stay_near: float = 0.4  # the chance that the room is close to where the order is
    reseat: float = 0.2  # the chance that a displaced job gets room at the same time, with other people
    pass_on: float = 0.8  # the chance that displaced work with no time to lose displaces what follows it

    farthest_resequence: float = 20.0  # that a job moves when the period around it is planned again
    resequence_to_end: float = 0.6  # the chance that the period runs to the plan's end, in a small plan
    small_plan: int = 400  # jobs
    resequence_same_crews: float = 0.3  # the chance that the other jobs keep their modes and crews
    resequence_like_crews: float = 0.6  # else, that they prefer them

    longest_postponement: float = 30.0
    postpone_to_neighbour: float = 0.8  # the chance that a postponed job is set against another job of a candidate
    postpone_with_room: float = 0.3
    most_closed_up: int = 8  # of a person's first jobs

    most_joining: int = 3  # orders that one move brings into a stop
    largest_moved_stop: int = 12  # orders
    trim_stop: float = 0.7  # the chance that only the first or the last orders of a stop are moved
    stop_before_due: float = 0.7  # the chance that a stop after the order's due date is passed over
    most_spare_users: int = 3

    usable_gap: float = 60.0  # minutes: half of such a gap is likely to be used
    most_looks: int = 12  # starts at which a job fits, of which it takes the best


class JustificationParams(NamedTuple):
    """The most that one round of forward-backward improvement varies. Each round draws less than this."""

    tight_fit: float = 3.0  # these three are insertion weights
    tie_noise: float = 2.0
    keep_crew: float = 0.002
    fewest_shaken: float = 0.5  # about how many jobs have their key moved
    more_shaken: float = 4.0
    reach: float = 8.0  # of such a move


class ActivityListParams(NamedTuple):
    """The moves on an activity list."""

    vary_sequence: float = 0.88  # the chance that a step moves a job
    vary_arrival: float = 0.2  # that it moves the time at which someone comes in; some steps do both
    whole_order: float = 0.3  # the chance that the job's order moves with it
    swap: float = 0.3
    far: float = 0.6  # the chance that it may go anywhere
    near: int = 8  # else, the most places that it moves
    open_crew: float = 0.2  # the chance that its crew then come in at the start
    farthest_arrival: float = 6.0
    arrive_first: float = 0.15  # the chance that an arrival goes back to the start


LISTING = ActivityListParams()
JUSTIFYING = JustificationParams()
