"""Bookings made at Rackrate's rates, restated at the hotel's usual ones.

Otherwise its own moves would come back as the market's: a cut would lower next year's reference rate and raise its
demand, and be made again from there.
"""

import numpy as np
import pandas as pd

from ..books import Books
from .line import share
from .on_sale import OnSale

RATE_SCATTER = 0.5
PADDING_STAYS = 10


def restated(books: Books, sale: OnSale, base: np.ndarray, scale: np.ndarray, elasticity: np.ndarray) -> pd.DataFrame:
    """For the books' rows that were sold from a published card: the `usual` rate, and the `weight`, which is how many
    would have booked at that rate for each one that did.

    By segment: `base` is the one whose rate it follows or -1, and `scale` is its rate as a multiple of that one's.
    """
    rows = books.rows.assign(base=base[books.rows["segment"]])
    rows = rows[(rows["base"] >= 0) & (rows["rate"] > 0) & (rows["day"] - rows["lead"] >= sale.since.min(initial=0))]
    asked = sale.over_stays(rows).dropna()
    rows = rows.loc[asked.index]
    segment, card = rows["segment"].to_numpy(), asked["rate"] * (1 + asked["step"])

    # Extras, taxes, or a card that was never loaded, put what guests pay at a distance from the card.
    over = np.log(rows["rate"] / (card * scale[segment])).clip(-RATE_SCATTER, RATE_SCATTER)
    month = over.groupby([segment, (rows["day"] - rows["lead"] + books.as_of.toordinal()) // 28])
    level = card / asked["usual"] * np.exp(month.transform("sum") / (month.transform("size") + PADDING_STAYS))
    weight = 1 / share(elasticity[segment], level.to_numpy())
    return pd.DataFrame({"usual": asked["usual"] * scale[segment], "weight": weight})
