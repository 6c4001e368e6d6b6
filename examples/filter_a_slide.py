"""A stained slide is too large to load, and its blue nuclei distract from the brown stain.

The slide stays on disk as a Zarr array. An opening by reconstruction, under an order in which
haematoxylin blue is the greatest colour, levels the nuclei tile by tile and keeps the brown
membranes as they are. The same lines serve a slide of any size; this one is small so that the
result can be compared with that of the whole picture in memory.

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
nucleus = cm.footprints.disk(9)
# Lightness has no weight, so that pale and dark nuclei are alike.
blue = cm.orders.Distance(cm.color.Lab(None, 5, -35), space="lab", weights=(0, 1, 1))

with tempfile.TemporaryDirectory() as folder:
    da.from_array(picture, (TILE, TILE, 3)).to_zarr(Path(folder, "slide.zarr"))

    slide = da.from_zarr(Path(folder, "slide.zarr"))
    opened = cm.opening_by_reconstruction(slide, nucleus, order=blue)
    opened.to_zarr(Path(folder, "stain.zarr"))

    stored = da.from_zarr(Path(folder, "stain.zarr"))
    stain, removed = da.compute(stored, cm.color.distance(slide, stored, space="lab"))

differing = np.any(
    stain != cm.opening_by_reconstruction(picture, nucleus, order=blue), axis=-1
).sum()
print(f"{differing} pixels differ from the result in memory")

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(13, 5.1), layout="constrained")
left.imshow(picture)
left.set_title("The slide and its tiles")
for seam in np.arange(TILE, len(picture), TILE) - 0.5:
    left.axhline(seam, color="black", linewidth=0.6)
    left.axvline(seam, color="black", linewidth=0.6)
middle.imshow(stain)
middle.set_title("The nuclei levelled, with no seams")
right.imshow(removed, cmap="gray_r")
right.set_title("What was removed (distance in Lab)")
for axes in (left, middle, right):
    axes.set_axis_off()
figure.supxlabel("Picture: CMMI, through scikit-image", size="small")
figure.savefig("filter_a_slide.png", dpi=100)
