"""What the rate rules cost, and what rationing is worth, from the plans' summaries."""

from dataclasses import dataclass

from .plan import Summary

LEAST_AMOUNT = 0.005  # anything smaller is shown as 0.00, and counts as nothing


@dataclass(frozen=True)
class RuleCost:
    """The margin given up to rate rules and rounding."""

    amount: float  # negative where the rules take rates past their usual bounds
    share: float | None  # of the margin without rules, if that is positive
    proven: bool  # both margins are proven optimal
    recoverable: float | None  # the most that better rates within the rules could win back, if less than `amount`


def rule_cost(summary: Summary) -> RuleCost:
    free = summary.unrestricted_margin
    amount = free - summary.margin if abs(free - summary.margin) >= LEAST_AMOUNT else 0.0
    partly_unavoidable = amount > 0 and free - summary.upper_bound >= LEAST_AMOUNT
    return RuleCost(
        amount=amount,
        share=abs(amount) / free if free > 0 else None,
        proven=summary.status == summary.unrestricted_status == "optimal",
        recoverable=summary.upper_bound - summary.margin if partly_unavoidable else None,
    )


def rationing_worth(rationed: Summary, priced: Summary) -> float:
    """The margin over pricing alone. It is measured before rules and rounding, whose noise can be larger."""
    worth = rationed.unrestricted_margin - priced.unrestricted_margin
    return worth if worth > 1e-6 * abs(rationed.unrestricted_margin) else 0.0
