"""The last release is a commit of this repository."""

from pathlib import Path

RELEASE = "0698c7e"
ROOT = Path(__file__).parents[2]
