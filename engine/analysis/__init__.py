"""Questions about a plan: performance, explanations, comparisons, group quotes and risk.

These are the names that pages use, besides those in `engine`. Importing them imports the solver.
"""

from ..plans.comparison import Comparison, changed_assumptions, compare, find_product, margin_at_saved_rates
from ..plans.costs import rationing_worth, rule_cost
from ..plans.lease_terms import expiration_profile, terms_to_offer
from ..plans.planning import make_preview
from ..plans.preview import Preview
from ..plans.uplift import Uplift, like_for_like
from .brief import Morning, morning, occasions, urgent_notes
from .daily.changes import NIGHT_CAUSES, night_changes
from .daily.curves import NightCurve
from .daily.explanation import explain_night
from .daily.nights import night_row, public_rate
from .daily.reasons import night_reasons
from .explain.curves import Curve
from .explain.guardrails import MOST_SOLVED
from .explain.mixed_inputs import CAUSES
from .explain.parts import Explanation, to_cents
from .groups import DoesNotFit, Quote, usual_cost
from .performance import (
    Performance,
    horizon,
    inventory_by_day,
    measure_performance,
    needing_attention,
    resources_on,
    trend_by_day,
    with_occupancy,
)
from .performance_rates import (
    Selection,
    categories_by_price,
    choices,
    rates_by_day,
    rates_by_day_and_length,
    selected,
    start_dates,
)
from .price_tests import Findings, Prospects, findings, prospects
from .progress import Progress
from .rate_grid import rate_grid
from .simulate.policies import CONTROLLED, FIRST_COME, PLAN
from .simulate.risk import AS_FORECAST, Simulation, with_leads

__all__ = [
    "AS_FORECAST",
    "CAUSES",
    "CONTROLLED",
    "FIRST_COME",
    "MOST_SOLVED",
    "NIGHT_CAUSES",
    "PLAN",
    "Comparison",
    "Curve",
    "DoesNotFit",
    "Explanation",
    "Findings",
    "Morning",
    "NightCurve",
    "Performance",
    "Preview",
    "Progress",
    "Prospects",
    "Quote",
    "Selection",
    "Simulation",
    "Uplift",
    "categories_by_price",
    "changed_assumptions",
    "choices",
    "compare",
    "expiration_profile",
    "explain_night",
    "find_product",
    "findings",
    "horizon",
    "inventory_by_day",
    "like_for_like",
    "make_preview",
    "margin_at_saved_rates",
    "measure_performance",
    "morning",
    "needing_attention",
    "night_changes",
    "night_reasons",
    "night_row",
    "occasions",
    "prospects",
    "public_rate",
    "rate_grid",
    "rates_by_day",
    "rates_by_day_and_length",
    "rationing_worth",
    "resources_on",
    "rule_cost",
    "selected",
    "start_dates",
    "terms_to_offer",
    "to_cents",
    "trend_by_day",
    "urgent_notes",
    "usual_cost",
    "with_leads",
    "with_occupancy",
]
