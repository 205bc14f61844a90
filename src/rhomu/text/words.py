"""Small pieces of sentences."""

from collections.abc import Iterable


def plural(noun: str, count: int) -> str:
    """The noun as it goes with that count."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """Like "1 system" or "3 systems"."""
    return f"{count} {plural(noun, count)}"


def joined(parts: Iterable[str], separator: str = "; ") -> str:
    """Those that are not empty."""
    return separator.join(filter(None, parts))
