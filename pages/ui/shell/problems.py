"""The one place where errors become messages."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from engine.errors import InputError, RackrateError
from engine.wording import counted

from ..widgets import messages, tables, text
from . import navigation

LOG = logging.getLogger("rackrate")
UNEXPECTED = (
    "Something went wrong, and this could not be shown. Your saved data is safe. Try again; if it happens again, "
    "the details are in the window where Rackrate was started."
)


def show(error: Exception, mend: bool = False) -> None:
    """With `mend`, bad input comes with links to the pages where it can be put right."""
    if isinstance(error, InputError):
        st.error(f"The inputs have {counted(len(error.faults), 'problem')}.", icon=":material/error:")
        # Above the problems, because a long list of them would push the way out off the screen.
        if mend:
            with st.container(horizontal=True):
                navigation.link("data", "Mend the data")
                navigation.link("elasticities", "Mend the elasticities, bounds and rules")
        ws = st.session_state.get("workspace") if mend else None
        tables.faults([messages.plain_fault(fault, ws.info.kind) for fault in error.faults] if ws else error.faults)
    elif isinstance(error, RackrateError):
        st.error("  \n".join(text.md(line) for line in str(error).splitlines()), icon=":material/error:")
    else:
        LOG.error("A page failed.", exc_info=error)
        st.error(UNEXPECTED, icon=":material/error:")


@contextmanager
def explained(mend: bool = False) -> Iterator[None]:
    """Show an error from the block as a message, and carry on below it. `st.rerun` and `st.stop` pass through."""
    try:
        yield
    except Exception as error:
        show(error, mend)


def on_script_error(error: Exception) -> bool:
    """For errors in callbacks and fragments, which `main.py` cannot catch."""
    show(error)
    st.button("Back to the page")
    return True
