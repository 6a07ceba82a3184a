"""The formats that a card can be exported in, and what each refuses."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial

import pandas as pd

from ..errors import UsageError
from ..history import RunInfo
from ..kinds import HOTEL
from ..notes import Note, texts
from ..plans.results import DECIMALS
from . import channels
from .flat import csv_bytes, daily_rates, flat_rates
from .release import Release
from .workbook import check_size, flat_sheet, workbook_bytes


@dataclass(frozen=True, eq=False)
class ExportFile:
    """A file that has passed its checks. A large one takes a while to make, so that waits for `write`."""

    name: str
    rows: pd.DataFrame  # its contents; for a workbook, the flat sheet
    notes: tuple[Note, ...]
    write: Callable[[], bytes]

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.notes)


@dataclass(frozen=True)
class Format:
    name: str
    label: str
    description: str
    channel: bool = False

    @property
    def mime(self) -> str:
        return (
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" if self.name == "xlsx" else "text/csv"
        )

    def export(self, release: Release) -> ExportFile:
        if self.channel:
            self._check_channel(release)
        cautions: list[Note] = []
        if self.name == "booking":
            rows, cautions = channels.booking(release)
            write = partial(csv_bytes, rows, header=False, float_format="%.2f")
        elif self.name == "fplos":
            rows, cautions = channels.fplos(release)
            write = partial(csv_bytes, rows)
        elif self.name == "daily":
            rows = daily_rates(release)
            write = partial(csv_bytes, rows.round({"rate": DECIMALS}))
        elif self.name == "csv":
            rows = flat_rates(release)
            write = partial(csv_bytes, rows.round(dict.fromkeys(("rate", "limit", "previous_rate"), DECIMALS)))
        else:
            check_size(release)
            rows, write = flat_sheet(release), partial(workbook_bytes, release)
        name = self.file_name(release.run, release.changes_only, release.draft, release.first, release.last)
        return ExportFile(name, rows, (*release.notes, *cautions), write)

    def _check_channel(self, release: Release) -> None:
        if release.kind != HOTEL:
            raise UsageError(
                f'The {self.label} format is for hotels, and "{release.run.property}" is not one. '
                "Choose the workbook (xlsx) or the flat file (csv)."
            )
        if release.draft:
            raise UsageError(
                f"A {self.label} file cannot be a draft: a channel would put it on sale, whatever it was marked. "
                "Approve the run first, or take the draft as a workbook (xlsx) or a flat file (csv)."
            )

    def file_name(
        self, run: RunInfo, changes_only: bool, draft: bool = False, first: date | None = None, last: date | None = None
    ) -> str:
        parts = [
            "DRAFT" * draft,
            re.sub(r"[\W_]+", "-", run.property).strip("-")[:60],
            f"run-{run.run}",
            self.name * self.channel,
            f"from-{first}" if first else "",
            f"to-{last}" if last else "",
            "changes" * changes_only,
        ]
        return "-".join(filter(None, parts)) + (".xlsx" if self.name == "xlsx" else ".csv")


FORMATS = {
    one.name: one
    for one in (
        Format("xlsx", "Workbook", "The rates, restrictions, limits, bid prices and changes, ready to print."),
        Format("csv", "Flat CSV", "One row for each price, for other systems to read."),
        Format("daily", "Daily CSV", "A daily card: the rate and restrictions of each night.", channel=True),
        Format("booking", "Booking.com", "Stay totals by length of stay, with 0 for closed.", channel=True),
        Format("fplos", "FPLOS", "A pattern for each arrival: character n is Y if n nights are on sale.", channel=True),
    )
}
