"""A progress bar for the engine's slower functions."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from engine.analysis import Progress


@contextmanager
def progress_bar(doing: str) -> Iterator[Progress]:
    """The bar appears at the first report, so a remembered result shows none."""
    place = st.empty()
    try:
        yield lambda share: place.progress(min(share, 1.0), text=doing)
    finally:
        place.empty()
