"""A file's bytes to its sheets. The format is told from the contents, whatever the file is called."""

import gzip
import io
from collections.abc import Iterable
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ...errors import InputError
from ..parsing.headers import known_headers
from ..report import refusal
from ..schema.columns import Table
from ..settings import Settings
from . import limits
from .delimited import read_delimited
from .ods import read_ods
from .sheet import Sheet
from .xls import read_xls
from .xlsx import read_xlsx

SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
SAVE_AS = "Open it in a spreadsheet and save it as XLSX or CSV, or export it again."


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > limits.MOST_BYTES:
            raise limits.too_large(path.name, "bytes", limits.MOST_BYTES)
        with path.open("rb") as stream:
            return stream.read(limits.MOST_BYTES + 1)
    except OSError as error:
        cure = "Check the path, and close the file if another program has it open."
        raise refusal(str(path), f"It cannot be opened: {error.strerror}.", cure) from None


def read_sheets(file: str, data: bytes, tables: Iterable[Table], settings: Settings) -> list[Sheet]:
    """Every sheet of a file. `tables` are those it may hold: their headers reveal a text file's separator."""
    if len(data) > limits.MOST_BYTES:
        raise limits.too_large(file, "bytes", limits.MOST_BYTES)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(file, data)
        if data.startswith(b"PK\x03\x04"):
            return _read_archive(file, data)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise refusal(file, "The workbook has a password.", "Save a copy without one.")
            return read_xls(file, data)
        if data.startswith(b"PAR1"):
            return [_read_parquet(file, data)]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library fails in many ways of its own on a damaged file
        raise refusal(file, "The file is damaged, cut short or protected by a password.", SAVE_AS) from error
    return [read_delimited(file, data, known_headers(tables, settings), settings.encoding)]


def _gunzip(file: str, data: bytes) -> bytes:
    unpacked = io.BytesIO()
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        while block := stream.read(1 << 22):
            unpacked.write(block)
            if unpacked.tell() > limits.MOST_BYTES:
                raise limits.too_large(file, "bytes unpacked", limits.MOST_BYTES)
    return unpacked.getvalue()


def _read_archive(file: str, data: bytes) -> list[Sheet]:
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.MOST_WORKBOOK_BYTES:
            raise limits.too_large(file, "bytes unpacked", limits.MOST_WORKBOOK_BYTES)
        if "xl/workbook.xml" in archive.namelist():
            return read_xlsx(file, data, archive)
        if "content.xml" in archive.namelist():
            return read_ods(file, archive)
    raise refusal(file, "This is not a workbook that Rackrate reads.", f"If it is a ZIP archive, unpack it. {SAVE_AS}")


def _read_parquet(file: str, data: bytes) -> Sheet:
    metadata = pq.read_metadata(pa.BufferReader(data))
    limits.check_size(file, metadata.num_rows, metadata.num_columns)
    size = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    if size > limits.MOST_WORKBOOK_BYTES:
        raise limits.too_large(file, "bytes unpacked", limits.MOST_WORKBOOK_BYTES)
    schema = metadata.schema.to_arrow_schema()
    names = [field.name for field in schema if not pa.types.is_nested(field.type) and "__index_" not in field.name]
    # As a dictionary, a long text that is repeated in every row is held once.
    table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=names).read(names)
    cells = pd.DataFrame({position: column.to_pandas(date_as_object=False) for position, column in enumerate(table)})
    cells = cells.set_axis(cells.index + 2).dropna(how="all")
    return Sheet(file, "", cells, header=tuple(table.column_names), plain_numbers=True)
