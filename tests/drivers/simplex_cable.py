"""This cable sends a reading whenever its DTR line has been dropped for long enough."""

import threading
from time import perf_counter

from rig_drivers.links.ports import Port

GOOD = b"-112.345\r"


class SimplexCable(Port):
    """A pseudo-terminal has no DTR line."""

    def __init__(self):
        self.written, self._asked = b"", threading.Semaphore(0)

    def set_dtr(self, raised):
        if not raised:
            self._dropped_at = perf_counter()
        elif perf_counter() - self._dropped_at >= 0.11:
            self._asked.release()

    def read(self, timeout):
        return GOOD if self._asked.acquire(timeout=timeout) else b""

    def write(self, data):
        self.written += data

    def close(self):
        pass
