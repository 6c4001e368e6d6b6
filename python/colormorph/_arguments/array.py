"""Arrays of numbers: what counts as one, and how the core needs one laid out."""

from __future__ import annotations

import mmap
import os
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colormorph import _core
from colormorph._arguments.context import run
from colormorph._arguments.tile import first_true

Array: TypeAlias = NDArray[Any]


def from_pillow(image: Any) -> Array:
    if image.mode in ("P", "PA"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    elif image.mode in ("CMYK", "YCbCr", "HSV", "LAB"):
        raise ValueError(f"a Pillow image in mode {image.mode} is not RGB; call .convert('RGB')")
    array = np.asarray(image)
    # Pillow's bilevel images store true as 255.
    return np.asarray(array.view(np.uint8) != 0) if array.dtype == bool else array


def as_numbers(image: ArrayLike, name: str = "image") -> Array:
    """The image as an array of real numbers, with nothing masked."""
    array = image
    if type(array) is not np.ndarray:
        if isinstance(image, str | bytes) or hasattr(image, "__fspath__"):
            raise TypeError(f"{name} must be an array, not a path; read it with colormorph.io.read")
        if hasattr(image, "getbands"):
            image = from_pillow(image)
        elif hasattr(image, "filled") and np.ma.is_masked(image):
            masked = np.ma.getmaskarray(np.asanyarray(image))
            raise ValueError(
                f"{name} has masked entries, the first at {first_true(masked)}; "
                "give them a value with .filled(value)"
            )
        array = np.asarray(image)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise TypeError(
            f"{name} has dtype {array.dtype}; convert it to bool, an integer type, "
            "or float16 to float64"
        )
    return array


def as_finite(image: ArrayLike, name: str = "image") -> Array:
    """The image as an array of finite numbers, of any shape."""
    array = as_numbers(image, name)
    if array.dtype.kind == "f" and not (finite := np.isfinite(array)).all():
        raise ValueError(
            f"{name} holds NaN or infinity, first at {first_true(~finite)}; replace it, for "
            "example with numpy.nan_to_num"
        )
    return array


@cache
def core_dtype(given: np.dtype[Any]) -> np.dtype[Any]:
    """The type in which the core holds such values, exactly."""
    if given.kind == "f" and given.itemsize == 2:
        return np.dtype(np.float32)
    return given if given.isnative else given.newbyteorder("=")


def allocate(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    return np.empty(shape, core_dtype(dtype))


def for_core(data: Array, workers: int | None = 1) -> Array:
    """A (Z, H, W, C) array as it is if the core can read it, and otherwise a copy."""
    if core_can_use(data):
        return data
    copy = allocate(data.shape, data.dtype)
    if data.size and data.dtype == copy.dtype:
        run(_core.copy_strided, data, copy, workers=workers)
    else:
        copy[...] = data
    return copy


def core_can_use(data: Array) -> bool:
    """Whether a (Z, H, W, C) array has whole rows, in a type that the core knows."""
    flags = data.flags
    if not flags.aligned or data.dtype != core_dtype(data.dtype):
        return False
    if flags.c_contiguous:
        return True
    rows_apart = all(step != 0 or n == 1 for step, n in zip(data.strides, data.shape, strict=True))
    return rows_apart and data[0, 0].flags.c_contiguous


def _file_mapping(array: Array) -> mmap.mmap | None:
    owner: Any = array
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    return owner if isinstance(owner, mmap.mmap) else None


def may_share_memory(a: Array, b: Array) -> bool:
    """As NumPy's, which compares addresses; but two maps of one file have different addresses."""
    if np.may_share_memory(a, b):
        return True
    first = _file_mapping(a)
    if first is None or (second := _file_mapping(b)) is None or first is second:
        return False
    paths = _mapped_path(a), _mapped_path(b)
    try:
        return None in paths or os.path.samefile(*paths)
    except OSError:
        return True  # One was moved or removed, so it cannot be told.


def _mapped_path(array: Any) -> Any:
    while isinstance(array, np.ndarray) and not getattr(array, "filename", None):
        array = array.base
    return getattr(array, "filename", None)
