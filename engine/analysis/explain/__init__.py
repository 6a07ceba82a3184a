"""Why a rate is what it is, why it changed, and what its bounds cost."""
