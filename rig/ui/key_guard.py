"""One press, one step: tells a fresh press from a bouncing contact or a key held down.

A terminal reports no key releases, only a first press and, after a delay, quick repeats.
"""

import math
from dataclasses import dataclass


@dataclass
class KeyGuard:
    lockout: float = 0.7  # seconds after a step; longer than the usual delay before a key repeats
    quiet: float = 0.2  # seconds without any press; longer than the time between repeats
    _open_at: float = -math.inf

    def admits(self, now: float) -> bool:
        admitted = now >= self._open_at
        self._open_at = max(self._open_at, now + (self.lockout if admitted else self.quiet))
        return admitted

    def shut(self, now: float) -> None:
        """The step has changed without a bare press, so one that comes now was for the last."""
        self._open_at = max(self._open_at, now + self.lockout)


class PipeGuard:
    """A pipe may carry a person's keys, as from SSH, or a script, which must lose no line.

    It counts as a person's once its first two lines took their time, and no longer after a
    quick one that cannot be a bounce.
    """

    _BOUNCE, _UNHURRIED = 0.15, 0.3  # seconds

    def __init__(self) -> None:
        self._unhurried = 0
        self._last = -math.inf
        self._is_script = False

    def admits(self, now: float, asked_at: float, *, bare: bool) -> bool:
        """`now` is the same for lines that came in one piece."""
        since = now - self._last
        self._last = now
        if now - asked_at >= self._UNHURRIED and since >= self._UNHURRIED:
            self._unhurried += 1
        elif not bare or since == 0 or self._unhurried < 2:
            self._is_script = True
        return self._is_script or since >= self._BOUNCE
