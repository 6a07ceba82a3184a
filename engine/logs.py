"""`--verbose`: the engine's own log on standard error. Other libraries stay quiet."""

import logging

# The installed command imports the engine under `rackrate`, and the dashboard's pages import it as `engine`.
PACKAGES = ("rackrate", "engine")


def is_verbose() -> bool:
    return logging.getLogger(PACKAGES[0]).level == logging.DEBUG


def set_verbose(verbose: bool) -> None:
    """Call this in each process."""
    if verbose == is_verbose():
        return
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s", "%H:%M:%S"))
    for logger in map(logging.getLogger, PACKAGES):
        logger.setLevel(logging.DEBUG if verbose else logging.NOTSET)
        logger.handlers = [handler] if verbose else []
        logger.propagate = not verbose  # a Dask worker has a handler of its own
