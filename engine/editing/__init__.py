"""Edits to a property's inputs, and what they do to its plan. Each edit returns a new, checked `Property`."""

from ..markets.competitors import market_by_night
from ..scope import Scope
from .capacity import FIGURES, capacity_grid, nights_in, set_capacity, with_capacity_grid, with_room_counts
from .defaults import default_terms, how_priced
from .events import events_on, with_event, with_events
from .exports import (
    Contents,
    contents_of,
    is_another_hotel,
    ready_for_reservations,
    rebased,
    with_export,
    without_books,
)
from .forecast import adjust_demand, covered_rows
from .grids import (
    in_order_of_price,
    not_inherited,
    renumbered,
    rooms_grid,
    segments_grid,
    with_cells,
    with_grid,
    with_inherited,
)
from .response import (
    OWN_TERMS,
    Typical,
    compare_nights,
    own_terms,
    products_of_row,
    set_by_ceiling,
    typical,
    without_own_terms,
)
from .setup import RoomType, Segment, Setup, hotel_from_setup, propose_setup
from .setup_grids import ROLES, setup_grids, with_setup_grids
from .uploads import (
    COMPLETE_NIGHTS,
    free_name,
    is_whole_property,
    remembered_answers,
    settings_named,
    starting_rules,
    with_fixed_dates,
    without_answers,
)

__all__ = [
    "COMPLETE_NIGHTS",
    "FIGURES",
    "OWN_TERMS",
    "ROLES",
    "Contents",
    "RoomType",
    "Scope",
    "Segment",
    "Setup",
    "Typical",
    "adjust_demand",
    "capacity_grid",
    "compare_nights",
    "contents_of",
    "covered_rows",
    "default_terms",
    "events_on",
    "free_name",
    "hotel_from_setup",
    "how_priced",
    "in_order_of_price",
    "is_another_hotel",
    "is_whole_property",
    "market_by_night",
    "nights_in",
    "not_inherited",
    "own_terms",
    "products_of_row",
    "propose_setup",
    "ready_for_reservations",
    "rebased",
    "remembered_answers",
    "renumbered",
    "rooms_grid",
    "segments_grid",
    "set_by_ceiling",
    "set_capacity",
    "settings_named",
    "setup_grids",
    "starting_rules",
    "typical",
    "with_capacity_grid",
    "with_cells",
    "with_event",
    "with_events",
    "with_export",
    "with_fixed_dates",
    "with_grid",
    "with_inherited",
    "with_room_counts",
    "with_setup_grids",
    "without_answers",
    "without_books",
    "without_own_terms",
]
