"""First plans: by dispatch rules, or from an earlier plan."""

import numpy as np

from planner.compiled import Array
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.moves import LOYAL
from planner.schedule.search.kernels.rebuild import TIER
from planner.schedule.search.setting import Aim, Found, Setting
from planner.schedule.search.walker import Walker


def tiers(setting: Setting) -> Array:
    """What ranks higher goes first: whatever a pin waits for and time off, then PMs, then orders, then wishes."""
    jobs = setting.site.jobs
    missed = setting.site.orders["missed"][jobs["order"]]
    return TIER * np.where(missed < 0, jobs["kind"] == layout.WISH, np.where(missed == layout.PMS, -1, -2))


def rule_keys(setting: Setting, rule: str, random: np.random.Generator, wildness: float) -> Array:
    """Lower goes first. `wildness` from 0 to 1 blurs the rule."""
    jobs, orders, usual = setting.site.jobs, setting.site.orders, setting.site.facts[0]["usual_duration"]
    luck = np.exp(wildness * random.normal(size=len(orders)))[jobs["order"]]
    order = orders[jobs["order"]]
    due = np.minimum(order["due"], jobs["latest"]).clip(max=1 << 28).astype(float)
    burden = (order["labour"] + 1e-3) / (order["weight"] + 1e-6)
    match rule:
        case "tail":
            keys = -(jobs["tail"] + jobs["shortest"]) * np.exp(0.2 * wildness * random.normal(size=len(jobs)))
        case "due":
            keys = due - jobs["tail"] + usual * 8 * np.log(luck)
        case "priority":
            keys = -1e8 * np.log2(order["weight"] + 1e-6) / 40 + due / 1e3 * luck
        case "worth":
            keys = burden * luck
        case _:  # cheap and urgent work first, but not long before it is due
            patience = np.exp(random.uniform(np.log(0.05), np.log(3))) * max(
                usual, np.ptp(due[order["due"] < layout.NEVER]) if (order["due"] < layout.NEVER).any() else 1
            )
            keys = np.log(burden * luck) + (due - due.min()).clip(max=50 * patience) / patience
    return np.where(order["missed"] < 0, keys, due - jobs["release"]) + tiers(setting)


def rules_for(setting: Setting, aim: Aim) -> list[str]:
    weights = dict(zip(setting.goals, aim.weights, strict=True))
    if setting.site.facts[0]["horizon"] < 0 and not {"tardiness", "completion", "idle"} & set(weights):
        return ["tail"]
    return ["tail", "worth"] if "makespan" in weights else ["urgency", "worth", "due", "priority", "urgency"]


def dispatched(walker: Walker, aim: Aim, attempt: int, random: np.random.Generator) -> Found:
    """Attempt 0, 1, ... go through the rules that suit the aim: at first as they are, then blurred."""
    setting, rules = walker.setting, rules_for(walker.setting, aim)
    walker.steer(aim)
    rows = walker.course.aim
    wildness = 0.0 if attempt < len(rules) else random.uniform(0, 0.4)

    def keenness(total: int, most: float) -> float:
        weight = rows["weight"][total]
        if aim.sole is not None and setting.columns[aim.sole] != total:
            return 0.0
        if aim.sole is not None and attempt % 3 == 0:
            return 1e6
        return float(np.exp(random.uniform(np.log(0.05), np.log(most)))) if weight and attempt else 0.0

    cost = keenness(layout.COST, 100)
    walker.set_mood(
        haste=0.0 if cost == 1e6 else 1.0,
        cost=cost,
        downtime=keenness(layout.DOWNTIME, 100),
        training=keenness(layout.TRAINING, 30) or -0.01,
        load=keenness(layout.BALANCE, 10) / setting.site.facts[0]["usual_duration"],
        scarcity=random.uniform(0, 3) if attempt else 0.0,
        fit=random.uniform(0, 3) if attempt else 1.0,
        noise=wildness,
    )
    wanted = walker.wanted()
    wanted["key"] = rule_keys(setting, rules[attempt % len(rules)], random, wildness)
    if rows["weight"][layout.WISHES] and (not attempt or random.random() < 0.5):
        wishes = setting.site.jobs["kind"] == layout.WISH
        wanted["key"][wishes] = -TIER / 2 - setting.site.jobs["worth"][wishes]
    else:
        wanted["key"] -= setting.site.jobs["worth"]
    return walker.build(wanted)


def repaired(walker: Walker, aim: Aim, model: Array, in_place: bool = True) -> Found:
    """As much of an earlier plan as still holds, where it was, and the rest where there is room."""
    setting = walker.setting
    at = setting.site.jobs["at"]
    starts, ways = model[at + layout.START], model[at + layout.VARIANT]
    walker.steer(aim)
    walker.set_mood()
    wanted, known = walker.wanted(), ways >= 0
    wanted["key"] = rule_keys(setting, rules_for(setting, aim)[0], np.random.default_rng(0), 0.0)
    wanted["key"][known] = starts[known] + (-3 * TIER if in_place else tiers(setting)[known])
    wanted["exact"], wanted["not_before"][known] = known, starts[known]
    wanted["model"], wanted["loyalty"] = layout.MODEL, LOYAL * known
    wanted["way"] = ways
    return walker.build(wanted, model)
