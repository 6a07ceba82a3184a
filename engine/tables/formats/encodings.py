"""Which encoding a text file is in."""

import codecs
import re

from ...errors import Fault, InputError, Question
from ..report import refusal, shown

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "old Mac",
}
BLOCK = 1 << 20

# Other alphabets, read as Western, give runs of accents, or signs in the middle of words.
NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])|[ƒ†‡ˆ‰˜¤¦¨¬¯¸Ÿ]|[£¥¹³¼½¾¿±][a-zß-ÿ]|[a-z][¹³¿±]"
)
CELL_END = re.compile(rb"[\r\n,;\t]")
UTF8_LETTER = re.compile(rb"[A-Za-z ]\xc3[\x80-\xbf][A-Za-z ]")


def find_encoding(source: str, data: bytes, setting: str | None) -> tuple[str, tuple[str, ...]]:
    """The encoding, and a note if it had to be assumed. What the file shows outranks the setting."""
    marked = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    if marked:
        if _first_bad_byte(data, marked) is not None:
            raise refusal(source, "The file is cut short or damaged.", "Export it again.")
        return marked, ()
    bad = _first_bad_byte(data, "utf-8")
    if bad is None:
        return "utf-8-sig", ()
    if re.search(rb"[\x00-\x08]", data[:2000].replace(b"\0,", b"")):
        raise refusal(source, "This is not a table.", "Save it as CSV, XLSX, XLS, ODS or Parquet.")
    if setting and _first_bad_byte(data, setting) is None:
        return setting, ()

    row = max(data.count(b"\n", 0, bad), data.count(b"\r", 0, bad)) + 1
    if data.startswith(codecs.BOM_UTF8) or UTF8_LETTER.search(data):
        cure = "Retype the accented letters in this row, and save the file as CSV UTF-8."
        raise refusal(source, "The file mixes UTF-8 with another encoding.", cure, row)
    start = max(data.rfind(mark, 0, bad) for mark in (b"\n", b"\r")) + 1
    nearby = data[start : bad + BLOCK]
    sample = CELL_END.split(data[start:bad])[-1] + CELL_END.split(data[bad : bad + 40])[0]
    if not setting and _first_bad_byte(data, "cp1252") is None and not NOT_WESTERN.search(nearby.decode("cp1252")):
        example = shown(sample.decode("cp1252"))
        return "cp1252", (f'Read as Western European text (cp1252): "{example}". If that is wrong, set encoding.',)

    fitting = [page for page in CODE_PAGES if _first_bad_byte(nearby, page, whole=False) is None]
    choices = tuple((page, f"{CODE_PAGES[page]}: {shown(sample.decode(page, 'replace'))}") for page in fitting)
    message = f"The text is not in {setting}." if setting else "The text is not UTF-8, and its encoding is ambiguous."
    cure = f"Save it as CSV UTF-8, or set encoding in the settings table: {', '.join(fitting)}."
    raise InputError([Fault(source, message, cure, row, question=Question("encoding", choices))])


def _bare_utf16(data: bytes) -> str | None:
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(head) > 3 and high_bytes.count(0) > 0.7 * len(high_bytes) and head.count(0) < 0.6 * len(head):
            return encoding
    return None


def _first_bad_byte(data: bytes, encoding: str, whole: bool = True) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), BLOCK):
        try:
            decoder.decode(data[start : start + BLOCK], whole and start + BLOCK >= len(data))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None
