"""Quoting a group: what its rooms displace, and the rate to ask."""

from .quotes import DoesNotFit, Group, Quote, nearby_dates, quote_group, usual_cost

__all__ = ["DoesNotFit", "Group", "Quote", "nearby_dates", "quote_group", "usual_cost"]
