"""The benchmark's masks: those in the repository, and volumes that anyone can make again."""

import re
from collections.abc import Callable
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, spatial

ROOT = Path(__file__).resolve().parents[2]
Mask = NDArray[np.bool_]


def load_mask(domain: str) -> Mask:
    """A size, a mask's name, or the path of an .npy or of an .npz with one array."""
    if re.fullmatch(r"\d+(x\d+){1,2}", domain):
        return np.ones([int(size) for size in domain.split("x")], bool)
    if domain in VOLUMES:
        return VOLUMES[domain]()
    named = (ROOT / folder / f"{domain}.npy" for folder in ("examples", "bench/masks"))
    loaded = np.load(next((path for path in named if path.exists()), domain))
    (array,) = [loaded] if isinstance(loaded, np.ndarray) else loaded.values()
    return np.asarray(array != 0)


def depths(sea: Mask, levels: int) -> NDArray[np.int64]:
    """Wet levels of a made-up sea floor, which deepens away from the coast."""
    offshore = ndimage.distance_transform_edt(sea)
    return np.asarray(np.ceil(levels * np.minimum(3 * offshore / offshore.max(), 1)), np.int64)


def sea_levels() -> Mask:
    return np.arange(24)[:, None, None] < depths(load_mask("ocean-1deg"), 24)


def brain() -> Mask:
    """The MNI ICBM152 2009a T1 template that nilearn carries, above 51 of 255."""
    import nibabel

    name = "nilearn/datasets/data/mni_icbm152_t1_tal_nlin_sym_09a_converted.nii.gz"
    image = nibabel.Nifti1Image.from_filename(str(distribution("nilearn").locate_file(name)))
    mask = np.asarray(image.dataobj) > 51
    return np.asarray(mask[ndimage.find_objects(mask.astype(np.int8))[0]])


def sphere_pack(side: int, radius: int = 10, porosity: float = 0.25) -> Mask:
    """The pores between overlapping spheres at random places."""
    ball = (np.square(np.indices([2 * radius + 1] * 3) - radius).sum(0) > radius**2).astype(bool)
    reach = side + 2 * radius
    count = round(-np.log(porosity) * reach**3 / (~ball).sum())
    pores = np.ones([reach + 2 * radius] * 3, bool)
    for z, y, x in np.random.default_rng(1).integers(reach, size=(count, 3)).tolist():
        pores[z : z + len(ball), y : y + len(ball), x : x + len(ball)] &= ball
    return pores[(slice(2 * radius, reach),) * 3]


def foam(side: int, bubble: int = 28, wall: float = 2.5) -> Mask:
    """The walls between the Voronoi cells of random points."""
    centres = np.random.default_rng(1).uniform(0, side, (round((side / bubble) ** 3), 3))
    distances, _ = spatial.KDTree(centres).query(np.indices([side] * 3).reshape(3, -1).T, 2)
    return np.asarray(distances[:, 1] - distances[:, 0] < wall).reshape([side] * 3)


VOLUMES: dict[str, Callable[[], Mask]] = {
    "brain": brain,
    "sea-levels": sea_levels,
    "sphere-pack": lambda: sphere_pack(144),
    "foam": lambda: foam(112),
}
