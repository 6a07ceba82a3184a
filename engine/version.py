"""Which Rackrate this is. pyproject.toml reads `VERSION`."""

import hashlib
from functools import cache
from pathlib import Path

VERSION = "0.1.0"


@cache  # a process that was started before an upgrade still runs the old code
def code_version() -> str:
    """The version with a digest of the engine's source, since two checkouts of one version can differ."""
    root, digest = Path(__file__).parent, hashlib.sha256()
    for name in sorted(file.relative_to(root).as_posix() for file in root.rglob("*.py")):
        digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:10]}"
