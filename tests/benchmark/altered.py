"""Floor plans that are turned, mirrored, furnished and made noisy, with their drawn rooms."""

from __future__ import annotations

import math

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

# Whether furniture is added, and whether noise is. All are turned, and half are mirrored.
KINDS = {
    "Turned": (False, False),
    "Turned, with more furniture": (True, False),
    "Turned, with noise": (False, True),
    "Turned, with both": (True, True),
}
FLOOR_PER_PIECE = 12  # square metres for each piece of furniture that is tried
# Length and depth in metres: a chair, a cabinet, a shelf, a desk and a table.
FURNITURE = [(0.45, 0.45), (0.8, 0.5), (1.2, 0.4), (1.6, 0.8), (2.0, 1.0)]
DOOR_CLEARANCE = 0.8  # metres; nobody puts furniture in a doorway
RAGGED = 0.2  # the share of the pixels along a wall that are taken for wall
STRAY = 0.001  # the share of all other pixels that are


def _furnished(
    free: np.ndarray, drawn: np.ndarray, resolution: float, dice: np.random.Generator
) -> np.ndarray:
    """Each piece is square to the nearest wall, and half of them are pushed against it."""
    gap, nearest = ndimage.distance_transform_edt(free, return_indices=True)
    by_door = ndimage.distance_transform_edt(~free | (drawn > 0)) * resolution < DOOR_CLEARANCE
    places = np.argwhere((drawn > 0) & (gap * resolution > 0.5))
    image = Image.fromarray(free)
    for at in dice.choice(places, int(free.sum() * resolution**2 / FLOOR_PER_PIECE)):
        length, depth = dice.choice(FURNITURE) / resolution
        wall = nearest[:, at[0], at[1]]
        out = (at - wall) / math.dist(at, wall)
        along = np.array([-out[1], out[0]])
        back = wall if dice.random() < 0.5 else at
        mesh = np.meshgrid(np.arange(-length / 2, length / 2), np.arange(1.5, depth))
        steps = np.reshape(mesh, (2, -1)).T
        under = tuple(np.clip(back + steps @ [along, out], 0, np.array(free.shape) - 1)
                      .round().astype(int).T)
        if (drawn[under] != drawn[tuple(at)]).any() or by_door[under].any():
            continue
        corners = [back + along * side * length / 2 + out * reach
                   for side, reach in [(-1, 0), (1, 0), (1, depth), (-1, depth)]]
        ImageDraw.Draw(image).polygon([(x, y) for y, x in corners], fill=0)
    return np.array(image)


def altered(
    free: np.ndarray, drawn: np.ndarray, resolution: float, kind: str, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """The free pixels and each pixel's room."""
    furniture, noise = KINDS[kind]
    dice = np.random.default_rng([seed, furniture, noise, *free.shape])
    if furniture:
        free = _furnished(free, drawn, resolution, dice)
    if dice.random() < 0.5:
        free, drawn = free[::-1], drawn[::-1]
    angle = dice.uniform(0, 360)
    # A pixel is free only if well over half of it was, so that thin walls stay shut.
    free = ndimage.rotate(free.astype(np.float32), angle, order=1) > 0.6
    drawn = ndimage.rotate(drawn, angle, order=0)
    if noise:
        free &= dice.random(free.shape) > np.where(ndimage.binary_erosion(free), STRAY, RAGGED)
    return free, drawn * free
