"""First plans: by a dispatch rule, or from an earlier plan."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Array
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.lifting import LOYAL
from planner.schedule.search.kernels.rebuild import TIER
from planner.schedule.search.setting import Aim, Found, Setting
from planner.schedule.search.walker import Walker

MOST_TRIED_ALONE = 400_000  # orders times the jobs of the problem


class Recipe(NamedTuple):
    """A dispatch rule's dials, each from 0 to 1. The defaults are the first rule tried."""

    rule: float = 0.0  # which of the rules that suit the aim
    efficiency: float = 0.7  # of the hours that the rough cut counts on
    blur: float = 0.3  # of the rough cut; also the share of orders to leave out, where backlog is traded
    length: float = 0.5  # how much long work goes first
    weight: float = 0.5  # how much important work does
    scarcity: float = 0.55
    haste: float = 0.5
    keenness: float = 1.0  # on cost, downtime, training and balance, where they are goals
    fit: float = 0.3
    wildness: float = 0.0

    def varied(self, random: np.random.Generator) -> "Recipe":
        steps = random.normal(size=len(self)) * 0.2 * (random.random(len(self)) < 0.4)
        return Recipe(*np.clip(np.array(self) + steps, 0, 1))


def _between(dial: float, low: float, high: float) -> float:
    return float(low * (high / low) ** dial)


def tiers(setting: Setting) -> Array:
    """What ranks higher goes first: time off and orders with a pin, then PMs, then other orders, then wishes."""
    jobs = setting.site.jobs
    missed = setting.site.orders["missed"][jobs["order"]]
    return TIER * np.where(missed < 0, jobs["kind"] == layout.WISH, np.where(missed == layout.PMS, -1, -2))


def _rules(setting: Setting, aim: Aim, packing: bool) -> list[str]:
    goals = setting.goals if aim.sole is None else [setting.goals[aim.sole]]
    is_dated = bool({"tardiness", "completion"} & set(setting.goals))
    if packing or "backlog" in goals:
        return ["pack"]
    if "makespan" in goals:
        return ["tail", "rough"] if is_dated and aim.sole is None else ["tail"]
    return ["rough", "rough", "due", "worth"] if is_dated else ["tail", "due"]


def _keys(setting: Setting, rule: str, recipe: Recipe, random: np.random.Generator) -> Array:
    """Lower goes first."""
    jobs, orders, usual = setting.site.jobs, setting.site.orders, setting.site.facts[0]["usual_duration"]
    own, chain = jobs["order"], jobs["tail"] + jobs["shortest"]
    due = np.minimum(orders["due"][own], jobs["latest"]).clip(max=1 << 28).astype(float)
    worth, labour = np.log2(orders["weight"] + 1e-6)[own], np.log2(orders["labour"] + 1e-3)[own]
    luck = recipe.wildness**3 * random.normal(size=len(orders))[own]
    outlook = setting.outlook(rule == "pack", recipe.efficiency, recipe.blur) if rule in ("pack", "rough") else None
    if rule == "tail":
        keys = -(jobs["tail"] + 2 * recipe.length * jobs["shortest"]) * (
            1 + 0.2 * recipe.wildness**3 * random.normal(size=len(own))
        )
    elif rule == "pack":
        longest = np.zeros(len(orders))
        np.maximum.at(longest, own, jobs["shortest"])
        bulk = recipe.rule * labour + (1 - recipe.rule) * np.log2(longest + 1)[own]
        keys = luck - 2 * recipe.length * bulk - 2 * recipe.weight * np.minimum(worth, 1)
        keys += 0 if outlook is None else (outlook[1][own] > 0.5) * (100 - 10 * worth)
    elif rule == "worth":
        keys = labour - 2 * recipe.weight * worth + luck
    else:
        keys = due if outlook is None else outlook[0][own]
        keys = keys - 6 * recipe.length * np.minimum(chain, 6 * usual) + usual * (4 * luck - 4 * recipe.weight * worth)
    first = np.where(orders["missed"][own] < 0, keys, due - jobs["release"])
    return first + tiers(setting) - jobs["worth"]


def dispatched(walker: Walker, aim: Aim, recipe: Recipe, random: np.random.Generator, packing: bool = False) -> Found:
    setting, rules = walker.setting, _rules(walker.setting, aim, packing)
    walker.steer(aim)

    def keenness(total: int, most: float) -> float:
        if (
            not walker.course.aim["weight"][total]
            or packing
            or (aim.sole is not None and setting.columns[aim.sole] != total)
        ):
            return 0.0
        return 1e6 if aim.sole is not None and recipe.keenness > 0.9 else _between(recipe.keenness, 0.02, most)

    is_dated = "tardiness" in setting.goals and not packing
    walker.set_mood(
        haste=0.0 if keenness(layout.COST, 1) == 1e6 else _between(recipe.haste, 0.05, 1) if is_dated else 1.0,
        use_due=is_dated,
        finish_by=layout.NEVER if is_dated else 0,
        cost=keenness(layout.COST, 300),
        downtime=keenness(layout.DOWNTIME, 100),
        training=keenness(layout.TRAINING, 30) or -0.01,
        load=keenness(layout.BALANCE, 10) / setting.site.facts[0]["usual_duration"],
        scarcity=_between(recipe.scarcity, 1, 400) if packing else _between(recipe.scarcity, 1, 20) - 1,
        fit=3 * recipe.fit,
        noise=recipe.wildness,
    )
    wanted = walker.wanted()
    wanted["key"] = _keys(setting, rules[min(int(recipe.rule * len(rules)), len(rules) - 1)], recipe, random)
    if not setting.ranks_backlog and aim.sole != setting.goals.index("backlog"):
        orders = setting.site.orders
        worth = orders["weight"] * np.exp(0.2 * random.normal(size=len(orders)))
        is_spared = (worth < np.quantile(worth, recipe.blur)) & (orders["kind"] == layout.TASK) & (orders["missed"] < 0)
        wanted["pending"] = ~is_spared[setting.site.jobs["order"]]
    if keenness(layout.WISHES, 1) > 0.1:
        wanted["key"][setting.site.jobs["kind"] == layout.WISH] -= 1.5 * TIER
    return walker.build(wanted)


def give_up_hopeless(walker: Walker, found: Found) -> None:
    """Mark the left-out orders that do not fit even on an empty board, so that no time is spent on them.

    That is sure only of a plain chain of jobs, where ending each as early as possible is best.
    """
    site = walker.setting.site
    jobs, orders = site.jobs, site.orders
    is_plain = np.bincount(jobs["order"], jobs["preds1"] - jobs["preds0"] == 0) == 1
    is_plain[jobs["order"][(jobs["preds1"] - jobs["preds0"] > 1) | (jobs["succs1"] - jobs["succs0"] > 1)]] = False
    is_plain &= (orders["possible"] > 0) & (orders["kind"] <= layout.PM) & (not site.facts[0]["has_unsure"])
    missing = np.unique(jobs["order"][found.genes[jobs["at"] + layout.WAY] < 0])
    wanted = walker.wanted()
    walker.set_mood(training=0.0, fit=0.0)
    for order in missing[is_plain[missing]][: MOST_TRIED_ALONE // len(jobs)]:
        wanted["pending"] = jobs["order"] == order
        if (walker.build(wanted).genes[jobs["at"] + layout.WAY] < 0).all():
            orders["possible"][order] = 0


def repaired(walker: Walker, aim: Aim, model: Array, in_place: bool = True) -> Found:
    """As much of an earlier plan as still holds, where it was, and the rest where there is room.

    Unless `in_place`, whatever ranks higher is placed first, even if that moves the others.
    """
    setting = walker.setting
    at = setting.site.jobs["at"]
    starts, ways = model[at + layout.START], model[at + layout.WAY]
    walker.steer(aim)
    walker.set_mood()
    wanted, known = walker.wanted(), ways >= 0
    wanted["key"] = _keys(setting, "due", Recipe(), np.random.default_rng(0))
    wanted["key"][known] = starts[known] + (-3 * TIER if in_place else tiers(setting)[known] - TIER / 2)
    wanted["exact"], wanted["not_before"][known] = known, starts[known]
    wanted["model"], wanted["loyalty"], wanted["way"] = layout.MODEL, LOYAL * known, ways
    return walker.build(wanted, model)
