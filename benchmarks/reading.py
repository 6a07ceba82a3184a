"""How fast tables are read, and how cheaply files past the limits are refused.

Run as `python -m benchmarks.reading`. Each case has a process of its own, so that its peak memory is its own.
"""

import gzip
import io
import multiprocessing
import resource
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from engine.errors import InputError
from engine.tables import load
from engine.tables.formats import limits

ROWS = 163_520
SHEET = "xl/worksheets/sheet1.xml"


def hotel(folder: Path, rows: int, european: bool = False) -> None:
    random, number = np.random.default_rng(0), np.arange(rows)
    dates = pd.date_range("2027-01-04", periods=365).strftime("%d/%m/%Y" if european else "%Y-%m-%d")
    forecast = {
        "arrival": dates[number % 365],
        "nights": number // 365 % 14 + 1,
        "segment": "Segment " + pd.Series(number // (365 * 14)).astype("str"),
        "demand": random.gamma(2, 1, rows).round(5),
        "rate": random.uniform(90, 260, rows).round(2),
    }
    form = {"sep": ";", "decimal": ","} if european else {}
    pd.DataFrame(forecast).to_csv(folder / "forecast.csv", index=False, **form)


def workbook(folder: Path, filler: bytes, times: int) -> None:
    """A small workbook, with `filler` repeated at the end of its sheet."""
    plain = io.BytesIO()
    with xlsxwriter.Workbook(plain) as book:
        book.add_worksheet("forecast").write_row(0, 0, ["arrival", "demand", "rate"])
    target = zipfile.ZipFile(folder / "forecast.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with zipfile.ZipFile(plain) as source, target:
        for name in source.namelist():
            head, mark, tail = source.read(name).partition(b"</sheetData>")
            with target.open(name, "w") as part:
                for piece in (head, *[filler] * (times if name == SHEET else 0), mark, tail):
                    part.write(piece)


def too_many_rows(folder: Path) -> None:
    (folder / "forecast.csv").write_bytes(b"arrival,demand,rate\n" + b"2027-01-04,1,100\n" * (limits.MOST_ROWS + 1))


def huge_gzip(folder: Path) -> None:
    (folder / "forecast.csv.gz").write_bytes(gzip.compress(b"2027-01-04,1,100\n" * 1_000_000) * 100)


READ: dict[str, Callable[[Path], None]] = {
    "163,520 rows": lambda folder: hotel(folder, ROWS),
    "163,520 rows, European": lambda folder: hotel(folder, ROWS, european=True),
    "1,635,200 rows": lambda folder: hotel(folder, 10 * ROWS),
    "3,000,000 rows": lambda folder: hotel(folder, limits.MOST_ROWS),
}
REFUSED: dict[str, Callable[[Path], None]] = {
    "one row too many": too_many_rows,
    "gzip of 1.7 GB": huge_gzip,
    "workbook of 600 MB": lambda folder: workbook(folder, b" " * 1_000_000, 600),
    "workbook of 20 million cells": lambda folder: workbook(
        folder, b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>", 20_000
    ),
    "one far stray cell": lambda folder: workbook(folder, b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', 1),
}


def write(name: str, folder: Path) -> None:
    (folder / "capacity.csv").write_text("rooms\n500\n")
    (READ | REFUSED)[name](folder)


def measure(folder: Path) -> tuple[bool, float, float, float]:
    """Whether it loaded; seconds by the clock and of processor time; the process's peak memory in MB."""
    clock, processor, loaded = time.perf_counter(), time.process_time(), True
    try:
        load(folder)
    except InputError:
        loaded = False
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return loaded, time.perf_counter() - clock, time.process_time() - processor, peak


def main() -> int:
    seconds, met = {}, True
    print(f"{'case':32}{'outcome':>9}{'seconds':>9}{'CPU s':>8}{'peak MB':>9}")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in READ | REFUSED:
            with tempfile.TemporaryDirectory() as folder:
                pool.apply(write, (name, Path(folder)))
                loaded, clock, seconds[name], peak = pool.apply(measure, (Path(folder),))
            print(
                f"{name:32}{'read' if loaded else 'refused':>9}{clock:9.2f}{seconds[name]:8.2f}{peak:9.0f}", flush=True
            )
            met &= loaded if name in READ else not loaded and seconds[name] < 5 and peak < 1000
    growth = seconds["1,635,200 rows"] / seconds["163,520 rows"]
    met &= seconds["163,520 rows"] < 1 and growth <= 12
    print(
        f"Ten times the rows cost {growth:.1f} times as much. Targets {'met' if met else 'MISSED'}, by processor time."
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
