"""What a pending row does to its status and its limits, in words."""

import math
from typing import Any

from engine.kinds import Kind

from ..widgets import text

BECOMES = {"open": "opens", "limited": "now limited", "closed": "closes"}
LIMITS = {"limit": "limit", "booking_limit": "limit", "protected": "protect"}  # and their short names
OTHER_REASONS = {"dropped": "Left the forecast", "capacity": "Avoids oversale", "linked": "Linked by a rule"}


def _moved_limits(row: Any) -> dict[str, str]:
    pairs = {name: (getattr(row, f"previous_{name}"), getattr(row, name)) for name in LIMITS}
    return {
        name: f"{f'{old:,.1f} → ' if math.isfinite(old) else ''}{new:,.1f}"
        for name, (old, new) in pairs.items()
        if math.isfinite(new) and not abs(new - old) < 0.05
    }


def main_change(row: Any) -> str:
    """Short enough for a column."""
    if row.reason in OTHER_REASONS:
        return OTHER_REASONS[row.reason]
    if row.reason == "status":
        return text.sentence(BECOMES[row.status])
    limits = [f"{LIMITS[name]} {move}" for name, move in _moved_limits(row).items() if row.status != "closed"]
    return text.sentence(next(iter(limits), row.status))


def all_changes(row: Any, kind: Kind) -> str:
    if row.reason == "dropped":
        return "Closes: left the forecast"
    parts = [BECOMES[row.status] if row.reason == "status" else row.status]
    parts += [f"{name.replace('_', ' ')} {move}" for name, move in _moved_limits(row).items()]
    parts += ["avoids overselling"] * (row.reason == "capacity")
    parts += [f"linked {kind.words.rate}"] * (row.reason == "linked")
    return text.sentence(", ".join(parts[1:] if parts[0] == "open" and parts[1:] else parts))
