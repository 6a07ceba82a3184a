"""Who may do what. Every function that changes the history takes an `Actor` and calls `require` itself."""

import getpass
from dataclasses import dataclass
from enum import IntEnum

from .errors import RackrateError


class Role(IntEnum):
    """Each role may do all that the ones before it may."""

    VIEWER = 1  # look, and try what-ifs
    ANALYST = 2  # save inputs, and run
    APPROVER = 3  # decide what is published

    def __str__(self) -> str:
        return self.name.lower()


class PermissionDenied(RackrateError):
    """The actor's role does not allow the action."""


@dataclass(frozen=True)
class Actor:
    name: str
    role: Role

    def may(self, role: Role) -> bool:
        return self.role >= role


def local_actor() -> Actor:
    """Whoever is at this machine. They can read and write the history file, so no role would hold them back."""
    try:
        name = getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        name = "local"
    return Actor(name, Role.APPROVER)


def require(actor: Actor, role: Role, action: str) -> None:
    """Refuse `action`, worded as "approve rates", to anyone below `role`."""
    if not actor.may(role):
        raise PermissionDenied(
            f"It takes the {role} role to {action}, and {actor.name} has the {actor.role} role. "
            "Ask whoever keeps the allow-list."
        )
