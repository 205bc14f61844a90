"""A progress bar for work that turns out to be long."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
_DELAY = 2  # seconds before it shows


def progress(items: Iterable[Item], description: str, unit: str) -> Iterable[Item]:
    """The items, with a bar on a terminal. It leaves nothing behind."""
    with_bar: Iterable[Item] = tqdm(items, description, unit=unit, delay=_DELAY, disable=None, leave=False)
    return with_bar
