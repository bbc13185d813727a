"""python -m tests.benchmarks [curve] [corners] [memory] [browser]: all unless some are named."""

import sys

from . import browser, corners, curve, memory

PARTS = {"curve": curve, "corners": corners, "memory": memory, "browser": browser}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name].main()
