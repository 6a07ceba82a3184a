"""Several rooms in one cell: "Double, Suite", "2 x Double", or the room numbers "11, 12"."""

import re
from collections import Counter

import pandas as pd

from .context import FEW_ROWS, Context

SEPARATOR = re.compile(r"\s*(?:[,;|]| \+ )\s*(?![^()]*\))")
MULTIPLE = re.compile(
    r"(?i)(?P<count>[1-9]\d{0,2}) ?[x×] (?P<name>.+)|(?P<type>.+?) \(?[x×] ?(?P<times>[1-9]\d{0,2})\)?"
)
NUMBER_LIST = r"\w{0,4}[ -]?\d\w{0,4}(?: ?[,;|+/] ?\w{0,4}[ -]?\d\w{0,4})*"
CHOICES = {"yes": "Several rooms", "no": "The name of one room type"}


def count_rooms(rows: pd.DataFrame, context: Context) -> tuple[pd.DataFrame, dict[str, Counter[str]]]:
    """The rows with every `rooms` filled in, and the rooms of each type in the cells that list them."""
    numbers = rows["room_number"]
    numbered = (numbers.str.count("[,;|+/]") + 1).where(numbers.str.fullmatch(NUMBER_LIST))
    stated, seen = rows["rooms"].fillna(numbered), rows["room_type"].dropna().unique()
    parts = {cell: _parts(cell) for cell in seen}
    possible = {cell: rooms for cell, rooms in parts.items() if rooms and list(rooms) != [cell]}
    alone = {next(iter(rooms)).casefold() for rooms in parts.values() if len(rooms) == 1 and rooms.total() == 1}
    counts = stated.groupby(rows["room_type"]).agg(["min", "max"]).to_dict("index") if possible else {}
    verdicts = {cell: _is_list(cell, rooms, counts[cell], alone) for cell, rooms in possible.items()}

    setting, shown = context.settings.room_lists, set(verdicts.values()) - {None}
    if setting is None and len(shown) == 1:
        context.inferred["room_lists"] = "yes" if True in shown else "no"
    unclear = [cell for cell, verdict in verdicts.items() if verdict is None]
    if unclear and setting is None:
        if len(rows) < FEW_ROWS or True in shown:
            row = rows.index[rows["room_type"] == unclear[0]][0]
            message = f'"{unclear[0][:80]}" could be several rooms, or the name of one room type.'
            context.ask(message, "room_lists", CHOICES, "room_type", row)
        context.inferred["room_lists"] = "no"
        context.note(f'Read "{unclear[0][:80]}" as one room type. If it is several rooms, set room_lists to yes.')
    lists = {cell: possible[cell] for cell, verdict in verdicts.items() if (setting if verdict is None else verdict)}
    lists = {} if setting is False and True not in shown else lists
    listed = rows["room_type"].map({cell: rooms.total() for cell, rooms in lists.items()}).astype(float)
    rooms = stated.mask((stated > 0) & (listed > stated), listed).fillna(listed).fillna(1)
    if several := int(((listed > 1) | (rows["rooms"].isna() & (numbered > 1))).sum()):
        context.note(f"Reservations that list several rooms in a cell ({several:,}) share their price equally.")
    return rows.assign(rooms=rooms), lists


def split_rooms(rows: pd.DataFrame, lists: dict[str, Counter[str]]) -> pd.DataFrame:
    """A row for each type in a list. Rooms that the list does not name are of its first type."""
    if not lists:
        return rows
    parts = pd.DataFrame(
        [
            (cell, name, count, at == 0, rooms.total())
            for cell, rooms in lists.items()
            for at, (name, count) in enumerate(rooms.items())
        ],
        columns=["room_type", "part", "count", "first", "listed"],
    )
    split = rows.join(parts.set_index("room_type"), on="room_type")
    rooms = split["count"] + (split["rooms"] - split["listed"]).where(split["first"].eq(True), 0)
    split = split.assign(room_type=split["part"].fillna(split["room_type"]), rooms=rooms.fillna(split["rooms"]))
    return split[rows.columns]


def _parts(cell: str) -> Counter[str]:
    rooms: Counter[str] = Counter()
    for part in filter(None, SEPARATOR.split(cell)):
        match = MULTIPLE.fullmatch(part)
        rooms[match["name"] or match["type"] if match else part] += (
            int(match["count"] or match["times"]) if match else 1
        )
    return rooms


def _is_list(cell: str, rooms: Counter[str], stated: dict, alone: set[str]) -> bool | None:
    """None if the export does not show. `stated` has the `min` and `max` of the rooms counted for such cells."""
    if rooms.total() == 1 or len(rooms) < len(SEPARATOR.split(cell)):  # "1 x Double", or a type named twice
        return True
    if stated["min"] == stated["max"] == rooms.total():
        return True
    if stated["min"] == 1:
        return False
    return True if all(name.casefold() in alone for name in rooms) else None
