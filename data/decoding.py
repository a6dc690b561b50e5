"""Bytes to text: the encoding that the file marks, that the user names, or that fits."""

import codecs
import re
from dataclasses import dataclass

from data.errors import DataError, quote
from data.files import File

SAMPLE_BYTES = 65_536
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Text:
    """A file's text, with every line ending in a line feed."""

    content: str
    encoding: str
    notes: tuple[str, ...] = ()


def decode(file: File, encoding: str | None = None) -> Text:
    """Decode a file. A code page has to be guessed, and a note then says so."""
    known = encoding or _marked_encoding(file.content) or _unmarked_unicode(file.content)
    used = known or _guess_code_page(file.content)
    content = _decode_as(file, used).lstrip("\ufeff").rstrip("\x00\x1a")
    if CONTROL_CHARACTERS.search(content, endpos=SAMPLE_BYTES):
        raise DataError(
            f"{file.name}: this is not text in {used}. Save it as plain text or as a workbook, "
            "or pass --encoding."
        )
    guess = f"The file is not UTF-8 and was read as {used}; if names look wrong, pass --encoding."
    return Text(content.replace("\r\n", "\n").replace("\r", "\n"), used, () if known else (guess,))


def _marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)


def _unmarked_unicode(content: bytes) -> str | None:
    # Digits and delimiters in UTF-16 have a zero byte on one side.
    sample = content[:SAMPLE_BYTES].rstrip(b"\x00")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _guess_code_page(content: bytes) -> str:
    """Windows-1252 wherever it is plausible: a few accented names cannot show more."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:SAMPLE_BYTES]
    if from_bytes(sample, cp_isolation=["cp1252"], threshold=0.5).best():
        return "windows-1252"
    best = from_bytes(sample, cp_isolation=["cp1250", "cp1251", "cp932", "gb18030"]).best()
    return best.encoding if best else "windows-1252"


def _decode_as(file: File, encoding: str) -> str:
    try:
        return file.content.decode(encoding)
    except UnicodeDecodeError as error:
        line = file.content.count(b"\n", 0, error.start) + 1
        raise DataError(
            f"{file.name}, line {line}: this is not text in {encoding}. "
            "Pass the file's encoding with --encoding, or save it as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise DataError(
            f"{file.name}: --encoding {quote(encoding)} is not a text encoding. "
            "Try utf-8, utf-16 or windows-1252."
        ) from None
