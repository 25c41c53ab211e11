"""A label for a Zebra printer holds its texts as hexadecimal bytes."""

import re


def lines_of_zpl(zpl):
    return [bytes.fromhex(text.replace("_", "")).decode() for text in re.findall(r"FD(_\w+)", zpl)]
