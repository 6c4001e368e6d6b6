"""Tell the brown-stained tissue of a slide from its blue nuclei, and outline both.

A pathologist wants to know how much of a section took the brown DAB stain, and how many
haematoxylin-blue nuclei lie outside it. Both stains are darker than the ground, so brightness
cannot tell them apart, and the tissue is so grainy that a watershed of its gradient shatters.

After Angulo (2007), section 5.1: order the colours by their distance to a stain, simplify by
reconstruction, which moves no edge, and flood the colour gradient of what is left.

The picture is scikit-image's `immunohistochemistry`: colonic glands, from the Center for
Microscopy And Molecular Imaging (CMMI), with no known copyright restrictions.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data, measure, segmentation

import colormorph as cm

slide = data.immunohistochemistry()
disk = cm.footprints.disk

# A colour is "greater" the nearer it is to the stain. Lightness counts for little, because the
# depth of a stain varies more than its tint.
BROWN, BLUE = (130, 85, 50), (100, 105, 165)
brownness = cm.orders.Distance(BROWN, space="lab", weights=(0.1, 1, 1))
blueness = cm.orders.Distance(BLUE, space="lab", weights=(0.1, 1, 1))

# Fill whatever is not brown within the glands, then drop the brown specks outside them.
glands = cm.closing_by_reconstruction(slide, disk(6), order=brownness)
glands = cm.opening_by_reconstruction(glands, disk(6), order=brownness)

# Drop blue grain that is smaller than a nucleus, then fill the nuclei's pale spots.
nuclei = cm.opening_by_reconstruction(slide, disk(2), order=blueness)
nuclei = cm.closing_by_reconstruction(nuclei, disk(2), order=blueness)


def segment(image, order, inside, outside):
    """Flood the colour gradient from each piece of `inside`, and from `outside`, which gets 0."""
    markers = np.where(inside, measure.label(inside) + 1, outside)
    return segmentation.watershed(cm.gradient(image, order=order), markers) - 1


def lightness_and_tint(image):
    """L and b of Lab. The two stains lie at opposite ends of b."""
    lab = cm.color.convert(image, "rgb", "lab")
    return lab[..., 0], lab[..., 2]


lightness, tint = lightness_and_tint(glands)
brown = segment(glands, brownness, (tint > 10) & (lightness < 70), (tint < 0) | (lightness > 82))

# The reconstruction left each nucleus with a flat top: a regional maximum of blueness.
lightness, tint = lightness_and_tint(nuclei)
tops = cm.regional_maxima(nuclei, order=blueness) & (tint < -9) & (brown == 0)
blue = segment(nuclei, blueness, tops, (tint > -6) | (brown > 0))

print(f"{np.mean(brown > 0):.0%} of the section is brown; {blue.max()} blue nuclei lie outside it")

outlined = segmentation.mark_boundaries(slide, brown > 0, color=(0.8, 0, 0))
outlined = segmentation.mark_boundaries(outlined, blue, color=(0, 0.2, 1), mode="inner")
panels = {
    "The slide": slide,
    "Simplified by nearness to brown": glands,
    "Simplified by nearness to blue": nuclei,
    "Watersheds of their colour gradients": outlined,
}
figure, grid = plt.subplots(2, 2, figsize=(10, 10.4), layout="constrained")
for axes, (title, picture) in zip(grid.flat, panels.items(), strict=True):
    axes.imshow(picture)
    axes.set_title(title)
    axes.set_axis_off()
figure.savefig("separate_stains.png", dpi=110)
