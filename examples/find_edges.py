"""Find the contours of a colour photograph, one pixel wide.

Picture: Eileen Collins, by NASA (public domain), as bundled with scikit-image.
"""

import numpy as np
import skimage.data

import colormorph as cm

photo = skimage.data.astronaut()

# The recommendation of Valle and Valente (2016). The non-flat element ignores faint texture.
structure = np.full((3, 3), 1.2)
structure[1, 1] = 1
gradient = cm.gradient(photo, structure=structure, order=cm.orders.Spherical("white"))
contours = cm.boundaries(gradient)

cm.plot.outlines(photo, contours, color="cyan").savefig("find_edges.png")
