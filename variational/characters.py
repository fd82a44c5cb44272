"""Which characters of a user's text may be shown as they are."""

import unicodedata

# These reorder what follows them, and so could disguise a figure.
_REORDERING = frozenset(map(chr, [*range(0x202A, 0x202F), *range(0x2066, 0x206A)]))


def is_control(character: str) -> bool:
    """Whether a character, other than a newline, acts on a terminal or cannot be written.

    Unlike `str.isprintable`, it passes the spaces and joiners that ordinary words are spelt with.

    >>> [is_control(character) for character in "\\x1b\\xa0\\u200c"]
    [True, False, False]
    """
    unfit = unicodedata.category(character) in ("Cc", "Cs", "Cn", "Zl", "Zp")
    return (unfit and character != "\n") or character in _REORDERING
