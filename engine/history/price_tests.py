"""Turning a hotel's price tests on and off, and seeing which nights they touch."""

import pandas as pd

from ..forecasting.elasticity.on_sale import CELL, under_test
from ..roles import Actor, Role, require
from ..tables import with_settings
from . import properties, runs
from .review.on_sale import planned
from .review.published import card_of
from .runs import RunInfo
from .store.database import transaction
from .uploads import run_edit


def set_price_tests(actor: Actor, name: str, on: bool, pct: float | None = None) -> RunInfo:
    """Save the choice and run again, so that the card to export has it at once. `pct` is the largest step."""
    require(actor, Role.APPROVER, "turn price tests on or off")
    version = properties.property_info(name).version
    saved = properties.load_property(name, version)
    edited = with_settings(saved, price_tests=on, price_test_pct=pct or saved.settings.price_test_pct)
    return run_edit(actor, name, edited, version, f"Turned price tests {'on' if on else 'off'}")


def rates_under_test(run: int) -> pd.DataFrame:
    """The cells whose `tested_rate`, which guests are asked, is not their approved `rate`, as `run` left the card."""
    with transaction() as db:
        info = runs.numbered(db, run)
        approved, nights = card_of(db, info).nights, planned(db, info)
    tested = approved["rate"] if nights is None else under_test(approved, nights)["rate"]
    return approved[[*CELL, "rate"]].assign(tested_rate=tested)[tested != approved["rate"]]
