"""Read and write image files without changing their pixels."""

import os
import warnings

import numpy as np
from numpy.typing import ArrayLike

from colormorph._arguments.array import Array, as_numbers
from colormorph._arguments.numbers import integer, real
from colormorph.io import _formats, _like
from colormorph.io._access import _files
from colormorph.io._model import _absent, _picture

__all__ = ["read", "write"]


def read(
    path: str | os.PathLike[str],
    *,
    page: int | None = None,
    series: int | None = None,
    max_pixels: int | None = _picture.MAX_PIXELS,
    masked: bool = False,
    raw: bool = False,
) -> Array:
    """Read a PNG, JPEG, TIFF, BMP, WebP, GIF, ``.npy`` or Zarr file, recognised by its content.

    Sixteen bits and transparency are kept. Palettes, white-is-zero, CMYK and YCbCr become grey
    or RGB, and the stored orientation is applied. Depths below 8 bits fill the range of uint8,
    and those from 9 to 15 bits the range of uint16.

    Parameters
    ----------
    path : str or path
        A local file.
    page : int, optional
        Read only this page or frame, counted from 0. Needed where pages differ in size.
    series : int, optional
        Read this image, counted from 0, of a TIFF or an OME-Zarr that holds several.
    max_pixels : int or None
        Refuse a file whose header claims more pixels, over all its pages, before taking any
        memory. The default is a gigapixel; None lifts the limit.
    masked : bool
        Give a masked array, which hides what the file marks as absent with a no-data value or a
        mask. Every operator leaves such pixels out.
    raw : bool
        Give the stored samples, with no palette, stretch or inversion.

    Returns
    -------
    ndarray
        Shape (H, W) or (H, W, C), after one axis for the pages or frames if there are several
        (or one each for time and depth). A ``.npy`` array comes back as it was saved.

    Raises
    ------
    OSError
        If the file cannot be opened.
    ValueError
        If it is empty, damaged, no image, ambiguous or too large.

    Warns
    -----
    UserWarning
        If some of its metadata is damaged, though its pixels are good.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "deep.png")
    ...     cm.io.write(path, np.full((4, 6, 3), 40000, np.uint16))
    ...     cm.io.read(path)[0, 0].tolist()
    [40000, 40000, 40000]
    """
    request = _picture.Request(
        None if page is None else integer("page", page),
        None if series is None else integer("series", series),
        None if max_pixels is None else int(real("max_pixels", max_pixels)),
        raw=bool(raw),
    )
    picture = _formats.load(path, request)
    return _absent.as_masked_array(picture) if masked else picture.pixels


def write(
    path: str | os.PathLike[str],
    image: ArrayLike,
    *,
    channel_axis: int | None = -1,
    overwrite: bool = True,
    like: str | os.PathLike[str] | None = None,
) -> None:
    """Write an image in the format that the suffix of `path` names.

    TIFF and ``.npy`` hold every real type and any number of channels exactly. The file is
    written under a temporary name and then renamed, so a failure harms no existing file.

    Parameters
    ----------
    path : str or path
        A local file ending in .png, .jpg, .jpeg, .tif, .tiff, .ome.tif, .bmp, .webp, .gif,
        .npy, .zarr or .ome.zarr, in any letter case.
    image : array_like
        Axes before the rows and columns are pages or frames. Except in ``.npy``, Boolean
        values are written as 0 and 255. TIFF keeps the mask of a masked array.
    channel_axis : int or None
        Where an image of three or more axes has its channels; None for a stack of grey pages.
    overwrite : bool
        Whether an existing file may be replaced.
    like : str or path, optional
        A file with as many rows and columns, whose georeferencing, pixel size, pyramid and other
        metadata are carried over. What it says of its values, such as the no-data value, is
        carried over only if `image` has the same dtype and number of channels.

    Raises
    ------
    ValueError
        If the format cannot hold the image. The message names one that can.
    OSError
        If the file cannot be written, or exists and `overwrite` is false.

    Warns
    -----
    UserWarning
        If the file will not read back as `image`: JPEG adds colours, and floating-point or
        signed values go to PNG under a scaling that the warning states. Also if the format cannot
        hold some of the metadata of `like`.

    Examples
    --------
    >>> cm.io.write("bands.png", np.zeros((4, 6, 7), np.uint8))
    Traceback (most recent call last):
    ValueError: bands.png: PNG cannot hold 7 channels; write TIFF (.tif) or NumPy (.npy) instead
    """
    mask = np.ma.getmask(image) if hasattr(image, "filled") else np.False_
    pixels = as_numbers(np.ma.getdata(image) if mask.any() else image)
    axis = None if channel_axis is None else integer("channel_axis", channel_axis)
    if like is None:
        picture = _picture.arrange(pixels, None if pixels.ndim == 2 else axis)
    else:
        picture = _like.described(pixels, axis, like)
    if mask.any():
        mask = _picture.arrange(np.asarray(mask), axis if picture.has_channels else None).pixels
        picture = _like.with_mask(picture, mask)
        if like is None and not _formats.keeps_absent(_files.local(path), picture):
            raise ValueError(
                f"{os.fspath(path)}: this file cannot say which pixels are masked; give them a "
                "value with .filled(value), or write a single picture as TIFF (.tif)"
            )
    for note in _formats.save(path, picture, overwrite=overwrite):
        warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=2)


def __dir__() -> list[str]:
    return __all__
