"""A file's name and bytes, and the one place where bytes become text."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import numpy as np

from records.errors import TooLargeError
from records.limits import MAX_NUMBERS, MAX_SAMPLES
from records.lines import Lines

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What word processors, web pages and DOS leave in numbers.
_LOOK_ALIKES = {"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u3000": " ", "\f": " ", "\0": "\ufffd"}
_INVISIBLE = dict.fromkeys("\ufeff\u200b\x1a", "")
_LONGEST_NAME = 200
_WORDS = {
    "cp1251": "ремя скорен корост видкіст диниц",
    "gb18030": "单位 时间 加速度 风速 步长",
    "cp932": "単位 時間 時刻 加速度 風速",
    "cp1254": "ralığı dımı üşey",
}


def marked_encoding(data: bytes) -> str:
    """What the first bytes show; UTF-8 where they show nothing."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def _code_page(data: bytes) -> str:
    """That in which the header has a word that a reader needs. Digits are the same in all of them."""
    head = data[:20_000]
    spoken = (page for page, words in _WORDS.items() if any(word.encode(page) in head for word in words.split()))
    return next(spoken, "cp1252")


def _is_too_long(text: str) -> bool:
    """Counted without splitting, which for a hostile file would take gigabytes."""
    codes = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    between = (codes <= ord(" ")) | (codes == ord(",")) | (codes == ord(";"))
    runs = np.count_nonzero(between[1:] & ~between[:-1])
    return bool(runs > MAX_NUMBERS or text.count("\n") > MAX_SAMPLES or text.count(",") + text.count(";") > MAX_NUMBERS)


def printable(text: str) -> str:
    """Composed too, since macOS spells ü in a file's name as two characters."""
    return unicodedata.normalize("NFC", "".join(each if each.isprintable() else " " for each in text).strip())


@dataclass(frozen=True)
class Source:
    name: str  # may hold folders, as inside a zip; it is never opened
    data: bytes
    companions: tuple["Source", ...] = ()  # the StationXML files that came with it
    is_oversized: bool = False  # in a zip, where it was left

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name.replace("\\", "/"))

    @property
    def stem(self) -> str:
        return printable(self.path.stem)[:_LONGEST_NAME].strip() or "record"

    @cached_property
    def text(self) -> str:
        """Empty for a binary file."""
        encoding = marked_encoding(self.data)
        try:
            text = self.data.decode(encoding)
        except UnicodeDecodeError:
            text = self.data.decode(_code_page(self.data) if encoding == "utf-8-sig" else encoding, errors="replace")
        text = text.rstrip("\0")
        if text.count("\0", 0, 4000) > 2:
            return ""
        for odd, plain in (_LOOK_ALIKES | _INVISIBLE).items():
            text = text.replace(odd, plain)
        return re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text

    @cached_property
    def lines(self) -> Lines:
        if len(self.text) > MAX_SAMPLES and _is_too_long(self.text):
            raise TooLargeError(f"has more than {MAX_SAMPLES:,} lines or {MAX_NUMBERS:,} numbers; trim or decimate it")
        return Lines(self.text)

    @cached_property
    def head(self) -> list[str]:
        """The start of the first lines: enough to recognise a format, and short enough for any pattern."""
        return [line[:400] for line in self.text[:40_000].split("\n")[:100]]
