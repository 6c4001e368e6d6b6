"""Remove red specks from a photograph, and keep the blue and green ones of the same size.

Picture: Chelsea the cat, by Stefan van der Walt (CC0), as bundled with scikit-image.
"""

import numpy as np
import skimage.data
from skimage.draw import disk

import colormorph as cm

photo = skimage.data.chelsea()[30:290, 70:400].copy()
rng = np.random.default_rng(1)
for color in [(235, 20, 30), (30, 80, 240), (235, 20, 30), (40, 200, 70)] * 16:
    photo[disk(rng.integers(photo.shape[:2]), 4, shape=photo.shape)] = color

# An opening removes small things of the greatest colour, and the order says which that is. An area
# opening leaves all that is larger exactly as it was.
orders = {
    "Area opening of each channel": cm.orders.Marginal(),
    "Area opening aimed at red": cm.orders.Distance("red", space="lab"),
}
cm.plot.compare(photo, cm.area_opening, 100, orders=orders).savefig("remove_specks.png")
