"""Writes floors that tests and benchmarks make up, in the forms that oarpd reads."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image


def write_ros_map(
    description: Path, free: np.ndarray, resolution: float, origin: tuple[float, ...] = (0, 0, 0)
) -> Path:
    """Row 0 of `free` is the bottom row."""
    image = description.with_suffix(".pgm")
    Image.fromarray(free[::-1].astype(np.uint8) * np.uint8(254)).save(image)
    description.write_text(
        f"image: {image.name}\nresolution: {resolution}\norigin: {list(origin)}\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
    return description
