"""enabled(): attach to every thermo object as it is made."""

import functools
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import thermo

from rhomu_thermo.attaching import Attachable, attach_choices
from rhomu_thermo.choosing import Choice, Wish, choices
from rhomu_thermo.critical_constants import replace_impossible_constants

# Attaching right after these methods lets the rest of each constructor see rhomu's values.
_HOOKED_METHODS = {
    thermo.Chemical: "set_TP_sources",
    thermo.Mixture: "set_TP_sources",
    thermo.PropertyCorrelationsPackage: "__init__",
    thermo.FlashVL: "__init__",
    thermo.FlashVLN: "__init__",
    thermo.FlashPureVLS: "__init__",
}

_active: list[list[Choice]] = []  # the wishes of each open block. The innermost holds
_originals: dict[type, Callable[..., None]] = {}
_lock = threading.Lock()


def _hooked(original: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(original)
    def hooked(self: Attachable, *arguments: object, **options: object) -> None:
        if isinstance(self, thermo.Chemical):
            replace_impossible_constants(self)
        original(self, *arguments, **options)
        open_blocks = _active.copy()  # another thread may be leaving its block
        if open_blocks:
            attach_choices(self, open_blocks[-1])

    return hooked


def _install_hooks() -> None:
    for cls, name in _HOOKED_METHODS.items():
        _originals[cls] = vars(cls)[name]
        setattr(cls, name, _hooked(_originals[cls]))


def _remove_hooks() -> None:
    for cls, name in _HOOKED_METHODS.items():
        setattr(cls, name, _originals[cls])


@contextmanager
def enabled(density: Wish = None, viscosity: Wish = None, **others: Wish) -> Iterator[None]:
    """Attach rhomu to every object that thermo makes inside a ``with`` block, in any thread.

    The objects stay attached after the block.

    Parameters
    ----------
    density, viscosity : optional
        As for `attach`, except that a named method is used wherever it applies, and the default elsewhere.
    **others
        The same, for any other property that can be attached.

    Yields
    ------
    None

    Raises
    ------
    RhomuError
        If a method or a property is not known.

    Examples
    --------
    >>> import rhomu_thermo, thermo
    >>> with rhomu_thermo.enabled():
    ...     acid = thermo.Chemical("oleic acid", T=323.15)
    >>> acid.VolumeLiquid.method
    'rhomu'
    """
    strict_wishes = choices(density=density, viscosity=viscosity, **others)
    wishes = [replace(wish, lenient=True) for wish in strict_wishes]
    with _lock:
        if not _active:
            _install_hooks()
        _active.append(wishes)
    try:
        yield
    finally:
        with _lock:
            _active[:] = [each for each in _active if each is not wishes]
            if not _active:
                _remove_hooks()
