"""Results that have no plain definition to be tested against are pinned by their checksums.

An operator's result is fixed for good. A job may come to give a better one; record that in a commit
of its own, with `python -m tests.released.test_golden NAME...`.
"""

import hashlib
import json
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import skimage.data

import colormorph as cm

RECORD = Path(__file__).with_name("golden.json")
DICE = np.random.RandomState(0).random_sample((96, 128, 3))  # NumPy keeps this stream fixed.
PHOTO = skimage.data.astronaut()[40:232:2, 130:386:2].copy()
Y, X = np.indices(PHOTO.shape[:2])
STROKE = (abs(Y - X // 2 - 10) < 2) | ((Y - 70) ** 2 + (X - 30) ** 2 < 9)
VALID = ((Y - 40) ** 2 + (X - 90) ** 2 > 150) & (X > 2) & (DICE[..., 0] > 0.01)
SEEDS = np.where((Y % 24 == 5) & (X % 32 == 7), Y + X, 0)


def inked(color):
    return np.where(STROKE[..., None], color, PHOTO).astype(np.uint8)


def kinds(image):
    """One picture in each form that takes another way through the code."""
    volume = image.reshape(4, 24, 128, 3)
    bands = np.dstack([image, image[::-1, :, :2]]).astype(np.uint16) * 9
    yield "rgb", partial(apply, image)
    yield "grey", partial(apply, image[..., 1])
    yield "float", partial(apply, image.astype(np.float32) / 255)
    yield "valid", partial(apply, image, valid=VALID)
    yield "bands", partial(apply, bands, channel_axis=-1, input_space="bands")
    yield "volume", partial(apply, volume)


def apply(image, function, *arguments, **keywords):
    return function(image, *arguments, **keywords)


def cases():
    noisy = np.where(DICE < 0.04, 0, np.where(DICE > 0.96, 255, PHOTO)).astype(np.uint8)
    for kind, on in kinds(noisy):
        yield f"remove_impulses {kind}", partial(on, cm.remove_impulses)
    for kind, on in kinds(inked((230, 25, 30))):
        red = (2070, 225, 270, 900, 900) if kind == "bands" else "red"
        yield f"find_marks {kind}", partial(on, cm.find_marks, red, 7)
        yield f"remove_marks {kind}", partial(on, cm.remove_marks, red, 7)
    for color, ink in ("dark", 5), ("bright", 255), ("blue", (70, 80, 160)):
        for width, tolerance in (7, None), (20, None), (7, 60):
            call = partial(cm.remove_marks, inked(ink), color, width, tolerance=tolerance)
            yield f"remove_marks {color} {width} {tolerance}", partial(call, method="smooth")
    for kind, on in kinds(PHOTO):
        where = STROKE.reshape(4, 24, 128) if kind == "volume" else STROKE | ~VALID
        for method in "copy", "smooth":
            yield f"fill {method} {kind}", partial(on, cm.fill, where, method=method)
        for light in False, True:
            for job in cm.estimate_background, cm.correct_background:
                yield f"{job.__name__} {light} {kind}", partial(on, job, 12, light=light)
        yield f"profile {kind}", partial(on, cm.profile, [4, 30], components=2)
        for name in "watershed", "fill_holes", "clear_border":
            yield f"{name} {kind}", partial(on, getattr(cm, name))
        if kind != "volume":
            yield f"regions {kind}", partial(on, cm.regions)
            yield f"contours {kind}", partial(on, cm.contours, count=9)
            yield f"path_opening {kind}", partial(on, cm.path_opening, 9)
            yield f"path_closing {kind}", partial(on, cm.path_closing, 9)
    yield "regions large", partial(cm.regions, skimage.data.astronaut().repeat(2, 1), 40)
    yield "watershed lines", partial(cm.watershed, PHOTO, SEEDS, lines=True)
    yield "watershed compact", partial(cm.watershed, PHOTO, SEEDS, compactness=2)
    for name in "erosion", "closing", "gradient", "median", "vector_median", "toggle_contrast":
        call = partial(getattr(cm, name), PHOTO, cm.footprints.disk(2))
        yield f"{name} valid", partial(call, valid=VALID)
        yield f"{name} nodata", partial(call, nodata=0)
        for mode in "reflect", "mirror", "nearest", "wrap", "constant":
            yield f"{name} {mode}", partial(call, mode=mode, cval=99)
    for name in "area_opening", "opening_by_reconstruction", "sieve":
        yield f"{name} valid", partial(getattr(cm, name), PHOTO, 9, valid=VALID)
        yield f"{name} nodata", partial(getattr(cm, name), PHOTO, 9, nodata=(0, 0, 0))


CASES = dict(cases())


def checksum(name):
    result = np.ascontiguousarray(CASES[name]())
    return f"{result.dtype} {result.shape} {hashlib.sha256(result.tobytes()).hexdigest()[:12]}"


@pytest.mark.parametrize("name", CASES)
def test_a_result_is_as_recorded(name):
    assert checksum(name) == json.loads(RECORD.read_text(encoding="utf-8"))[name]


if __name__ == "__main__":
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    record |= {name: checksum(name) for name in CASES if name.split()[0] in sys.argv[1:]}
    RECORD.write_text(json.dumps(record, indent=0, sort_keys=True) + "\n", encoding="utf-8")
