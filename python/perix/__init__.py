"""Splits a grid into parts of equal load with the least boundary.

>>> import perix
>>> result = perix.partition((200, 200), 200)
>>> result.labels.shape, result.balanced
((200, 200), True)
"""

from . import _native
from ._calls import check, fetch, partition, submit
from ._layout import Layout, LayoutFigures, Tile, layout
from ._result import Guarantee, Progress, Rectangle, Result

__all__ = [
    "Guarantee",
    "Layout",
    "LayoutFigures",
    "Progress",
    "Rectangle",
    "Result",
    "Tile",
    "check",
    "fetch",
    "layout",
    "partition",
    "submit",
]
__version__: str = _native.VERSION
