"""Tell a table's titles, header and row labels from its cells.

The danger is a damaged first row or column that is dropped as a label. So a field counts as a
label only on evidence that one slip of the hand could not have produced.
"""

import re
from collections.abc import Sequence

from pdca.patterns.text import MISSING, has_word, is_cell, symbol

_NUMBERED = re.compile(r"(\D*)(\d{1,9})([.,]0+|\D*)")


def is_series(names: Sequence[str]) -> bool:
    """Whether names count upwards, as in ``0 1 2``, ``V1 V2``, ``[,1] [,2]`` or ``A B C``."""
    if len(names) > 1 and "".join(names).lower() == "abcdefghijklmnopqrstuvwxyz"[: len(names)]:
        return True
    parts = [_NUMBERED.fullmatch(name) for name in names]
    steps = {part and (part[1], int(part[2]) - k, part[3]) for k, part in enumerate(parts)}
    return len(steps) == 1 and None not in steps


def are_names(names: Sequence[str], notation: str) -> bool:
    """Whether fields can only be names: a series, or all different and none like a cell."""
    others = [name for name in names if not is_cell(name, notation)]
    if len(names) == 1:
        return has_word(names[0]) or (is_series(names) and names[0][0].isalpha())
    if is_series(names):
        return len(others) >= 2
    return len(set(others)) == len(names) > 1 and all(
        symbol(name) not in MISSING and any(map(str.isalpha, name)) for name in names
    )


def is_title(fields: Sequence[str], width: int, notation: str) -> bool:
    """Whether a line above rows of `width` fields is words, and not a mistyped row."""
    filled = [field for field in fields if field]
    others = [field for field in filled if not is_cell(field, notation)]
    words = sum(map(has_word, others))
    if len(filled) == width and (words < 2 or len(set(others)) < len(others)):
        return False
    return words > 0 and 2 * len(others) >= len(filled)


def is_labelled_header(
    header: Sequence[str], width: int, first_column: Sequence[str], notation: str
) -> bool:
    """Whether `header` names every column but the first, and the first holds row labels.

    pandas and R's write.csv leave the corner empty or name it; R's write.table leaves it out.
    """
    named_corner = len(header) == width and header[0] != ""
    names = header[1:] if len(header) == width else header
    if len(names) != width - 1 or not names:
        return False
    counted = is_series(first_column)
    plain = all(is_cell(label, notation) for label in first_column)
    if named_corner:
        return not is_cell(header[0], notation) and is_series(names) and counted
    if all(is_cell(name, notation) for name in names):
        # ",0,1" or " 0 1" is pandas on two columns, and also a row that has lost a cell.
        return is_series(names) and counted and (len(header) == width or not plain)
    if is_series(names):
        return counted or not plain
    if len(header) == width:
        # Coordinates such as 0 2 4: more than one slip would be needed to make them from cells.
        strange = {n for n in names if not is_cell(n, notation) and symbol(n) not in MISSING}
        if counted and len(strange) >= 2 and len(set(names)) == len(names):
            return True
        return (len(names) == 1 or are_names(names, notation)) and (counted or not plain)
    return are_names(names, notation) and counted and not plain
