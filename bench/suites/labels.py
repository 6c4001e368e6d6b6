"""From a picture to a table: labels, distances and measures, each against its fastest peer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import cc3d
import cv2
import edt
import numpy as np
import rasterio.features
import skimage.color
import skimage.filters.rank
import skimage.measure
import skimage.segmentation

import colormorph as cm
from bench.harness import THREADS, Array, Data, Memory, Row, Timing

COLUMNS = (
    *("label", "area", "centroid", "bbox", "equivalent_diameter_area", "axis_major_length"),
    *("axis_minor_length", "eccentricity", "orientation", "perimeter_crofton"),
    *("intensity_mean", "intensity_std", "intensity_min", "intensity_max"),
)


def same_objects(ours: Array, peer: Array) -> bool:
    return cm.metrics.object_scores(ours, peer, iou=1).f == 1


def same_table(ours: dict[str, Array], peer: dict[str, Array]) -> bool:
    """An angle is compared by its direction, and only where the object has one."""
    turn = np.sin(ours["orientation"] - peer["orientation"]) * (peer["eccentricity"] > 1e-3)
    others = (np.allclose(ours[k], peer[k], atol=1e-6) for k in peer if k != "orientation")
    return np.allclose(turn, 0, atol=1e-6) and all(others)


def rows(data: Data) -> Iterator[Row]:
    (image, labels), volume, land = data.nuclei, data.balls, data.land
    mask = labels > 0

    def row(name: str, ours: partial, *rest: object, target: float) -> Iterator[Row]:
        """A timing, and the working memory beside twice the result."""
        call = partial(ours, workers=THREADS)
        yield Timing(name, call, *rest, target=target)
        pixels = labels.size if "12 MP" in name else volume.size
        result = call()
        most = None if isinstance(result, dict) else 2 * result.nbytes / pixels
        yield Memory(f"{name}, memory", call, pixels, target=most)

    yield from row(
        "label, mask, 12 MP",
        partial(cm.label, mask),
        "cv2.connectedComponents",
        lambda: cv2.connectedComponents(mask.view(np.uint8))[1],
        same_objects,
        target=1,
    )
    yield from row(
        "label, mask, 256³",
        partial(cm.label, volume),
        "cc3d",
        partial(cc3d.connected_components, volume),
        same_objects,
        target=1,
    )
    for name, shapes in {
        "mask, 12 MP": mask,
        "its ground, 12 MP": ~mask,
        "labels, 12 MP": labels,
        "mask, 256³": volume,
    }.items():
        yield from row(
            f"distance_transform, {name}",
            partial(cm.distance_transform, shapes),
            "edt.edt",
            partial(edt.edt, shapes, parallel=THREADS),
            np.allclose,
            target=0.7,
        )
    yield from row(
        "expand_labels 5, 12 MP",
        partial(cm.expand_labels, labels, 5),
        "scikit-image",
        partial(skimage.segmentation.expand_labels, labels, 5),
        np.array_equal,
        target=0.1,
    )
    yield from row(
        "measure, three channels, 12 MP",
        partial(cm.measure, labels, image),
        "regionprops_table",
        partial(skimage.measure.regionprops_table, labels, image, COLUMNS),
        same_table,
        target=0.03,
    )
    yield Timing(
        "measure, labels up to 2 billion, 12 MP",
        partial(cm.measure, labels * (2_000_000_000 // labels.max()), workers=THREADS),
        "ourselves, on labels from 1",
        partial(cm.measure, labels, workers=THREADS),
        lambda ours, peer: np.array_equal(ours["area"], peer["area"]),
        target=1.2,
    )
    yield from row(
        "merge_small 10, land cover, 12 MP",
        partial(cm.merge_small, land, 10),
        "rasterio.features.sieve",
        partial(rasterio.features.sieve, land, 10),
        # Where two neighbours are equally large, GDAL takes the one that its scan meets first.
        lambda ours, peer: (ours != peer).mean() < 1e-3,
        target=0.5,
    )
    yield from row(
        "majority, square 5, land cover, 12 MP",
        partial(cm.majority, land, 5),
        "skimage.filters.rank.majority",
        partial(skimage.filters.rank.majority, land, np.ones((5, 5), bool)),
        # In a tie scikit-image takes the least class, and we keep the pixel's own.
        lambda ours, peer: ((ours == peer) | (ours == land)).all() and (ours != peer).mean() < 0.02,
        target=0.2,
    )
    yield from row(
        "unmix, three stains, 12 MP",
        partial(cm.color.unmix, image, "hed"),
        "skimage.color.rgb2hed",
        partial(skimage.color.rgb2hed, image),
        lambda ours, peer: np.allclose(ours, 6 * peer, atol=1e-4),
        target=0.1,
    )
    yield Memory(
        "split_labels, 12 MP, memory",
        partial(cm.split_labels, mask, workers=THREADS),
        mask.size,
        target=8,
    )
