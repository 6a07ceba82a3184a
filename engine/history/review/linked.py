"""The rate rules between a run's products, kept with the run so that a review does not break them unawares."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...optimize.links import Links
from ..store.frames import Packed, encode

TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Linkage:
    """Products of one `group` share a rate, and rate[upper] >= ratio * rate[lower] + gap between groups."""

    ties: pd.DataFrame  # group, scale: a row for each product
    order: pd.DataFrame  # lower, upper, ratio, gap

    @staticmethod
    def of(links: Links | None, size: int) -> "Linkage":
        links = links or Links.none(size)
        order = {"lower": links.lower, "upper": links.upper, "ratio": links.ratio, "gap": links.gap}
        return Linkage(pd.DataFrame({"group": links.group, "scale": links.scale}), pd.DataFrame(order))

    @staticmethod
    def unpack(results: Packed, size: int) -> "Linkage":
        return (
            Linkage(results.frame("ties"), results.frame("order"))
            if "ties" in results.blobs
            else Linkage.of(None, size)
        )

    def blobs(self) -> dict[str, bytes]:
        return {"ties": encode(self.ties), "order": encode(self.order)} if self.binds else {}

    @property
    def binds(self) -> bool:
        return len(self.order) > 0 or bool(self.ties["group"].duplicated().any())

    def tied_to(self, products: np.ndarray) -> np.ndarray:
        """These products, and all that share a rate with one of them."""
        group = self.ties["group"].to_numpy()
        return np.isin(group, group[products])

    def broken(self, prices: np.ndarray) -> np.ndarray:
        """The products on either side of a rule that `prices` break. NaN is not on sale, and breaks nothing."""
        group, rates = self.ties["group"].to_numpy(), prices / self.ties["scale"].to_numpy()
        least, most = np.full((2, group.max() + 1), np.nan)
        np.fmin.at(least, group, rates)
        np.fmax.at(most, group, rates)
        lower, upper, ratio, gap = (self.order[name].to_numpy() for name in ("lower", "upper", "ratio", "gap"))
        crossed = ratio * most[lower] + gap > least[upper] * (1 + TOLERANCE)
        broken = most > least * (1 + TOLERANCE)
        broken[lower[crossed]] = broken[upper[crossed]] = True
        return broken[group]
