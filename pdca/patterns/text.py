"""What the text formats share: encodings, line ends, the spellings of a cell, and titles."""

import codecs
import re
import unicodedata
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from pdca.lattice import Lattice

#: Each spelling of a cell, in lower case, with its notation and its state.
SYMBOLS = {
    symbol: (notation, state)
    for notation, pair in {
        "0/1": ("0", "1"),
        "C/D": ("d", "c"),
        "TRUE/FALSE": ("false f", "true t"),
        "#/.": (".", "# o * x"),
    }.items()
    for state, spellings in enumerate(pair)
    for symbol in spellings.split()
}
MISSING = {"", "na", "nan", "n/a", "#n/a", "<na>", "null", "none", "inf", "-inf"}

_NUMBER = re.compile(r"[+-]?[0-9](\.[0-9]*|,0+)?(e[+-]?[0-9]{1,2})?")  # "01" is two cells
_WORD = re.compile(r"[^\W\d_]{2,}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a]")
_ADVICE = "save the lattice as CSV, RLE, .npy or PNG"
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"


def decode(data: bytes) -> list[str]:
    """The lines of a text file, whatever its encoding and line ends."""
    # Cells are ASCII in every legacy code page, so a wrong guess can only garble a title.
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            fault = f"byte {error.start + 1}: neither text nor a known format"
            raise ValueError(f"{fault}; {_ADVICE}") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.rstrip("\x1a")  # DOS's end-of-file mark
    if control := _CONTROL.search(text):
        raise ValueError(
            f"character {control.start() + 1} is {control[0]!r}, so this is not text; {_ADVICE}"
        )
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    # Python's csv module ends a line with \r\r\n on Windows, unless it is told not to.
    text = text.replace("\r\r\n", "\n")
    return text.splitlines()


def _unicode_encoding(data: bytes) -> str:
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if even == odd:
        return "utf-8"
    return "utf-16-le" if odd > even else "utf-16-be"  # ASCII has a zero in each pair of bytes


def symbol(field: str) -> str:
    """`field` as `SYMBOLS` would spell it: ``1.0`` is ``1``, and ``True`` is ``true``."""
    field = unicodedata.normalize("NFKC", field).strip().lower()
    if _NUMBER.fullmatch(field) and (number := float(field.replace(",", "."))) in (0, 1):
        return str(int(number))
    return field


def is_cell(field: str, notation: str) -> bool:
    """Whether `field` spells a state in this notation."""
    return SYMBOLS.get(symbol(field), ("", 0))[0] == notation


def has_word(field: str) -> bool:
    """Whether `field` holds a setting (``T=4``), or a word that is neither cells nor missing."""
    return (
        field == "="
        or "=" in field[1:]
        or any(
            word not in SYMBOLS and word not in MISSING and not set(word) <= SYMBOLS.keys()
            for word in _WORD.findall(field.lower())
        )
    )


def is_picture_title(line: str, notation: str) -> bool:
    """Whether `line`, above rows of one character a cell, is words and not a mistyped row."""
    strange = [letter for letter in line if not is_cell(letter, notation)]
    return has_word(line) and len(set(strange)) >= 3 and 2 * len(strange) >= len(line)


class States(dict[str, int]):
    """The state of each field met so far. A file has one notation and one symbol a state."""

    def __init__(self, notation: str) -> None:
        self.notation = notation
        self.symbols: dict[int, str] = {}

    def __missing__(self, field: str) -> int:
        spelling = symbol(field)
        notation, state = SYMBOLS.get(spelling, ("", 0))
        if notation != self.notation or self.symbols.setdefault(state, spelling) != spelling:
            raise KeyError(field)
        self[field] = state
        return state

    def row(self, fields: Sequence[str], number: int, skipped: int = 0) -> bytes:
        """One byte for each field of line `number`, which come after `skipped` others."""
        try:
            return bytes(map(self.__getitem__, fields))
        except KeyError as error:
            field = error.args[0]
            place = f"line {number}, column {fields.index(field) + skipped + 1}"
            raise ValueError(f"{place}: {self._fault(field)}") from None

    def _fault(self, field: str) -> str:
        if not field.strip():
            return "the cell is empty"
        if is_cell(field, self.notation):
            other = self.symbols[SYMBOLS[symbol(field)][1]]
            return f"{field!r:.30} is a third value; the file already has {other!r} for that state"
        return f"{field!r:.30} is not a cell; use only one of 0/1, C/D, TRUE/FALSE or #/. in a file"


def write_picture(file: BinaryIO, cells: Lattice, symbols: bytes) -> None:
    """Write one character a cell: `symbols` holds the defector's, then the cooperator's."""
    letters = np.frombuffer(symbols, np.uint8)
    file.writelines(letters[row].tobytes() + b"\n" for row in cells)
