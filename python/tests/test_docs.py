"""The manual's Python runs as printed."""

import re
import shutil
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]


def test_the_examples_of_the_manual_run():
    shutil.copytree(ROOT / "examples", "examples")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/libraries.md").read_text(), re.DOTALL)
    names = {}
    for block in blocks:
        exec(block, names)  # noqa: S102
    np.testing.assert_array_equal(np.load("parts.npy"), names["result"].labels)
