"""A stained slide is too large to load, and its blue nuclei hide the brown stain between them.

The slide stays on disk as a Zarr array. An opening under an order in which haematoxylin blue is
the greatest colour removes the nuclei, tile by tile, and fills their places with colours of the
tissue around them. The same lines serve a slide of any size; this one is small so that the result
can be compared with that of the whole picture in memory.

Picture: colonic glands stained with DAB and haematoxylin, from the Center for Microscopy And
Molecular Imaging (CMMI), as bundled with scikit-image. No known copyright restrictions.
"""

import tempfile
from pathlib import Path

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import colormorph as cm

TILE = 128

picture = data.immunohistochemistry()
nucleus = cm.footprints.disk(6)
blue = cm.orders.Distance((110, 120, 175), space="lab")

with tempfile.TemporaryDirectory() as folder:
    da.from_array(picture, (TILE, TILE, 3)).to_zarr(Path(folder, "slide.zarr"))

    slide = da.from_zarr(Path(folder, "slide.zarr"))
    cm.opening(slide, nucleus, order=blue).to_zarr(Path(folder, "stain.zarr"))

    stain = da.from_zarr(Path(folder, "stain.zarr")).compute()
    removed = cm.white_tophat(slide, nucleus, order=blue).compute()

differing = np.any(stain != cm.opening(picture, nucleus, order=blue), axis=-1).sum()
print(f"{differing} pixels differ from the result in memory")

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(13, 4.8), layout="constrained")
left.imshow(picture)
left.set_title("The slide and its tiles")
for seam in np.arange(TILE, len(picture), TILE) - 0.5:
    left.axhline(seam, color="black", linewidth=0.6)
    left.axvline(seam, color="black", linewidth=0.6)
middle.imshow(stain)
middle.set_title("Opened: the nuclei are gone, and no seam shows")
right.imshow(removed, cmap="gray_r")
right.set_title("What was removed (distance in Lab)")
for axes in (left, middle, right):
    axes.set_axis_off()
figure.supxlabel("Picture: CMMI, through scikit-image", size="small")
figure.savefig("filter_a_slide.png", dpi=100)
