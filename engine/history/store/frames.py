"""Data frames in the history file: each is Parquet, stored once under the hash of its bytes.

Parquet describes its own columns, so one layout serves every kind of property, and a frame can gain a
column without a migration.
"""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from . import books
from .database import Database, insert, next_number

# DuckDB keeps values under 4 KB inside their row group, and a group of 2,048 of them is small enough to rewrite.
CHUNK_BYTES = 4000
ROW_NUMBER = "_row"


@dataclass(frozen=True)
class Packed:
    """Plain values and encoded frames. Packing and unpacking are done without holding the file."""

    header: Mapping[str, Any]
    blobs: Mapping[str, bytes]
    books: pd.DataFrame | None = field(default=None, compare=False)  # a hotel's reservations, which are kept apart

    def frame(self, name: str) -> pd.DataFrame:
        return decode(self.blobs[name])


def encode(frame: pd.DataFrame, keep_index: bool = False) -> bytes:
    numbered = frame.assign(**{ROW_NUMBER: frame.index.astype("int64")}) if keep_index else frame
    # Without pandas' own metadata, equal frames give equal bytes, and no version of pandas is needed to read them.
    arrow = pa.Table.from_pandas(numbered, preserve_index=False, nthreads=1).replace_schema_metadata().combine_chunks()
    sink = pa.BufferOutputStream()
    pq.write_table(
        arrow,
        sink,
        compression="zstd",
        write_statistics=False,
        write_page_checksum=True,
        use_dictionary=[name for name, dtype in frame.dtypes.items() if dtype != "float64"],
        column_encoding={ROW_NUMBER: "DELTA_BINARY_PACKED"} if keep_index else None,
    )
    return sink.getvalue().to_pybytes()


def decode(blob: bytes) -> pd.DataFrame:
    file = pq.ParquetFile(pa.BufferReader(blob), page_checksum_verification=True)
    frame = file.read(use_threads=False).to_pandas(use_threads=False)
    return frame.set_index(ROW_NUMBER).rename_axis(None) if ROW_NUMBER in frame else frame


def look_up(blob: bytes, keys: Mapping[str, object], column: str) -> float:
    """One number from an encoded frame, or NaN. This skips pandas, for reading across many runs."""
    found = pq.ParquetFile(pa.BufferReader(blob)).read([*keys, column], use_threads=False)
    for key, cell in keys.items():
        found = found.filter(pc.equal(found[key], cell))
    return found[column][0].as_py() if found.num_rows else float("nan")


def put(db: Database, packed: Packed, keep: bool = True) -> str:
    """Store the frames that are new, and return the manifest that names them all."""
    digests = {name: hashlib.sha256(blob).hexdigest() for name, blob in packed.blobs.items()}
    query = f"SELECT digest, frame, kept FROM frames WHERE digest IN ({', '.join('?' * len(digests)) or 'NULL'})"
    found = db.execute(query, list(digests.values())).fetchall()
    numbers = {digest: frame for digest, frame, _ in found}
    if keep and (loose := [frame for _, frame, kept in found if not kept]):
        db.execute(f"UPDATE frames SET kept = true WHERE frame IN {_listed(loose)}")
    for name, digest in digests.items():
        if digest not in numbers:
            numbers[digest] = _append(db, packed.blobs[name], digest, keep)
    header = dict(packed.header)
    if packed.books is not None:
        header["books"] = books.put(db, header["settings"]["name"], packed.books)
    return json.dumps({**header, "frames": {name: numbers[digest] for name, digest in digests.items()}})


def _append(db: Database, blob: bytes, digest: str, keep: bool) -> int:
    number = next_number(db, "frames", "frame")
    insert(db, "frames", frame=number, digest=digest, kept=keep)
    pieces = [blob[start : start + CHUNK_BYTES] for start in range(0, len(blob), CHUNK_BYTES)]
    db.from_arrow(pa.table({"frame": [number] * len(pieces), "chunk": range(len(pieces)), "data": pieces})).insert_into(
        "chunks"
    )
    return number


def get(db: Database, manifest: str) -> Packed:
    return get_many(db, [manifest])[0]


def get_many(db: Database, manifests: Iterable[str], only: Collection[str] | None = None) -> list[Packed]:
    """What each manifest names, or `only` the frames of those names."""
    headers = [json.loads(manifest) for manifest in manifests]
    wanted = [{name: n for name, n in head.pop("frames").items() if only is None or name in only} for head in headers]
    pieces: dict[int, list[bytes]] = {number: [] for frames in wanted for number in frames.values()}
    query = f"SELECT frame, chunk, data FROM chunks WHERE frame IN {_listed(pieces)}"
    for number, _, data in sorted(db.execute(query).fetchall()):
        pieces[number].append(data)
    blobs = {number: b"".join(parts) for number, parts in pieces.items()}
    return [
        Packed(
            header,
            {name: blobs[number] for name, number in frames.items()},
            books.get(db, header["books"]) if "books" in header and only is None else None,
        )
        for header, frames in zip(headers, wanted, strict=True)
    ]


def discard_unused(db: Database, manifests: Iterable[str], kept_too: bool = False) -> None:
    """Delete the frames that none of `manifests` names: those of drafts alone, or all of them."""
    used = {number for manifest in manifests for number in json.loads(manifest)["frames"].values()}
    stored = db.execute("SELECT frame FROM frames WHERE ? OR NOT kept", [kept_too]).fetchall()
    if unused := {number for (number,) in stored} - used:
        db.execute(f"DELETE FROM chunks WHERE frame IN {_listed(unused)}")
        db.execute(f"DELETE FROM frames WHERE frame IN {_listed(unused)}")


def _listed(numbers: Iterable[int]) -> str:
    """Constants, unlike a parameter list, let DuckDB skip the row groups that hold none of them."""
    return f"({', '.join(f'{number:d}' for number in numbers) or 'NULL'})"
