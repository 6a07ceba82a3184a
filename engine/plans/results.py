"""Writing a plan's result files, all of them or none."""

import json
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .. import atomic
from ..errors import UsageError
from ..kinds import APARTMENTS
from .plan import Plan

DECIMALS = 9
# Files that only some plans have. One that an earlier solve left must not pass for part of the new results.
OPTIONAL_FILES = ("protection.csv", "daily_rates.csv", "lease_terms.csv", "pace.csv", "elasticities.csv")


def result_files(plan: Plan) -> dict[str, bytes]:
    from .uplift import uplift  # it brings in CVXPY, which `import engine` is spared

    frames = {"rates": plan.rates, "bid_prices": plan.bid_prices, "protection": plan.protection}
    frames |= {"pace": plan.pace, "elasticities": plan.elasticities}
    frames["daily_rates"] = plan.daily_rates
    if plan.inputs.kind == APARTMENTS:
        from .lease_terms import lease_terms  # it brings in CVXPY, which `import engine` is spared

        frames["lease_terms"] = lease_terms(plan)
    files = {f"{name}.csv": _csv(frame) for name, frame in frames.items() if frame is not None}
    figures = {name: value for name, value in asdict(plan.summary).items() if value is not None}
    gain = uplift(plan)
    figures |= {"uplift_low": gain.low, "uplift_high": gain.high, "uplift_rests_on_guess": gain.guessed}
    summary = json.dumps(figures, indent=2, ensure_ascii=False, allow_nan=False)
    return {**files, "summary.json": f"{summary}\n".encode()}


def write_results(plan: Plan, folder: Path) -> None:
    """After a failure, the earlier results are as they were."""
    check_folder(folder)
    files = result_files(plan)
    stale = dict.fromkeys(name for name in OPTIONAL_FILES if name not in files)
    atomic.write_files(folder, {**stale, **files})


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file. Name a folder for the results.")


def _csv(frame: pd.DataFrame) -> bytes:
    """Arrow's text functions write a large table many times faster than pandas does."""
    columns = [_text(column) for column in pa.Table.from_pandas(frame, preserve_index=False).columns]
    lines = pc.binary_join_element_wise(*columns, pa.scalar(",", pa.large_string())).to_pylist()
    return "\n".join([",".join(frame.columns), *lines, ""]).encode()


def _text(column: pa.ChunkedArray) -> pa.Array:
    if column.null_count:
        known = column.is_valid().combine_chunks()
        blank = pa.array([""] * len(column), pa.large_string())
        return pc.replace_with_mask(blank, known, _text(column.drop_null())) if pc.any(known).as_py() else blank
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32())
    if pa.types.is_boolean(column.type):
        column = pc.if_else(column, "True", "False")
    if not pa.types.is_floating(column.type):
        text = column.cast(pa.large_string()).combine_chunks()
        return pc.replace_substring_regex(pc.replace_substring(text, '"', '""'), '(?s)^(.*[",\r\n].*)$', r'"\1"')
    text = column.cast(pa.decimal128(38, DECIMALS)).cast(pa.large_string()).combine_chunks()
    text = pc.replace_substring(text, f"0E-{DECIMALS}", f"{0:.{DECIMALS}f}")
    tiny = pc.match_substring(text, "E")  # Arrow gives these an exponent
    spelled = [f"{value:.{DECIMALS}f}" for value in column.filter(tiny).to_pylist()]
    return pc.replace_with_mask(text, tiny, pa.array(spelled, pa.large_string()))
