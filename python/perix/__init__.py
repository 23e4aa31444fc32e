"""Splits a grid into parts of equal load with the least boundary.

>>> import perix
>>> result = perix.partition((200, 200), 200)
>>> result.labels.shape, result.balanced
((200, 200), True)
"""

from . import _native
from ._calls import check, fetch, partition, submit
from ._result import Guarantee, Progress, Result

__all__ = ["Guarantee", "Progress", "Result", "check", "fetch", "partition", "submit"]
__version__: str = _native.VERSION
