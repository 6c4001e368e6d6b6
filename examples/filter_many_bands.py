"""Simplify an image of 31 bands so that every pixel keeps a spectrum that was really measured.

The spectra are synthetic: noisy mixtures of three curves, in the proportions of R, G and B of a
picture bundled with scikit-image (the launch of DSCOVR, by SpaceX, public domain).
"""

import matplotlib.pyplot as plt
import numpy as np
import skimage.data

import colormorph as cm

wavelengths = np.linspace(400, 700, 31)
curves = np.exp(-(((wavelengths - [[610], [540], [460]]) / 45) ** 2))
cube = skimage.data.rocket()[100:, 120:520] / 255 @ curves
cube += np.random.default_rng(0).normal(0, 0.02, cube.shape)

orders = {
    "Each band": cm.orders.Marginal(),
    "Principal components": cm.orders.PrincipalComponents(),
}
results = {"Original": cube} | {
    title: cm.opening(cube, cm.footprints.disk(3), order=order, channel_axis=-1)
    for title, order in orders.items()
}

figure, panels = plt.subplots(1, 3, figsize=(12, 3.9), layout="constrained")
for panel, (title, result) in zip(panels, results.items(), strict=True):
    invented = cm.metrics.false_color_fraction(cube, result, channel_axis=-1)
    panel.imshow(result[..., [21, 14, 6]].clip(0, 1))
    panel.set(title=title, xlabel=f"{invented:.0%} invented spectra", xticks=[], yticks=[])
figure.savefig("filter_many_bands.png")
