"""python -m tests.benchmarks [curve] [memory] [browser]: all three unless some are named."""

import sys

from . import browser, curve, memory

PARTS = {"curve": curve, "memory": memory, "browser": browser}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name].main()
