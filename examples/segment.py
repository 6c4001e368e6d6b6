"""Cut a photograph into a chosen number of regions, whose borders lie on its real edges.

Picture: a motorcycle from the Middlebury 2014 stereo benchmark (Scharstein et al. 2014), as bundled
with scikit-image.
"""

import skimage.data

import colormorph as cm

photo = skimage.data.stereo_motorcycle()[0]

# One sieve holds every scale; each query after it is a single pass.
space = cm.scale_space(photo, method="vamocs")
labels = space.labels(regions=120)

cm.plot.outlines(photo, labels).savefig("segment.png")
