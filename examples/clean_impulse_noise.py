"""Clean a photograph in which one sample in ten is an impulse.

Picture: Eileen Collins, by NASA (public domain), as bundled with scikit-image.
"""

import matplotlib.pyplot as plt
import numpy as np
import skimage.data

import colormorph as cm

clean = skimage.data.astronaut()[30:230, 120:340]
noisy = cm.noise.impulse(clean, 0.1, rng=np.random.default_rng(0))

results = {
    "Noisy": noisy,
    "Median of each channel": cm.median(noisy, order=cm.orders.Marginal()),
    "Vector median": cm.vector_median(noisy),
}

figure, panels = plt.subplots(1, 3, figsize=(12, 4.3), layout="constrained")
for panel, (title, result) in zip(panels, results.items(), strict=True):
    error = cm.metrics.rnmse(clean, noisy, result)
    invented = cm.metrics.false_color_fraction(noisy, result)
    panel.imshow(result)
    panel.set(title=title, xlabel=f"{error:.1%} of the error left, {invented:.0%} false colours")
    panel.set(xticks=[], yticks=[])
figure.savefig("clean_impulse_noise.png")
