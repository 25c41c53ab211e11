"""A document's file is named after its contents."""

import hashlib
import unicodedata

_LONGEST_NAME = 160  # bytes


def file_name(kind: str, text: str) -> str:
    """Safe on any system, with the letters of any script. A changed text gets a name of its own."""
    kept = (c if unicodedata.category(c)[0] in "LNM" or c in "._-\u200c" else " " for c in text)
    safe = "_".join(f".{''.join(kept)}.".split())[1:-1]
    safe = safe[:80].encode()[:_LONGEST_NAME].decode(errors="ignore")
    if safe != text:
        safe += "-" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
    return f"{kind}-{safe}.html"
