"""Leaving out of a model the rooms that cannot run short, and the differences between rooms that cannot matter."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Mask, any_by, renumber, sum_by
from ..problem import Problem, upgraded


def contested(problem: Problem, demand: Floats) -> tuple[Mask, Mask]:
    """The products and resources that this much demand could leave short. All the others can be left out of a model."""
    source = np.flatnonzero(problem.upgrade_to >= 0)
    short = asked_of(problem, problem.load(demand), problem.capacity) > problem.capacity
    while (relieved := short[source] & ~short[problem.upgrade_to[source]]).any():
        short[source[relieved]] = False
    return (demand > 0) & (problem.hurdles(1.0 * short) > 0), short


def asked_of(problem: Problem, load: Floats, capacity: Floats) -> Floats:
    """Each resource's own load, and what is passed up to it."""
    source = problem.upgrade_to >= 0
    return load + sum_by(problem.upgrade_to[source], upgraded(load, capacity, problem.upgrade_to)[source], len(load))


@dataclass(frozen=True, eq=False)
class Pools:
    """A smaller problem that allows the same sales, as long as they stay within a given demand.

    A room type whose own guests always fit is only more rooms for the one type that upgrades to it, so the two are one
    pool with one bid price. A resort's seven types make about two pools on a full night.
    """

    problem: Problem  # of the contested products, with a resource for each pool
    products: Mask
    members: sp.csr_array  # pools x the whole problem's resources

    @classmethod
    def of(cls, problem: Problem, demand: Floats, products: Mask | None = None) -> Self:
        """`products` narrows the contested ones."""
        competing, short = contested(problem, demand)
        products = competing if products is None else competing & products
        part = problem.part(products, short)
        pool, upgrade_to = _pools(part.capacity - problem.load(demand)[short], part.upgrade_to)
        joining = sp.csr_array((np.ones(len(pool)), (pool, np.arange(len(pool)))), shape=(len(upgrade_to), len(pool)))
        usage = sp.csc_array(joining @ part.usage)
        first, footprint = _distinct_columns(usage)
        part = replace(
            part,
            footprint=footprint[part.footprint],
            usage=usage[:, first],
            capacity=joining @ part.capacity,
            upgrade_to=upgrade_to,
        )
        return cls(part, products, joining @ sp.eye_array(len(short), format="csr")[short])

    def mean(self, by_resource: Floats) -> Floats:
        return self.members @ by_resource / self.members.sum(axis=1)


def _pools(spare: Floats, upgrade_to: Ints) -> tuple[Ints, Ints]:
    """Each resource's pool, and the pool that each pool upgrades to. Pools grow from the top of a chain down."""
    count, source = len(spare), upgrade_to >= 0
    only_source = source & (np.bincount(upgrade_to[source], minlength=count)[upgrade_to] == 1)
    top, spare, level = np.arange(count), spare.copy(), ~source
    while (level := source & level[upgrade_to]).any():
        joins = level & only_source & (spare[upgrade_to] >= 0)
        top[joins] = top[upgrade_to[joins]]
        spare[joins] += spare[upgrade_to[joins]]
    is_top = any_by(top, np.ones(count, bool), count)
    pool = renumber(is_top)[top]
    return pool, np.where(source, pool[upgrade_to], -1)[is_top]


def _distinct_columns(matrix: sp.csc_array) -> tuple[Ints, Ints]:
    """The first of each set of equal columns, and each column's set. Columns are told apart by a random projection."""
    marks = np.random.default_rng(0).random(matrix.shape[0]) @ matrix.sorted_indices()
    _, first, inverse = np.unique(marks, return_index=True, return_inverse=True)
    return first, inverse
