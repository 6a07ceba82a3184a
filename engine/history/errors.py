"""What can go wrong with the history."""

from ..errors import RackrateError, UsageError


class StoreError(RackrateError):
    """The history file cannot be used: it is busy, full, damaged, or from a newer Rackrate."""


class NotFound(UsageError):
    """There is no such property, run, decision or override."""


class Conflict(UsageError):
    """Somebody else got there first. Nothing was changed."""
