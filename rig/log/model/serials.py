"""Serial numbers are compared here, and in no other way."""

import unicodedata


def serial_key(serial: str) -> str:
    """Give the form that all spellings of one serial number share.

    Letter case does not count, in any script. Neither does the way an accent is encoded.
    """
    if serial.isascii():
        return serial.lower()
    decomposed = unicodedata.normalize("NFD", serial)
    return unicodedata.normalize("NFC", decomposed.casefold())


def same_serial(one: str, other: str) -> bool:
    return serial_key(one) == serial_key(other)
