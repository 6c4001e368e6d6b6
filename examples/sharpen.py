"""Sharpen a blurred photograph without halos or coloured fringes.

Picture: a cup of coffee, by Rachel Michetti (CC0), as bundled with scikit-image.
"""

import skimage.data
from scipy import ndimage

import colormorph as cm

blurred = ndimage.gaussian_filter(skimage.data.coffee()[20:320, 130:530], (2, 2, 0))

# Each pixel moves to the nearer of its dilation and its erosion, so edges steepen and none
# overshoots.
orders = {"Each channel": cm.orders.Marginal(), "Whole colours": cm.orders.Luminance()}
figure = cm.plot.compare(
    blurred, cm.toggle_contrast, cm.footprints.disk(1), orders=orders, iterations=4
)
figure.savefig("sharpen.png")
