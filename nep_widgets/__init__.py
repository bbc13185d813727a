"""The narrow escape problem: distributions of first reaction times, live in Jupyter.

The names in `__all__` are the public interface. Widget classes load on first use, so computing
needs no widget or plotting library.
"""

from .laws.accuracy import AccuracyWarning
from .laws.problem import NarrowEscape
from .laws.starts import Point, Shell, Volume

__version__ = "0.1.0"

__all__ = ["AccuracyWarning", "NarrowEscape", "Point", "Shell", "Volume"]
