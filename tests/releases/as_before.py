"""Runs `rig` without the changes that are made on purpose. It runs under the last release too."""

from rig.adjust import stacks
from rig.cli.main import main
from rig.demo.mishaps import Mishap

del Mishap.kinds[24:]  # the last release has only these slips
stacks._MOST_SPARE = 0  # it always chose the fewest shims

if __name__ == "__main__":
    main()
