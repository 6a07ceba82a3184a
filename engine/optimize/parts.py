"""Parts of a problem that share no resource, cross effect or link, and so can be solved one by one."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from .arrays import Floats, Ints, Mask, sum_by
from .problem import Problem


@dataclass(frozen=True, eq=False)
class Parts:
    count: int
    of_product: Ints
    of_resource: Ints

    @classmethod
    def of(cls, problem: Problem) -> Self:
        products, (resources, footprints) = np.arange(problem.size), problem.usage.shape
        resource, footprint = problem.size, problem.size + resources  # where each kind of node starts
        rate = footprint + footprints
        rows, columns = problem.usage.nonzero()
        source = np.flatnonzero(problem.upgrade_to >= 0)
        pairs = [
            (products, footprint + problem.footprint),
            (resource + rows, footprint + columns),
            (resource + source, resource + problem.upgrade_to[source]),
            problem.response.nonzero(),
        ]
        if (links := problem.links) is not None:
            pairs += [(products, rate + links.group), (rate + links.lower, rate + links.upper)]
        ends = tuple(np.concatenate(side) for side in zip(*pairs, strict=True))
        nodes = rate + problem.size
        labels = connected_components(sp.coo_array((np.ones(len(ends[0])), ends), (nodes, nodes)), directed=False)[1]
        names, labels = np.unique(labels[:footprint], return_inverse=True)
        return cls(len(names), labels[:resource], labels[resource:])

    def totals(self, by_product: Floats | Mask, by_resource: Floats | None = None) -> Floats:
        totals = sum_by(self.of_product, by_product, self.count)
        return totals if by_resource is None else totals + sum_by(self.of_resource, by_resource, self.count)

    def members(self, parts: Mask) -> tuple[Mask, Mask]:
        """The products and the resources of the chosen parts."""
        return parts[self.of_product], parts[self.of_resource]
