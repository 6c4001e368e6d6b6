"""Count the things in a picture, and measure each of them.

Picture: Greek coins from Pompeii, by the Brooklyn Museum (no known copyright restrictions), as
bundled with scikit-image.
"""

import matplotlib.pyplot as plt
import skimage.data
from skimage.segmentation import mark_boundaries

import colormorph as cm

image = skimage.data.coins()

even = cm.correct_background(image, 35)
mask = cm.fill_label_holes(cm.closing(cm.threshold(even), cm.footprints.disk(3)))
labels = cm.filter_labels(cm.split_labels(mask, height=3), area=(200, None))
table = cm.measure(labels, image)

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.6), layout="constrained")
left.imshow(mark_boundaries(image, labels, color=(0, 1, 0.4), mode="thick"))
left.set(title=f"{len(table['label'])} objects", xticks=[], yticks=[])
right.scatter(table["equivalent_diameter_area"], table["intensity_mean"])
right.set(title="One point for each", xlabel="Diameter in pixels", ylabel="Mean grey level")
figure.savefig("count_and_measure.png")
