"""These functions make the files of a shop's pictures, sound or spoiled."""

import hashlib
import os

import pytest
from PIL import Image

from rig.setup import picture_file

LOOK = '[[steps]]\ntext = "Look at the seat"\nbefore = "clean"\npicture = "a.png"\n'


def draw(path, colour="red", size=(40, 30)):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.new("RGB", size, colour).save(path)
    return hashlib.sha256(path.read_bytes()).hexdigest()


def spoil(path, how):
    if how == "folder":
        path.mkdir()
    elif how == "pipe":
        if not hasattr(os, "mkfifo"):
            pytest.skip("this system has no named pipes")
        os.mkfifo(path)
    elif how == "bytes":
        path.write_bytes(bytes(picture_file.MOST_MEGABYTES * 10**6 + 1))
    elif how == "pixels":
        Image.new("1", (8000, 7000)).save(path)
    elif how == "text":
        path.write_text("no picture")
    elif how == "cut":
        Image.effect_noise((200, 200), 50).save(path)
        path.write_bytes(path.read_bytes()[:5000])
