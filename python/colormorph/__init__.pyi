# Written by `python tools/package_stub.py > python/colormorph/__init__.pyi`.
"""Mathematical morphology for colour and multichannel images, with no false colours."""

from typing import Protocol, TypeVar, overload

from colormorph import color as color
from colormorph import footprints as footprints
from colormorph import io as io
from colormorph import metrics as metrics
from colormorph import noise as noise
from colormorph import orders as orders
from colormorph import plot as plot
from colormorph._operators.area.filters import Algorithm
from colormorph._arguments.array import Array
from numpy.typing import ArrayLike
from colormorph._operators.area.filters import Attribute
from colormorph._arguments.types import BatchAxis
from colormorph._arguments.types import ChannelAxis
from colormorph._arguments.color import ColorLike
from colormorph._operators.sieve.options import Extrema
from colormorph._jobs.fill import FillMethod
from colormorph._arguments.footprint import FootprintLike
from colormorph._arguments.types import InputSpace
from colormorph._operators.labels.tables import Limits
from typing import Literal
from colormorph._jobs.marks import MarkColor
from colormorph._jobs.marks import MarkMethod
from colormorph._operators.sieve.options import MergeColor
from colormorph._operators.sieve.options import Method
from colormorph._arguments.types import Metric
from colormorph._arguments.types import Mode
from colormorph._arguments.types import NoData
from colormorph._operators.sieve.options import Normalize
from colormorph.orders._argument import OrderLike
from colormorph._arguments.types import Progress
from colormorph._operators.order.rank import Ranked
from colormorph._operators.morphology.residues import Residue
from colormorph._operators.sieve.scale_space import ScaleSpace
from collections.abc import Sequence
from colormorph._operators.labels.masks import Sought
from colormorph._arguments.types import Space
from colormorph._arguments.labels import SpacingLike
from colormorph._arguments.types import VectorMetric

__all__ = ['Ranked', 'ScaleSpace', 'alternating_sequential_filter', 'area_closing', 'area_opening',
    'attribute_closing', 'attribute_opening', 'black_tophat', 'boundaries', 'center',
    'clear_border', 'closing', 'closing_by_reconstruction', 'color', 'contours',
    'correct_background', 'covariance', 'decision_shares', 'dilation',
    'distance_transform', 'erosion', 'estimate_background', 'expand_labels', 'fill',
    'fill_holes', 'fill_label_holes', 'filter_labels', 'find_impulses', 'find_marks',
    'flat_zones', 'footprints', 'geodesic_dilation', 'geodesic_erosion', 'get_cmake_dir',
    'get_include', 'gradient', 'granulometry', 'infimum', 'label', 'leveling', 'majority',
    'measure', 'median', 'merge_small', 'occo', 'opening', 'opening_by_reconstruction',
    'orders', 'path_closing', 'path_opening', 'priority_map', 'profile', 'rank',
    'rank_filter', 'reconstruction', 'regional_maxima', 'regional_minima', 'regions',
    'remove_impulses', 'remove_marks', 'scale_space', 'sieve', 'sieve_extrema',
    'split_labels', 'supremum', 'swamping', 'threshold', 'toggle_contrast',
    'vector_median', 'vector_outlier', 'watershed', 'white_tophat']
__version__: str

class _Chunked(Protocol):
    def __dask_graph__(self) -> object: ...

# A Dask array or an xarray.DataArray, which gives a result of the same kind.
_Container = TypeVar("_Container", bound=_Chunked)

@overload
def estimate_background(
    image: _Container,
    radius: float,
    *,
    light: bool = False,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give the mean level of the ground between the things that are smaller than `radius`.

    Each channel has a ground of its own. It is a polynomial of the second degree, which follows
    vignetting even under a wide specimen, plus the local mean of what that leaves between the
    things, which an opening finds. The cost is linear in the pixels, and does not grow with the
    radius.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((40, 40), 30, np.uint8)
    >>> image[18:22, 18:22] = 200
    >>> np.unique(cm.estimate_background(image, 5)).tolist()
    [30]
    """
@overload
def estimate_background(
    image: ArrayLike,
    radius: float,
    *,
    light: bool = False,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give the mean level of the ground between the things that are smaller than `radius`.

    Each channel has a ground of its own. It is a polynomial of the second degree, which follows
    vignetting even under a wide specimen, plus the local mean of what that leaves between the
    things, which an opening finds. The cost is linear in the pixels, and does not grow with the
    radius.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((40, 40), 30, np.uint8)
    >>> image[18:22, 18:22] = 200
    >>> np.unique(cm.estimate_background(image, 5)).tolist()
    [30]
    """
@overload
def correct_background(
    image: _Container,
    radius: float,
    *,
    light: bool = False,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Take away the ground that `estimate_background` finds.

    A dark ground is subtracted, and becomes black. A light one is divided out and becomes white,
    which keeps the colours of stains and inks. White is the greatest value of an integer type, and
    1 for floats. Integers are clipped to their range, and floats are not. So an unsigned result
    loses the noise below the ground; to sum over the ground, pass floats or signed integers.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> page = np.full((40, 40), 150, np.uint8)
    >>> page[18:22, 18:22] = 30
    >>> np.unique(cm.correct_background(page, 5, light=True)).tolist()
    [51, 255]
    """
@overload
def correct_background(
    image: ArrayLike,
    radius: float,
    *,
    light: bool = False,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Take away the ground that `estimate_background` finds.

    A dark ground is subtracted, and becomes black. A light one is divided out and becomes white,
    which keeps the colours of stains and inks. White is the greatest value of an integer type, and
    1 for floats. Integers are clipped to their range, and floats are not. So an unsigned result
    loses the noise below the ground; to sum over the ground, pass floats or signed integers.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> page = np.full((40, 40), 150, np.uint8)
    >>> page[18:22, 18:22] = 30
    >>> np.unique(cm.correct_background(page, 5, light=True)).tolist()
    [51, 255]
    """
@overload
def regions(
    image: _Container,
    count: int | None = None,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Divide a picture into regions, as a person would outline the things in it.

    The watershed of a colour gradient cuts the picture into small basins, which are then merged,
    weakest border first. A border is strong where the edge stands out from its surroundings, and
    where the histograms of colour and texture change across it (after Martin, Fowlkes and Malik
    2004, and Arbeláez, Maire, Fowlkes and Malik 2011). So grass or fur stays in one piece.

    Sizes are measured against the picture's own size, and contrasts against its own contrast.
    Colours are compared in Lab, and bands by their first three principal components. Signed or
    wide integers, and floats far outside 0 to 1, are always bands. A few outliers, such as hot
    pixels, do not count towards the contrast. The cost is close to linear in the pixels.

    Parameters
    ----------
    image : array_like
        A picture in grey, colour or bands. Grey and bands may have any range.
    count : int, optional
        Give exactly this many regions. By default the picture decides.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 labels from 1, in raster order, with no channel axis. Each region is 4-connected. Up
        to a `count` of 300, fewer regions are unions of more regions.

    Raises
    ------
    ValueError
        If `count` is above the number of valid pixels, or below the number of their islands.

    See Also
    --------
    contours : The borders of these regions.

    Examples
    --------
    >>> flag = np.full((60, 90, 3), 255, np.uint8)
    >>> flag[:, :30], flag[:, 60:] = (0, 85, 164), (239, 65, 53)
    >>> cm.regions(flag)[0, ::15].tolist()
    [1, 1, 2, 2, 3, 3]
    >>> int(cm.regions(flag, count=2).max())
    2
    """
@overload
def regions(
    image: ArrayLike,
    count: int | None = None,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Divide a picture into regions, as a person would outline the things in it.

    The watershed of a colour gradient cuts the picture into small basins, which are then merged,
    weakest border first. A border is strong where the edge stands out from its surroundings, and
    where the histograms of colour and texture change across it (after Martin, Fowlkes and Malik
    2004, and Arbeláez, Maire, Fowlkes and Malik 2011). So grass or fur stays in one piece.

    Sizes are measured against the picture's own size, and contrasts against its own contrast.
    Colours are compared in Lab, and bands by their first three principal components. Signed or
    wide integers, and floats far outside 0 to 1, are always bands. A few outliers, such as hot
    pixels, do not count towards the contrast. The cost is close to linear in the pixels.

    Parameters
    ----------
    image : array_like
        A picture in grey, colour or bands. Grey and bands may have any range.
    count : int, optional
        Give exactly this many regions. By default the picture decides.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 labels from 1, in raster order, with no channel axis. Each region is 4-connected. Up
        to a `count` of 300, fewer regions are unions of more regions.

    Raises
    ------
    ValueError
        If `count` is above the number of valid pixels, or below the number of their islands.

    See Also
    --------
    contours : The borders of these regions.

    Examples
    --------
    >>> flag = np.full((60, 90, 3), 255, np.uint8)
    >>> flag[:, :30], flag[:, 60:] = (0, 85, 164), (239, 65, 53)
    >>> cm.regions(flag)[0, ::15].tolist()
    [1, 1, 2, 2, 3, 3]
    >>> int(cm.regions(flag, count=2).max())
    2
    """
@overload
def contours(
    image: _Container,
    *,
    count: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Find the outlines of the things in a picture, and leave out the edges within textures.

    The contours are the borders of `regions`, so each is closed or ends at the edge of the picture.
    A pixel is marked if its right or lower neighbour lies in another region. The edge of the
    picture, or of its valid pixels, is no contour.

    Parameters
    ----------
    image : array_like
        A picture in grey, colour or bands. Grey and bands may have any range.
    count : int, optional
        Outline this many regions; more give finer detail. By default the picture decides.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis. Contours are one pixel wide and 8-connected.

    See Also
    --------
    boundaries : Thins a gradient of your own choice, and also keeps lines that are not closed.

    Examples
    --------
    >>> halves = np.zeros((40, 60, 3), np.uint8)
    >>> halves[:, :30], halves[:, 30:] = (200, 0, 0), (0, 110, 0)
    >>> np.flatnonzero(cm.contours(halves)[0]).tolist()
    [29]
    """
@overload
def contours(
    image: ArrayLike,
    *,
    count: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Find the outlines of the things in a picture, and leave out the edges within textures.

    The contours are the borders of `regions`, so each is closed or ends at the edge of the picture.
    A pixel is marked if its right or lower neighbour lies in another region. The edge of the
    picture, or of its valid pixels, is no contour.

    Parameters
    ----------
    image : array_like
        A picture in grey, colour or bands. Grey and bands may have any range.
    count : int, optional
        Outline this many regions; more give finer detail. By default the picture decides.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis. Contours are one pixel wide and 8-connected.

    See Also
    --------
    boundaries : Thins a gradient of your own choice, and also keeps lines that are not closed.

    Examples
    --------
    >>> halves = np.zeros((40, 60, 3), np.uint8)
    >>> halves[:, :30], halves[:, 30:] = (200, 0, 0), (0, 110, 0)
    >>> np.flatnonzero(cm.contours(halves)[0]).tolist()
    [29]
    """
@overload
def fill(
    image: _Container,
    where: ArrayLike | None = None,
    *,
    method: FillMethod = 'copy',
    max_distance: float | None = None,
    per_channel: bool = False,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Fill some pixels from the pixels around them, and leave all others as they are.

    Edges and lines continue across narrow holes. A wide hole gets a smooth blend of its border,
    with no texture. The cost is linear in the pixels, whatever the size of the holes.

    A pixel of `where` is filled even if it is absent, and it may hold NaN. Other absent pixels give
    no colour and pass none on, so a hole that they enclose stays as it is. With
    ``input_space="rgba"`` a wholly transparent pixel takes a colour and stays transparent.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    where : array_like, optional
        True at the pixels to fill; by default the absent ones.
    method : {"copy", "smooth"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error. Where the picture is smooth, as heights are, it continues the slopes. A single
        channel may so leave the range of the values around the hole; colours never do.
    max_distance : float, optional
        In pixels. What lies further than this from every known pixel stays as it is, and stays
        absent if it was.
    per_channel : bool
        Fill each channel's own gaps, which are its samples that are masked or hold the no-data
        value (by default NaN), and keep its other samples. An empty channel stays empty.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> edge = np.array([[10, 10, 90, 90], [10, 0, 0, 90], [10, 10, 90, 90]], np.uint8)
    >>> cm.fill(edge, edge == 0)[1].tolist()
    [10, 10, 90, 90]
    >>> cm.fill([[1.0, np.nan, 3.0]], nodata=np.nan, method="smooth").tolist()
    [[1.0, 2.0, 3.0]]
    >>> cm.fill([[7, 0, 0, 0]], nodata=0, max_distance=2).tolist()
    [[7, 7, 7, 0]]
    """
@overload
def fill(
    image: ArrayLike,
    where: ArrayLike | None = None,
    *,
    method: FillMethod = 'copy',
    max_distance: float | None = None,
    per_channel: bool = False,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Fill some pixels from the pixels around them, and leave all others as they are.

    Edges and lines continue across narrow holes. A wide hole gets a smooth blend of its border,
    with no texture. The cost is linear in the pixels, whatever the size of the holes.

    A pixel of `where` is filled even if it is absent, and it may hold NaN. Other absent pixels give
    no colour and pass none on, so a hole that they enclose stays as it is. With
    ``input_space="rgba"`` a wholly transparent pixel takes a colour and stays transparent.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    where : array_like, optional
        True at the pixels to fill; by default the absent ones.
    method : {"copy", "smooth"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error. Where the picture is smooth, as heights are, it continues the slopes. A single
        channel may so leave the range of the values around the hole; colours never do.
    max_distance : float, optional
        In pixels. What lies further than this from every known pixel stays as it is, and stays
        absent if it was.
    per_channel : bool
        Fill each channel's own gaps, which are its samples that are masked or hold the no-data
        value (by default NaN), and keep its other samples. An empty channel stays empty.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> edge = np.array([[10, 10, 90, 90], [10, 0, 0, 90], [10, 10, 90, 90]], np.uint8)
    >>> cm.fill(edge, edge == 0)[1].tolist()
    [10, 10, 90, 90]
    >>> cm.fill([[1.0, np.nan, 3.0]], nodata=np.nan, method="smooth").tolist()
    [[1.0, 2.0, 3.0]]
    >>> cm.fill([[7, 0, 0, 0]], nodata=0, max_distance=2).tolist()
    [[7, 7, 7, 0]]
    """
@overload
def remove_impulses(
    image: _Container,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Find impulses and repair those alone.

    It repairs salt and pepper in single channels, hot and dead pixels, and pixels of a random
    colour. Each sample is compared with what its neighbours predict, and with the noise at its
    level in its channel. That noise is estimated from the image, as read noise plus shot noise. A
    spot that its neighbours share is signal, so photon counts, stars, lines and text stay.

    Each slice of a volume is filtered by itself, with its own noise. The cost is linear in the
    samples. `find_impulses` shows what would change.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype. A repaired pixel is interpolated, so its colour may be new.

    Examples
    --------
    >>> image = np.full((5, 5, 3), (90, 120, 60), np.uint8)
    >>> image[2, 2, 0] = 255
    >>> cm.remove_impulses(image)[2, 2].tolist()
    [90, 120, 60]
    """
@overload
def remove_impulses(
    image: ArrayLike,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Find impulses and repair those alone.

    It repairs salt and pepper in single channels, hot and dead pixels, and pixels of a random
    colour. Each sample is compared with what its neighbours predict, and with the noise at its
    level in its channel. That noise is estimated from the image, as read noise plus shot noise. A
    spot that its neighbours share is signal, so photon counts, stars, lines and text stay.

    Each slice of a volume is filtered by itself, with its own noise. The cost is linear in the
    samples. `find_impulses` shows what would change.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype. A repaired pixel is interpolated, so its colour may be new.

    Examples
    --------
    >>> image = np.full((5, 5, 3), (90, 120, 60), np.uint8)
    >>> image[2, 2, 0] = 255
    >>> cm.remove_impulses(image)[2, 2].tolist()
    [90, 120, 60]
    """
@overload
def find_impulses(
    image: _Container,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Find the samples that `remove_impulses` changes.

    Use it to count a sensor's hot pixels, or to leave them out of a measurement instead of
    interpolating them.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, of the image's full shape: each channel has its own map.

    Examples
    --------
    >>> image = np.full((5, 5, 3), (90, 120, 60), np.uint8)
    >>> image[2, 3, 0] = 255
    >>> np.argwhere(cm.find_impulses(image)).tolist()
    [[2, 3, 0]]
    """
@overload
def find_impulses(
    image: ArrayLike,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Find the samples that `remove_impulses` changes.

    Use it to count a sensor's hot pixels, or to leave them out of a measurement instead of
    interpolating them.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, of the image's full shape: each channel has its own map.

    Examples
    --------
    >>> image = np.full((5, 5, 3), (90, 120, 60), np.uint8)
    >>> image[2, 3, 0] = 255
    >>> np.argwhere(cm.find_impulses(image)).tolist()
    [[2, 3, 0]]
    """
@overload
def find_marks(
    image: _Container,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Find specks, strokes and hairs: thin things of a colour that stand out from their ground.

    A mark may have any length. It is found with its soft rim. Thicker things of the same colour
    are left out, and so are their corners. The cost per pixel grows slowly with `width`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    color : colour, "dark" or "bright"
        A CSS name, a hex string, a Lab or LSH value, or a tuple in the image's own channels. A
        colour picked from a mark works best. A name such as ``"green"`` covers a family of hues,
        and never black or grey. ``"dark"`` finds marks that are darker than their ground, such as
        hairs, and ``"bright"`` finds brighter ones, such as scratches; both must stand out from
        the picture's own grain.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units. For uint8 and
        a picked colour, start at 30 and look at the mask: more also takes things of a similar
        colour, such as stained tissue. ``"dark"`` measures from 0, and ``"bright"`` from the top
        of the image's range; they then take fainter marks too. By default it is chosen at each
        place, from the ground there and from the best match in the image.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> image[12:14, 2:12] = (30, 80, 240)
    >>> int(cm.find_marks(image, "red", 3).sum())
    20
    """
@overload
def find_marks(
    image: ArrayLike,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Find specks, strokes and hairs: thin things of a colour that stand out from their ground.

    A mark may have any length. It is found with its soft rim. Thicker things of the same colour
    are left out, and so are their corners. The cost per pixel grows slowly with `width`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    color : colour, "dark" or "bright"
        A CSS name, a hex string, a Lab or LSH value, or a tuple in the image's own channels. A
        colour picked from a mark works best. A name such as ``"green"`` covers a family of hues,
        and never black or grey. ``"dark"`` finds marks that are darker than their ground, such as
        hairs, and ``"bright"`` finds brighter ones, such as scratches; both must stand out from
        the picture's own grain.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units. For uint8 and
        a picked colour, start at 30 and look at the mask: more also takes things of a similar
        colour, such as stained tissue. ``"dark"`` measures from 0, and ``"bright"`` from the top
        of the image's range; they then take fainter marks too. By default it is chosen at each
        place, from the ground there and from the best match in the image.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> image[12:14, 2:12] = (30, 80, 240)
    >>> int(cm.find_marks(image, "red", 3).sum())
    20
    """
@overload
def remove_marks(
    image: _Container,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    method: MarkMethod = 'copy',
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove specks, strokes and hairs, and leave every other pixel as it is.

    By default this is `fill` at the pixels that `find_marks` gives. From a `width` of 18 on, the
    colours are taken from a few pixels further out, because a wide mark tints what is beside it.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    color : colour, "dark" or "bright"
        The colour of the marks: a name, a hex string or a tuple in the image's own channels.
        ``"dark"`` is for hairs, and ``"bright"`` for scratches.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units. By default it
        is chosen from the image. Try a value in `find_marks` first: for uint8 and a picked colour,
        more than 30 may take stained tissue too.
    method : {"copy", "smooth", "unmix"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error. ``"unmix"`` is for coloured ink that lets the picture through, such as a highlighter
        or a stamp: it takes out the ink's optical density, and keeps what is under it. It also
        clears the edges of the marks and the print that they enclose.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> np.unique(cm.remove_marks(image, "red", 3)).tolist()
    [200]
    """
@overload
def remove_marks(
    image: ArrayLike,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    method: MarkMethod = 'copy',
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove specks, strokes and hairs, and leave every other pixel as it is.

    By default this is `fill` at the pixels that `find_marks` gives. From a `width` of 18 on, the
    colours are taken from a few pixels further out, because a wide mark tints what is beside it.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    color : colour, "dark" or "bright"
        The colour of the marks: a name, a hex string or a tuple in the image's own channels.
        ``"dark"`` is for hairs, and ``"bright"`` for scratches.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units. By default it
        is chosen from the image. Try a value in `find_marks` first: for uint8 and a picked colour,
        more than 30 may take stained tissue too.
    method : {"copy", "smooth", "unmix"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error. ``"unmix"`` is for coloured ink that lets the picture through, such as a highlighter
        or a stamp: it takes out the ink's optical density, and keeps what is under it. It also
        clears the edges of the marks and the print that they enclose.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> np.unique(cm.remove_marks(image, "red", 3)).tolist()
    [200]
    """
@overload
def threshold(
    image: _Container,
    method: Literal['otsu', 'triangle'] | float = 'otsu',
    *,
    color: Sought | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Make a mask of the pixels that are bright, dark, stained or near to a colour.

    Each pixel gets one level, and the mask holds those above a threshold; for ``"dark"`` and for a
    colour it holds the others. The methods give scikit-image's thresholds. They split any image in
    two, even pure noise, and mark nothing only where all the levels are equal.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    method : {"otsu", "triangle"} or float
        Otsu's (1979) suits things that cover a fair share of the image. The triangle (Zack, Rogers
        and Latt 1977) suits few or faint things on an even ground. A number is the threshold
        itself, in the units of the level.
    color : "bright", "dark", "hematoxylin", "eosin", "dab" or colour, optional
        For ``"bright"``, the default, and ``"dark"``, the level is the luminance, or the mean of
        bands. For a stain it is the optical density that unmixing all three gives. For a colour it
        is the distance in Lab, or in the image's own units for grey and for bands.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis.

    Examples
    --------
    >>> cm.threshold([[3, 4, 90, 5, 80]]).astype(int).tolist()
    [[0, 0, 1, 0, 1]]
    >>> cm.threshold([[3, 4, 90, 5, 80]], 4, color="dark").astype(int).tolist()
    [[1, 1, 0, 0, 0]]
    """
@overload
def threshold(
    image: ArrayLike,
    method: Literal['otsu', 'triangle'] | float = 'otsu',
    *,
    color: Sought | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Make a mask of the pixels that are bright, dark, stained or near to a colour.

    Each pixel gets one level, and the mask holds those above a threshold; for ``"dark"`` and for a
    colour it holds the others. The methods give scikit-image's thresholds. They split any image in
    two, even pure noise, and mark nothing only where all the levels are equal.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    method : {"otsu", "triangle"} or float
        Otsu's (1979) suits things that cover a fair share of the image. The triangle (Zack, Rogers
        and Latt 1977) suits few or faint things on an even ground. A number is the threshold
        itself, in the units of the level.
    color : "bright", "dark", "hematoxylin", "eosin", "dab" or colour, optional
        For ``"bright"``, the default, and ``"dark"``, the level is the luminance, or the mean of
        bands. For a stain it is the optical density that unmixing all three gives. For a colour it
        is the distance in Lab, or in the image's own units for grey and for bands.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis.

    Examples
    --------
    >>> cm.threshold([[3, 4, 90, 5, 80]]).astype(int).tolist()
    [[0, 0, 1, 0, 1]]
    >>> cm.threshold([[3, 4, 90, 5, 80]], 4, color="dark").astype(int).tolist()
    [[1, 1, 0, 0, 0]]
    """
@overload
def label(
    image: _Container,
    *,
    connectivity: int | None = None,
    background: float | Sequence[float] | None = 0,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Number the connected sets of one value or one colour.

    The result is that of ``skimage.measure.label``. The cost is linear in the pixels.

    Parameters
    ----------
    image : array_like
        A mask, labels, or a map of classes as values or as colours. Three axes are a volume if it
        is Boolean, or if the last is longer than four.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    background : float, tuple or None
        The value or the colour that gets the label 0. With None, every pixel is in an object.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. Labels run from 1, in the order of the objects' first pixels.

    Examples
    --------
    >>> cm.label([[7, 7, 0, 7, 2]]).tolist()
    [[1, 1, 0, 2, 3]]
    """
@overload
def label(
    image: ArrayLike,
    *,
    connectivity: int | None = None,
    background: float | Sequence[float] | None = 0,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Number the connected sets of one value or one colour.

    The result is that of ``skimage.measure.label``. The cost is linear in the pixels.

    Parameters
    ----------
    image : array_like
        A mask, labels, or a map of classes as values or as colours. Three axes are a volume if it
        is Boolean, or if the last is longer than four.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    background : float, tuple or None
        The value or the colour that gets the label 0. With None, every pixel is in an object.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. Labels run from 1, in the order of the objects' first pixels.

    Examples
    --------
    >>> cm.label([[7, 7, 0, 7, 2]]).tolist()
    [[1, 1, 0, 2, 3]]
    """
@overload
def merge_small(
    classes: _Container,
    area: int,
    *,
    connectivity: int | None = 1,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each small patch of a class map the class of its largest neighbour.

    This is GDAL's sieve, but it goes on until no small patch is left that has a neighbour. A patch
    of `area` pixels or more never changes. Of equally large neighbours, the one that begins first
    wins. 0 is a class like any other, unless it is `nodata`.

    Parameters
    ----------
    classes : array_like
        A map of classes as values or as colours. Three axes are a volume if it is Boolean, or if
        the last is longer than four.
    area : int
        The fewest pixels that a patch needs to stay; 1 changes nothing.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. The default is 1,
        as in GDAL.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.merge_small([[4, 4, 9, 1, 1, 1]], 2).tolist()
    [[4, 4, 1, 1, 1, 1]]
    """
@overload
def merge_small(
    classes: ArrayLike,
    area: int,
    *,
    connectivity: int | None = 1,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each small patch of a class map the class of its largest neighbour.

    This is GDAL's sieve, but it goes on until no small patch is left that has a neighbour. A patch
    of `area` pixels or more never changes. Of equally large neighbours, the one that begins first
    wins. 0 is a class like any other, unless it is `nodata`.

    Parameters
    ----------
    classes : array_like
        A map of classes as values or as colours. Three axes are a volume if it is Boolean, or if
        the last is longer than four.
    area : int
        The fewest pixels that a patch needs to stay; 1 changes nothing.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. The default is 1,
        as in GDAL.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.merge_small([[4, 4, 9, 1, 1, 1]], 2).tolist()
    [[4, 4, 1, 1, 1, 1]]
    """
@overload
def majority(
    classes: _Container,
    footprint: FootprintLike = None,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the commonest value or colour of its window.

    A tie keeps the pixel's own if that is among the tied, and otherwise takes the least, by
    luminance for colours. The cost per pixel grows with the footprint's rows, and with the number
    of classes in a window.

    Parameters
    ----------
    classes : array_like
        A map of classes as values or as colours. Three axes are a volume if it is Boolean, or if
        the last is longer than four.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.majority([[4, 4, 9, 4, 1, 1]]).tolist()
    [[4, 4, 4, 4, 1, 1]]
    """
@overload
def majority(
    classes: ArrayLike,
    footprint: FootprintLike = None,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the commonest value or colour of its window.

    A tie keeps the pixel's own if that is among the tied, and otherwise takes the least, by
    luminance for colours. The cost per pixel grows with the footprint's rows, and with the number
    of classes in a window.

    Parameters
    ----------
    classes : array_like
        A map of classes as values or as colours. Three axes are a volume if it is Boolean, or if
        the last is longer than four.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.majority([[4, 4, 9, 4, 1, 1]]).tolist()
    [[4, 4, 4, 4, 1, 1]]
    """
@overload
def distance_transform(
    mask: _Container,
    *,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel of an object its exact Euclidean distance to the nearest pixel outside it.

    That is a pixel which is 0, or which has another label. The outside of the image is neither, as
    in SciPy, and nor is an absent pixel. Where there is no such pixel, the distance is infinite.
    The cost is linear in the pixels; on many labels, absent pixels make it some 20 times as great.

    Parameters
    ----------
    mask : array_like
        Booleans, or labels: integers that are not negative.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float32, in the units of `spacing`. It is 0 on the ground.

    Examples
    --------
    >>> cm.distance_transform([[0, 1, 1, 1, 2, 2]]).tolist()
    [[0.0, 1.0, 2.0, 1.0, 1.0, 2.0]]
    """
@overload
def distance_transform(
    mask: ArrayLike,
    *,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel of an object its exact Euclidean distance to the nearest pixel outside it.

    That is a pixel which is 0, or which has another label. The outside of the image is neither, as
    in SciPy, and nor is an absent pixel. Where there is no such pixel, the distance is infinite.
    The cost is linear in the pixels; on many labels, absent pixels make it some 20 times as great.

    Parameters
    ----------
    mask : array_like
        Booleans, or labels: integers that are not negative.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float32, in the units of `spacing`. It is 0 on the ground.

    Examples
    --------
    >>> cm.distance_transform([[0, 1, 1, 1, 2, 2]]).tolist()
    [[0.0, 1.0, 2.0, 1.0, 1.0, 2.0]]
    """
@overload
def split_labels(
    labels: _Container,
    *,
    height: float = 1,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Part things that touch, at their necks.

    This is a watershed of the `distance_transform`, from the peaks that stand at least `height`
    above the neck to a higher one. No pixel is lost, and no part spans two labels. A hole counts as
    ground, and so makes necks; call `fill_label_holes` first if it should not.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    height : float
        How much less the half-width of a neck must be than the radius of the thinner of the two
        things, in the units of `spacing`. Below a pixel's size, the steps of an outline are necks.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32. Each part is connected, and they are numbered from 1 by their first pixels.

    Examples
    --------
    >>> y, x = np.indices((20, 30))
    >>> pair = (np.hypot(y - 10, x - 9) < 7) | (np.hypot(y - 10, x - 20) < 7)
    >>> int(cm.label(pair).max()), int(cm.split_labels(pair).max())
    (1, 2)
    """
@overload
def split_labels(
    labels: ArrayLike,
    *,
    height: float = 1,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Part things that touch, at their necks.

    This is a watershed of the `distance_transform`, from the peaks that stand at least `height`
    above the neck to a higher one. No pixel is lost, and no part spans two labels. A hole counts as
    ground, and so makes necks; call `fill_label_holes` first if it should not.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    height : float
        How much less the half-width of a neck must be than the radius of the thinner of the two
        things, in the units of `spacing`. Below a pixel's size, the steps of an outline are necks.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32. Each part is connected, and they are numbered from 1 by their first pixels.

    Examples
    --------
    >>> y, x = np.indices((20, 30))
    >>> pair = (np.hypot(y - 10, x - 9) < 7) | (np.hypot(y - 10, x - 20) < 7)
    >>> int(cm.label(pair).max()), int(cm.split_labels(pair).max())
    (1, 2)
    """
@overload
def expand_labels(
    labels: _Container,
    distance: float,
    *,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Grow each object into the ground, and never into another; or shrink each.

    A pixel of the ground takes the label of the nearest object, as in scikit-image. Distances are
    measured straight across absent pixels. The cost is linear in the pixels, whatever the distance.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    distance : float
        How far each grows, in the units of `spacing`. A negative distance shrinks each by that
        much, also where two touch, but not from the border of the image.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.expand_labels([[0, 0, 5, 0, 0, 8, 0]], 1).tolist()
    [[0, 5, 5, 5, 8, 8, 8]]
    >>> cm.expand_labels([[0, 5, 5, 5, 8, 8, 8]], -1).tolist()
    [[0, 0, 5, 0, 0, 8, 8]]
    """
@overload
def expand_labels(
    labels: ArrayLike,
    distance: float,
    *,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Grow each object into the ground, and never into another; or shrink each.

    A pixel of the ground takes the label of the nearest object, as in scikit-image. Distances are
    measured straight across absent pixels. The cost is linear in the pixels, whatever the distance.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    distance : float
        How far each grows, in the units of `spacing`. A negative distance shrinks each by that
        much, also where two touch, but not from the border of the image.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.expand_labels([[0, 0, 5, 0, 0, 8, 0]], 1).tolist()
    [[0, 5, 5, 5, 8, 8, 8]]
    >>> cm.expand_labels([[0, 5, 5, 5, 8, 8, 8]], -1).tolist()
    [[0, 0, 5, 0, 0, 8, 8]]
    """
@overload
def fill_label_holes(
    labels: _Container,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Fill each piece of ground that one label alone encloses.

    A piece stays if it touches a second label, an absent pixel or the border. Its pixels are
    connected by their faces, so on a mask this equals ``scipy.ndimage.binary_fill_holes``.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.fill_label_holes([0, 4, 0, 4, 0, 7]).tolist()
    [0, 4, 4, 4, 0, 7]
    """
@overload
def fill_label_holes(
    labels: ArrayLike,
    *,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Fill each piece of ground that one label alone encloses.

    A piece stays if it touches a second label, an absent pixel or the border. Its pixels are
    connected by their faces, so on a mask this equals ``scipy.ndimage.binary_fill_holes``.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.fill_label_holes([0, 4, 0, 4, 0, 7]).tolist()
    [0, 4, 4, 4, 0, 7]
    """
def measure(
    labels: ArrayLike,
    image: ArrayLike | None = None,
    *,
    spacing: SpacingLike = None,
    columns: Sequence[str] | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Array]:
    r"""Make a table with one row for each label, in rising order.

    Names and values are those of ``skimage.measure.regionprops_table``. An absent pixel belongs to
    no object. The cost is linear in the pixels, however large the labels' numbers are.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    image : array_like, optional
        The picture whose intensities are measured. It has the labels' shape, and may have an axis
        of any number of channels. `nodata` is sought in it, or without it in the labels.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    columns : sequence of str, optional
        By default label, area, centroid, bbox, equivalent_diameter_area, axis_major_length and
        axis_minor_length; for a picture also eccentricity, orientation and perimeter_crofton; and
        with an image intensity_mean, intensity_std, intensity_min, intensity_max and
        intensity_sum. On request there are solidity, for a picture, and color: the object's median
        under `order`, which is a colour that it really has. A name such as centroid-0 or
        intensity_mean-2 picks one axis or one channel.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    dict of numpy.ndarray
        The columns, which ``pandas.DataFrame`` takes as they are. All lengths but the bounding
        box are in the units of `spacing`. In a batch, batch-0 and so on say which image each row
        is of.

    Examples
    --------
    >>> table = cm.measure([[1, 1, 0, 5]], [[10, 20, 0, 7]], columns=["area", "intensity_mean"])
    >>> {name: values.tolist() for name, values in table.items()}
    {'area': [2.0, 1.0], 'intensity_mean': [15.0, 7.0]}
    """
@overload
def filter_labels(
    labels: ArrayLike,
    image: _Container,
    *,
    border: bool = True,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    **ranges: Limits | None,
) -> _Container:
    r"""Keep the objects whose measures lie in range, with their labels, and make the others ground.

    A mask is one object, so `label` it first. Large objects are more likely to reach the border,
    so leaving those out lowers both the count and the mean size.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    image : array_like, optional
        The picture whose intensities are measured. It has the labels' shape, and may have an axis
        of any number of channels. `nodata` is sought in it, or without it in the labels.
    border : bool
        Whether to keep the objects that reach the border, or share a face with an absent pixel.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.
    ranges : tuple
        For any column of `measure`, the least and the greatest value to keep; either may be None,
        as in ``area=(30, None)``. A measure of several columns must be in range in all of them,
        unless one is picked, as in ``intensity_mean_2=(0, 80)``.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.filter_labels([[1, 1, 0, 5, 8, 8, 8]], area=(2, None)).tolist()
    [[1, 1, 0, 0, 8, 8, 8]]
    """
@overload
def filter_labels(
    labels: ArrayLike,
    image: ArrayLike | None = None,
    *,
    border: bool = True,
    spacing: SpacingLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    **ranges: Limits | None,
) -> Array:
    r"""Keep the objects whose measures lie in range, with their labels, and make the others ground.

    A mask is one object, so `label` it first. Large objects are more likely to reach the border,
    so leaving those out lowers both the count and the mean size.

    Parameters
    ----------
    labels : array_like
        Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.
    image : array_like, optional
        The picture whose intensities are measured. It has the labels' shape, and may have an axis
        of any number of channels. `nodata` is sought in it, or without it in the labels.
    border : bool
        Whether to keep the objects that reach the border, or share a face with an absent pixel.
    spacing : float or sequence of float, optional
        The size of a pixel: one number, or one for each axis of space. By default it is 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.
    ranges : tuple
        For any column of `measure`, the least and the greatest value to keep; either may be None,
        as in ``area=(30, None)``. A measure of several columns must be in range in all of them,
        unless one is picked, as in ``intensity_mean_2=(0, 80)``.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.filter_labels([[1, 1, 0, 5, 8, 8, 8]], area=(2, None)).tolist()
    [[1, 1, 0, 0, 8, 8, 8]]
    """
@overload
def erosion(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the least colour of its window.

    The infimum of f(x + b) over the footprint's offsets b (Angulo 2007, eq. 6). Under a total
    order the result holds only colours of the input. A rectangle costs about the same at any size,
    and any other footprint in proportion to its height. A window with no pixel inside the image
    gives the image's greatest colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.erosion(row).tolist()
    [[[255, 0, 0], [0, 0, 255], [0, 0, 255]]]
    """
@overload
def erosion(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the least colour of its window.

    The infimum of f(x + b) over the footprint's offsets b (Angulo 2007, eq. 6). Under a total
    order the result holds only colours of the input. A rectangle costs about the same at any size,
    and any other footprint in proportion to its height. A window with no pixel inside the image
    gives the image's greatest colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.erosion(row).tolist()
    [[[255, 0, 0], [0, 0, 255], [0, 0, 255]]]
    """
@overload
def dilation(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the greatest colour of its window.

    The supremum of f(x − b) over the footprint's offsets b (Angulo 2007, eq. 7). The footprint is
    mirrored, as in SciPy, which makes this the adjoint of `erosion` at the same cost. A window
    with no pixel inside the image gives the image's least colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.dilation(row).tolist()
    [[[0, 255, 0], [0, 255, 0], [0, 255, 0]]]
    """
@overload
def dilation(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the greatest colour of its window.

    The supremum of f(x − b) over the footprint's offsets b (Angulo 2007, eq. 7). The footprint is
    mirrored, as in SciPy, which makes this the adjoint of `erosion` at the same cost. A window
    with no pixel inside the image gives the image's least colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.dilation(row).tolist()
    [[[0, 255, 0], [0, 255, 0], [0, 255, 0]]]
    """
@overload
def opening(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove things high in the order into which the footprint does not fit.

    The dilation of the erosion (Angulo 2007, eq. 8), in one pass over the image. Under a total or
    marginal order it is idempotent, for any footprint and at the borders too.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.zeros((5, 5, 3), np.uint8)
    >>> image[2, 2] = (255, 255, 0)
    >>> int(cm.opening(image, cm.footprints.disk(1)).max())
    0
    """
@overload
def opening(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove things high in the order into which the footprint does not fit.

    The dilation of the erosion (Angulo 2007, eq. 8), in one pass over the image. Under a total or
    marginal order it is idempotent, for any footprint and at the borders too.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.zeros((5, 5, 3), np.uint8)
    >>> image[2, 2] = (255, 255, 0)
    >>> int(cm.opening(image, cm.footprints.disk(1)).max())
    0
    """
@overload
def closing(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Fill gaps of a low colour into which the footprint does not fit.

    The erosion of the dilation (Angulo 2007, eq. 9), in one pass over the image. Under a total or
    marginal order it is idempotent, for any footprint and at the borders too.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((5, 5, 3), 200, np.uint8)
    >>> image[2, 2] = (0, 0, 255)
    >>> cm.closing(image)[2, 2].tolist()
    [200, 200, 200]
    """
@overload
def closing(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Fill gaps of a low colour into which the footprint does not fit.

    The erosion of the dilation (Angulo 2007, eq. 9), in one pass over the image. Under a total or
    marginal order it is idempotent, for any footprint and at the borders too.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((5, 5, 3), 200, np.uint8)
    >>> image[2, 2] = (0, 0, 255)
    >>> cm.closing(image)[2, 2].tolist()
    [200, 200, 200]
    """
@overload
def supremum(
    a: ArrayLike,
    b: _Container,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""The greater of two images' colours at each pixel.

    The images are ranked together, and an order that learns, learns from both.

    Parameters
    ----------
    a, b : array_like
        Images of the same shape and dtype.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.supremum([[[255, 0, 0]]], [[[0, 255, 0]]]).tolist()
    [[[0, 255, 0]]]
    """
@overload
def supremum(
    a: ArrayLike,
    b: ArrayLike,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""The greater of two images' colours at each pixel.

    The images are ranked together, and an order that learns, learns from both.

    Parameters
    ----------
    a, b : array_like
        Images of the same shape and dtype.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.supremum([[[255, 0, 0]]], [[[0, 255, 0]]]).tolist()
    [[[0, 255, 0]]]
    """
@overload
def infimum(
    a: ArrayLike,
    b: _Container,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""The lesser of two images' colours at each pixel.

    The images are ranked together, and an order that learns, learns from both.

    Parameters
    ----------
    a, b : array_like
        Images of the same shape and dtype.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.infimum([[[255, 0, 0]]], [[[0, 255, 0]]]).tolist()
    [[[255, 0, 0]]]
    """
@overload
def infimum(
    a: ArrayLike,
    b: ArrayLike,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""The lesser of two images' colours at each pixel.

    The images are ranked together, and an order that learns, learns from both.

    Parameters
    ----------
    a, b : array_like
        Images of the same shape and dtype.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.infimum([[[255, 0, 0]]], [[[0, 255, 0]]]).tolist()
    [[[255, 0, 0]]]
    """
@overload
def alternating_sequential_filter(
    image: _Container,
    radius: int,
    *,
    shape: Literal['square', 'disk', 'diamond'] = 'square',
    footprint: FootprintLike = None,
    first: Literal['opening', 'closing'] = 'opening',
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Smooth by an opening and a closing at each radius from 1 to `radius`.

    Angulo (2007), eq. 10. It costs 4 × `radius` erosions, and ranks the colours once.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radius : int
        The last radius. A square of radius r is 2 r + 1 wide.
    shape : {"square", "disk", "diamond"}
        The footprints; in a volume, cubes, balls or octahedra.
    footprint : int or array_like, optional
        Any footprint B, in place of `shape`. The footprint of radius r is then r B: B dilated by
        itself r − 1 times.
    first : {"opening", "closing"}
        Which comes first at each radius.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.alternating_sequential_filter([[5, 9, 5, 5, 0, 5, 5]], 1).tolist()
    [[5, 5, 5, 5, 5, 5, 5]]
    """
@overload
def alternating_sequential_filter(
    image: ArrayLike,
    radius: int,
    *,
    shape: Literal['square', 'disk', 'diamond'] = 'square',
    footprint: FootprintLike = None,
    first: Literal['opening', 'closing'] = 'opening',
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Smooth by an opening and a closing at each radius from 1 to `radius`.

    Angulo (2007), eq. 10. It costs 4 × `radius` erosions, and ranks the colours once.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radius : int
        The last radius. A square of radius r is 2 r + 1 wide.
    shape : {"square", "disk", "diamond"}
        The footprints; in a volume, cubes, balls or octahedra.
    footprint : int or array_like, optional
        Any footprint B, in place of `shape`. The footprint of radius r is then r B: B dilated by
        itself r − 1 times.
    first : {"opening", "closing"}
        Which comes first at each radius.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.alternating_sequential_filter([[5, 9, 5, 5, 0, 5, 5]], 1).tolist()
    [[5, 5, 5, 5, 5, 5, 5]]
    """
@overload
def occo(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Denoise by the mean of the opening-closing and the closing-opening.

    Aptoula and Lefèvre (2008), eq. 11. It costs eight erosions. A mean may be a new colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and units, as float32 (float64 for float64 and for integers of 32 bits
        or more).

    Examples
    --------
    >>> cm.occo(np.array([[0, 9, 0, 9, 0]], np.uint8)).tolist()
    [[4.5, 4.5, 4.5, 4.5, 4.5]]
    """
@overload
def occo(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Denoise by the mean of the opening-closing and the closing-opening.

    Aptoula and Lefèvre (2008), eq. 11. It costs eight erosions. A mean may be a new colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and units, as float32 (float64 for float64 and for integers of 32 bits
        or more).

    Examples
    --------
    >>> cm.occo(np.array([[0, 9, 0, 9, 0]], np.uint8)).tolist()
    [[4.5, 4.5, 4.5, 4.5, 4.5]]
    """
@overload
def center(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    iterations: int | None = 1,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove impulses of either sign, and leave other pixels as they are.

    The morphological centre (Angulo 2007, eq. 12) keeps a pixel while it lies between the filters
    opening-closing-opening and closing-opening-closing, and otherwise takes the nearer of them in
    the order. An iteration costs twelve erosions; the colours are ranked once.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    iterations : int or None
        How often to apply it; None goes on until nothing changes.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.center([[5, 5, 9, 5, 5, 5, 0, 5, 5]]).tolist()
    [[5, 5, 5, 5, 5, 5, 5, 5, 5]]
    """
@overload
def center(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    iterations: int | None = 1,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove impulses of either sign, and leave other pixels as they are.

    The morphological centre (Angulo 2007, eq. 12) keeps a pixel while it lies between the filters
    opening-closing-opening and closing-opening-closing, and otherwise takes the nearer of them in
    the order. An iteration costs twelve erosions; the colours are ranked once.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    iterations : int or None
        How often to apply it; None goes on until nothing changes.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.center([[5, 5, 9, 5, 5, 5, 0, 5, 5]]).tolist()
    [[5, 5, 5, 5, 5, 5, 5, 5, 5]]
    """
@overload
def toggle_contrast(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    primitives: Literal['erosion-dilation', 'opening-closing'] = 'erosion-dilation',
    iterations: int | None = 1,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Sharpen by moving each pixel to the nearer of two filtered images.

    Angulo (2007), eq. 11. A tie goes to the dilation or closing. An iteration costs the two
    primitives and two distances per pixel.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    primitives : {"erosion-dilation", "opening-closing"}
        The two images to choose between.
    iterations : int or None
        How often to apply it. None goes on until nothing changes; with colours the toggle may
        cycle instead, and it then stops at one of the images of the cycle.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.toggle_contrast([[0, 1, 8, 9]]).tolist()
    [[0, 0, 9, 9]]
    """
@overload
def toggle_contrast(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    primitives: Literal['erosion-dilation', 'opening-closing'] = 'erosion-dilation',
    iterations: int | None = 1,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Sharpen by moving each pixel to the nearer of two filtered images.

    Angulo (2007), eq. 11. A tie goes to the dilation or closing. An iteration costs the two
    primitives and two distances per pixel.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    primitives : {"erosion-dilation", "opening-closing"}
        The two images to choose between.
    iterations : int or None
        How often to apply it. None goes on until nothing changes; with colours the toggle may
        cycle instead, and it then stops at one of the images of the cycle.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.toggle_contrast([[0, 1, 8, 9]]).tolist()
    [[0, 0, 9, 9]]
    """
@overload
def gradient(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    kind: Literal['symmetric', 'internal', 'external'] = 'symmetric',
    residue: Residue = 'distance',
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""How much the colour changes around each pixel.

    The distance between the dilation and the erosion (Angulo 2007, eq. 13), or their difference
    (Bouchet et al. 2016, eq. 4). Neither is kept as a whole image.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    kind : {"symmetric", "internal", "external"}
        Dilation less erosion; the image less its erosion; or the dilation less the image.
    residue : {"distance", "vector"}
        ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
        keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
        type that cannot wrap.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> step = np.array([[[0, 0, 0], [0, 0, 0], [30, 40, 0]]], np.uint8)
    >>> cm.gradient(step).tolist()
    [[0.0, 50.0, 50.0]]
    """
@overload
def gradient(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    kind: Literal['symmetric', 'internal', 'external'] = 'symmetric',
    residue: Residue = 'distance',
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""How much the colour changes around each pixel.

    The distance between the dilation and the erosion (Angulo 2007, eq. 13), or their difference
    (Bouchet et al. 2016, eq. 4). Neither is kept as a whole image.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    kind : {"symmetric", "internal", "external"}
        Dilation less erosion; the image less its erosion; or the dilation less the image.
    residue : {"distance", "vector"}
        ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
        keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
        type that cannot wrap.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> step = np.array([[[0, 0, 0], [0, 0, 0], [30, 40, 0]]], np.uint8)
    >>> cm.gradient(step).tolist()
    [[0.0, 50.0, 50.0]]
    """
@overload
def white_tophat(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    residue: Residue = 'distance',
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""What an opening removes: the small things that are high in the order.

    The distance between the image and its opening (Angulo 2007, eq. 14), or their difference.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    residue : {"distance", "vector"}
        ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
        keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
        type that cannot wrap.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> speck = np.array([[[0, 0, 0], [30, 40, 0], [0, 0, 0]]], np.uint8)
    >>> cm.white_tophat(speck).tolist()
    [[0.0, 50.0, 0.0]]
    """
@overload
def white_tophat(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    residue: Residue = 'distance',
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""What an opening removes: the small things that are high in the order.

    The distance between the image and its opening (Angulo 2007, eq. 14), or their difference.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    residue : {"distance", "vector"}
        ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
        keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
        type that cannot wrap.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> speck = np.array([[[0, 0, 0], [30, 40, 0], [0, 0, 0]]], np.uint8)
    >>> cm.white_tophat(speck).tolist()
    [[0.0, 50.0, 0.0]]
    """
@overload
def black_tophat(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    residue: Residue = 'distance',
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""What a closing fills: the small things of a low colour.

    The distance between the closing and the image (Angulo 2007, eq. 15), or their difference.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    residue : {"distance", "vector"}
        ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
        keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
        type that cannot wrap.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> hole = np.array([[[90, 90, 90], [99, 0, 0], [90, 90, 90]]], np.uint8)
    >>> cm.black_tophat(hole, residue="vector")[0, 1].tolist()
    [-9, 90, 90]
    """
@overload
def black_tophat(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    residue: Residue = 'distance',
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""What a closing fills: the small things of a low colour.

    The distance between the closing and the image (Angulo 2007, eq. 15), or their difference.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    residue : {"distance", "vector"}
        ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
        keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
        type that cannot wrap.
    structure : array_like, optional
        Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
        whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
        ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
        result may hold new colours, and a residue is of floats.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> hole = np.array([[[90, 90, 90], [99, 0, 0], [90, 90, 90]]], np.uint8)
    >>> cm.black_tophat(hole, residue="vector")[0, 1].tolist()
    [-9, 90, 90]
    """
@overload
def rank_filter(
    image: _Container,
    footprint: FootprintLike,
    rank: int,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the colour at one place in its sorted window.

    The window is that of `erosion`. With only n of its N pixels valid and inside the image, the
    place is scaled to ``rank * (n - 1) / (N - 1)``, rounded. The cost is that of `median`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    rank : int
        0 is the least colour, and -1 the greatest.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.rank_filter([[1, 5, 3, 9]], [[1, 1, 1]], -1).tolist()
    [[5, 5, 9, 9]]
    """
@overload
def rank_filter(
    image: ArrayLike,
    footprint: FootprintLike,
    rank: int,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the colour at one place in its sorted window.

    The window is that of `erosion`. With only n of its N pixels valid and inside the image, the
    place is scaled to ``rank * (n - 1) / (N - 1)``, rounded. The cost is that of `median`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    rank : int
        0 is the least colour, and -1 the greatest.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.rank_filter([[1, 5, 3, 9]], [[1, 1, 1]], -1).tolist()
    [[5, 5, 9, 9]]
    """
@overload
def median(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the middle colour of its window under an order.

    Of the window's n valid pixels inside the image, it takes the one of sorted index ``n // 2``.
    Small windows are the fastest. The cost of a large rectangle hardly depends on its size, and
    that of another shape follows its height. For impulses of any colour, see also `vector_median`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.median(row)[0, 1].tolist()
    [255, 0, 0]
    """
@overload
def median(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the middle colour of its window under an order.

    Of the window's n valid pixels inside the image, it takes the one of sorted index ``n // 2``.
    Small windows are the fastest. The cost of a large rectangle hardly depends on its size, and
    that of another shape follows its height. For impulses of any colour, see also `vector_median`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.median(row)[0, 1].tolist()
    [255, 0, 0]
    """
@overload
def fill_holes(
    image: _Container,
    *,
    order: OrderLike = None,
    connectivity: int | None = 1,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Raise each low region that is cut off from the border to the level at which it spills over.

    This is the reconstruction by erosion from the border (Soille 2003), at the cost
    of one reconstruction. On a mask it equals ``scipy.ndimage.binary_fill_holes``. A pixel beside
    an absent one is on the border too.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels of a hole touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. The
        default is 1, as in SciPy, so that an outline with diagonal steps closes a hole.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.fill_holes([0, 7, 2, 1, 5, 3]).tolist()
    [0, 7, 5, 5, 5, 3]
    """
@overload
def fill_holes(
    image: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = 1,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Raise each low region that is cut off from the border to the level at which it spills over.

    This is the reconstruction by erosion from the border (Soille 2003), at the cost
    of one reconstruction. On a mask it equals ``scipy.ndimage.binary_fill_holes``. A pixel beside
    an absent one is on the border too.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels of a hole touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. The
        default is 1, as in SciPy, so that an outline with diagonal steps closes a hole.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.fill_holes([0, 7, 2, 1, 5, 3]).tolist()
    [0, 7, 5, 5, 5, 3]
    """
@overload
def clear_border(
    image: _Container,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove the bright structures that touch the border, and keep the others as they are.

    A pixel stays if it is above the reconstruction by dilation from the border (Soille 2003,
    section 6.3): every path from it to the border passes a lower colour. The others take the
    image's least colour, or False in a mask, on which this equals scikit-image's ``clear_border``.
    A pixel beside an absent one is on the border too. It costs one reconstruction.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.clear_border([6, 4, 1, 8, 5, 2, 9]).tolist()
    [1, 1, 1, 8, 5, 1, 1]
    """
@overload
def clear_border(
    image: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove the bright structures that touch the border, and keep the others as they are.

    A pixel stays if it is above the reconstruction by dilation from the border (Soille 2003,
    section 6.3): every path from it to the border passes a lower colour. The others take the
    image's least colour, or False in a mask, on which this equals scikit-image's ``clear_border``.
    A pixel beside an absent one is on the border too. It costs one reconstruction.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.clear_border([6, 4, 1, 8, 5, 2, 9]).tolist()
    [1, 1, 1, 8, 5, 1, 1]
    """
@overload
def regional_maxima(
    image: _Container,
    *,
    height: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Mark the flat zones that have no greater neighbour.

    Zones at the border count, and an image of one colour is one maximum. The cost is linear in the
    number of pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    height : float
        Marks only the maxima from which every path to a higher pixel first goes down by at least
        this much (Soille 2003). The highest is measured to the image's least value. It is in
        the image's units, and needs a grey image or the order ``Marginal()``, in memory.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis; under `Marginal`, with one answer for each channel.

    Examples
    --------
    >>> cm.regional_maxima([[1, 5, 5, 2, 2, 3]]).astype(int).tolist()
    [[0, 1, 1, 0, 0, 1]]
    >>> cm.regional_maxima([[1, 5, 5, 2, 2, 3]], height=2).astype(int).tolist()
    [[0, 1, 1, 0, 0, 0]]
    """
@overload
def regional_maxima(
    image: ArrayLike,
    *,
    height: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Mark the flat zones that have no greater neighbour.

    Zones at the border count, and an image of one colour is one maximum. The cost is linear in the
    number of pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    height : float
        Marks only the maxima from which every path to a higher pixel first goes down by at least
        this much (Soille 2003). The highest is measured to the image's least value. It is in
        the image's units, and needs a grey image or the order ``Marginal()``, in memory.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis; under `Marginal`, with one answer for each channel.

    Examples
    --------
    >>> cm.regional_maxima([[1, 5, 5, 2, 2, 3]]).astype(int).tolist()
    [[0, 1, 1, 0, 0, 1]]
    >>> cm.regional_maxima([[1, 5, 5, 2, 2, 3]], height=2).astype(int).tolist()
    [[0, 1, 1, 0, 0, 0]]
    """
@overload
def regional_minima(
    image: _Container,
    *,
    height: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Mark the flat zones that have no lesser neighbour.

    Zones at the border count, and an image of one colour is one minimum. The cost is linear in the
    number of pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    height : float
        Marks only the minima from which every path to a lower pixel first goes up by at least
        this much (Soille 2003). The lowest is measured to the image's greatest value. It is in
        the image's units, and needs a grey image or the order ``Marginal()``, in memory.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis; under `Marginal`, with one answer for each channel.

    Examples
    --------
    >>> cm.regional_minima([[1, 5, 5, 2, 2, 3]]).astype(int).tolist()
    [[1, 0, 0, 1, 1, 0]]
    """
@overload
def regional_minima(
    image: ArrayLike,
    *,
    height: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Mark the flat zones that have no lesser neighbour.

    Zones at the border count, and an image of one colour is one minimum. The cost is linear in the
    number of pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    height : float
        Marks only the minima from which every path to a lower pixel first goes up by at least
        this much (Soille 2003). The lowest is measured to the image's greatest value. It is in
        the image's units, and needs a grey image or the order ``Marginal()``, in memory.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis; under `Marginal`, with one answer for each channel.

    Examples
    --------
    >>> cm.regional_minima([[1, 5, 5, 2, 2, 3]]).astype(int).tolist()
    [[1, 0, 0, 1, 1, 0]]
    """
@overload
def geodesic_dilation(
    marker: ArrayLike,
    mask: _Container,
    steps: int = 1,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Grow a marker under a mask, one pixel at each step.

    A step is g ← δg ∧ mask, where δ takes the greatest of a pixel and its neighbours inside the
    image (Angulo 2007, eq. 16). Each costs a pass over the rows that are still changing; for the
    limit, call `reconstruction`.

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    steps : int
        How many times to do it.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.geodesic_dilation([[5, 0, 0, 0]], [[5, 7, 3, 9]], 2).tolist()
    [[5, 5, 3, 0]]
    """
@overload
def geodesic_dilation(
    marker: ArrayLike,
    mask: ArrayLike,
    steps: int = 1,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Grow a marker under a mask, one pixel at each step.

    A step is g ← δg ∧ mask, where δ takes the greatest of a pixel and its neighbours inside the
    image (Angulo 2007, eq. 16). Each costs a pass over the rows that are still changing; for the
    limit, call `reconstruction`.

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    steps : int
        How many times to do it.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.geodesic_dilation([[5, 0, 0, 0]], [[5, 7, 3, 9]], 2).tolist()
    [[5, 5, 3, 0]]
    """
@overload
def geodesic_erosion(
    marker: ArrayLike,
    mask: _Container,
    steps: int = 1,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Shrink a marker over a mask, one pixel at each step.

    A step is g ← εg ∨ mask, where ε takes the least of a pixel and its neighbours inside the
    image. It is the dual of `geodesic_dilation` (Angulo 2007, eq. 16), at the same cost.

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    steps : int
        How many times to do it.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.geodesic_erosion([[2, 9, 9, 9]], [[2, 0, 4, 1]], 2).tolist()
    [[2, 2, 4, 9]]
    """
@overload
def geodesic_erosion(
    marker: ArrayLike,
    mask: ArrayLike,
    steps: int = 1,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Shrink a marker over a mask, one pixel at each step.

    A step is g ← εg ∨ mask, where ε takes the least of a pixel and its neighbours inside the
    image. It is the dual of `geodesic_dilation` (Angulo 2007, eq. 16), at the same cost.

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    steps : int
        How many times to do it.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.geodesic_erosion([[2, 9, 9, 9]], [[2, 0, 4, 1]], 2).tolist()
    [[2, 2, 4, 9]]
    """
@overload
def reconstruction(
    marker: ArrayLike,
    mask: _Container,
    *,
    method: Literal['dilation', 'erosion'] = 'dilation',
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Rebuild the parts of a mask that a marker reaches.

    The limit of geodesic dilations or erosions (Angulo 2007, eq. 17), after the marker is clipped
    to the mask under the order. Paths stay inside the image. The cost is linear in the number of
    pixels, however the paths wind (Vincent 1993, with a priority queue).

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    method : {"dilation", "erosion"}
        Whether the marker grows under the mask, or shrinks over it.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.reconstruction([[5, 0, 0, 0]], [[5, 7, 3, 9]]).tolist()
    [[5, 5, 3, 3]]
    """
@overload
def reconstruction(
    marker: ArrayLike,
    mask: ArrayLike,
    *,
    method: Literal['dilation', 'erosion'] = 'dilation',
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Rebuild the parts of a mask that a marker reaches.

    The limit of geodesic dilations or erosions (Angulo 2007, eq. 17), after the marker is clipped
    to the mask under the order. Paths stay inside the image. The cost is linear in the number of
    pixels, however the paths wind (Vincent 1993, with a priority queue).

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    method : {"dilation", "erosion"}
        Whether the marker grows under the mask, or shrinks over it.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.reconstruction([[5, 0, 0, 0]], [[5, 7, 3, 9]]).tolist()
    [[5, 5, 3, 3]]
    """
@overload
def opening_by_reconstruction(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove the bright structures that the footprint does not fit, and keep the others whole.

    The reconstruction by dilation of the image's erosion (Angulo 2007, section 4.3). Unlike
    `opening`, it moves no edge. It costs one erosion and one reconstruction.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.opening_by_reconstruction([[0, 9, 0, 4, 5, 6, 2]], 3).tolist()
    [[0, 0, 0, 4, 4, 4, 2]]
    """
@overload
def opening_by_reconstruction(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove the bright structures that the footprint does not fit, and keep the others whole.

    The reconstruction by dilation of the image's erosion (Angulo 2007, section 4.3). Unlike
    `opening`, it moves no edge. It costs one erosion and one reconstruction.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.opening_by_reconstruction([[0, 9, 0, 4, 5, 6, 2]], 3).tolist()
    [[0, 0, 0, 4, 4, 4, 2]]
    """
@overload
def closing_by_reconstruction(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Fill the dark structures that the footprint does not fit, and keep the others whole.

    The reconstruction by erosion of the image's dilation (Angulo 2007, section 4.3). Unlike
    `closing`, it moves no edge. It costs one dilation and one reconstruction.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.closing_by_reconstruction([[9, 0, 9, 5, 4, 3, 7]], 3).tolist()
    [[9, 9, 9, 5, 5, 5, 7]]
    """
@overload
def closing_by_reconstruction(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Fill the dark structures that the footprint does not fit, and keep the others whole.

    The reconstruction by erosion of the image's dilation (Angulo 2007, section 4.3). Unlike
    `closing`, it moves no edge. It costs one dilation and one reconstruction.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.closing_by_reconstruction([[9, 0, 9, 5, 4, 3, 7]], 3).tolist()
    [[9, 9, 9, 5, 5, 5, 7]]
    """
@overload
def leveling(
    marker: ArrayLike,
    image: _Container,
    *,
    slope: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Simplify an image as far as a marker says, keeping the image's own edges.

    The limit of g ← (f ∧ δg) ∨ εg from g = marker (Angulo 2007, eq. 18), with neighbours inside
    the image. It treats bright and dark structures alike, and costs two reconstructions.

    Parameters
    ----------
    marker, image : array_like
        Images of the same shape and dtype; the marker is often a blurred or filtered image. They
        are ranked together, and an order that learns, learns from `image`.
    slope : float
        Lets flattened regions rise or fall by this much from pixel to pixel (Meyer 2004): the
        limit of g ← (f ∧ (g ∨ (δg − slope))) ∨ (g ∧ (εg + slope)). It is in the image's units,
        whole for an integer image, and needs a grey image or the order ``Marginal()``.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.leveling([[2, 2, 2, 4, 6, 6, 6]], [[1, 3, 1, 1, 8, 5, 8]]).tolist()
    [[2, 2, 2, 2, 6, 6, 6]]
    """
@overload
def leveling(
    marker: ArrayLike,
    image: ArrayLike,
    *,
    slope: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Simplify an image as far as a marker says, keeping the image's own edges.

    The limit of g ← (f ∧ δg) ∨ εg from g = marker (Angulo 2007, eq. 18), with neighbours inside
    the image. It treats bright and dark structures alike, and costs two reconstructions.

    Parameters
    ----------
    marker, image : array_like
        Images of the same shape and dtype; the marker is often a blurred or filtered image. They
        are ranked together, and an order that learns, learns from `image`.
    slope : float
        Lets flattened regions rise or fall by this much from pixel to pixel (Meyer 2004): the
        limit of g ← (f ∧ (g ∨ (δg − slope))) ∨ (g ∧ (εg + slope)). It is in the image's units,
        whole for an integer image, and needs a grey image or the order ``Marginal()``.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.leveling([[2, 2, 2, 4, 6, 6, 6]], [[1, 3, 1, 1, 8, 5, 8]]).tolist()
    [[2, 2, 2, 2, 6, 6, 6]]
    """
@overload
def swamping(
    image: _Container,
    seeds: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Level every maximum that holds no seed.

    The reconstruction by dilation from the image's colours at the seeds, and its least colour
    elsewhere (Angulo 2007, section 4.3), at the cost of one reconstruction. An island of valid
    pixels that holds no seed takes its own least colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    seeds : array_like
        One value for each pixel, with no channel axis; those that are not 0 are seeds.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.swamping([[1, 5, 2, 9, 1]], [[0, 1, 0, 0, 0]]).tolist()
    [[1, 5, 2, 2, 1]]
    """
@overload
def swamping(
    image: ArrayLike,
    seeds: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Level every maximum that holds no seed.

    The reconstruction by dilation from the image's colours at the seeds, and its least colour
    elsewhere (Angulo 2007, section 4.3), at the cost of one reconstruction. An island of valid
    pixels that holds no seed takes its own least colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    seeds : array_like
        One value for each pixel, with no channel axis; those that are not 0 are seeds.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.swamping([[1, 5, 2, 9, 1]], [[0, 1, 0, 0, 0]]).tolist()
    [[1, 5, 2, 2, 1]]
    """
@overload
def watershed(
    image: _Container,
    markers: ArrayLike | None = None,
    *,
    compactness: float = 0,
    lines: bool = False,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the label of the marker that reaches it over the lowest pass.

    A grey image is the relief, as in scikit-image. Any other is flooded along its `gradient`
    (Angulo 2007, section 5); `order`, `space` and `metric` are those of that gradient, and mean
    nothing for a grey image. A plateau is shared out by distance (Meyer 1991). The cost is linear
    in the number of pixels, and the flood runs on one thread.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    markers : array_like, optional
        One label per pixel, with 0 for none; or Booleans, whose connected components are numbered
        from 1. By default the regional minima of the relief. A marker keeps its label, unless its
        pixel is absent.
    compactness : float
        Makes basins rounder: a pixel counts as higher by this much, in the relief's units, for
        each pixel of distance from its marker (Neubert and Protzel 2014).
    lines : bool
        Whether a line of label 0, one pixel wide, parts the basins.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. It is 0 where no marker can reach.

    Examples
    --------
    >>> cm.watershed([[1, 2, 7, 3, 3, 0]]).tolist()
    [[1, 1, 1, 2, 2, 2]]
    >>> cm.watershed([[0, 0, 0, 0, 0]], [[4, 0, 0, 0, 9]], lines=True).tolist()
    [[4, 4, 0, 9, 9]]
    """
@overload
def watershed(
    image: ArrayLike,
    markers: ArrayLike | None = None,
    *,
    compactness: float = 0,
    lines: bool = False,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the label of the marker that reaches it over the lowest pass.

    A grey image is the relief, as in scikit-image. Any other is flooded along its `gradient`
    (Angulo 2007, section 5); `order`, `space` and `metric` are those of that gradient, and mean
    nothing for a grey image. A plateau is shared out by distance (Meyer 1991). The cost is linear
    in the number of pixels, and the flood runs on one thread.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    markers : array_like, optional
        One label per pixel, with 0 for none; or Booleans, whose connected components are numbered
        from 1. By default the regional minima of the relief. A marker keeps its label, unless its
        pixel is absent.
    compactness : float
        Makes basins rounder: a pixel counts as higher by this much, in the relief's units, for
        each pixel of distance from its marker (Neubert and Protzel 2014).
    lines : bool
        Whether a line of label 0, one pixel wide, parts the basins.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where distances are measured; by default in the order's own space.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. It is 0 where no marker can reach.

    Examples
    --------
    >>> cm.watershed([[1, 2, 7, 3, 3, 0]]).tolist()
    [[1, 1, 1, 2, 2, 2]]
    >>> cm.watershed([[0, 0, 0, 0, 0]], [[4, 0, 0, 0, 9]], lines=True).tolist()
    [[4, 4, 0, 9, 9]]
    """
@overload
def area_opening(
    image: _Container,
    area: int,
    *,
    algorithm: Algorithm = 'union-find',
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove the bright structures of fewer than `area` pixels, whatever their shape.

    Each pixel takes the greatest colour c such that it lies in a connected set of at least `area`
    pixels that are all at least c. No edge moves, and only pixels inside the image count. An area
    above the image's gives its least colour throughout.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    area : int
        The fewest pixels that a component needs to stay; 1 changes nothing.
    algorithm : {"union-find", "pixel-queue"}
        Both give the same result. Union-find (Meijster and Wilkinson 2002) is near linear at any
        area; the pixel queue (Vincent 1993) may visit `area` pixels for each extremum.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.area_opening([[0, 9, 0, 4, 5, 6, 2]], 2).tolist()
    [[0, 0, 0, 4, 5, 5, 2]]
    """
@overload
def area_opening(
    image: ArrayLike,
    area: int,
    *,
    algorithm: Algorithm = 'union-find',
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove the bright structures of fewer than `area` pixels, whatever their shape.

    Each pixel takes the greatest colour c such that it lies in a connected set of at least `area`
    pixels that are all at least c. No edge moves, and only pixels inside the image count. An area
    above the image's gives its least colour throughout.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    area : int
        The fewest pixels that a component needs to stay; 1 changes nothing.
    algorithm : {"union-find", "pixel-queue"}
        Both give the same result. Union-find (Meijster and Wilkinson 2002) is near linear at any
        area; the pixel queue (Vincent 1993) may visit `area` pixels for each extremum.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.area_opening([[0, 9, 0, 4, 5, 6, 2]], 2).tolist()
    [[0, 0, 0, 4, 5, 5, 2]]
    """
@overload
def area_closing(
    image: _Container,
    area: int,
    *,
    algorithm: Algorithm = 'union-find',
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Fill the dark structures of fewer than `area` pixels, whatever their shape.

    Each pixel takes the least colour c such that it lies in a connected set of at least `area`
    pixels that are all at most c. No edge moves, and only pixels inside the image count. An area
    above the image's gives its greatest colour throughout.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    area : int
        The fewest pixels that a component needs to stay; 1 changes nothing.
    algorithm : {"union-find", "pixel-queue"}
        Both give the same result. Union-find (Meijster and Wilkinson 2002) is near linear at any
        area; the pixel queue (Vincent 1993) may visit `area` pixels for each extremum.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.area_closing([[9, 0, 9, 5, 4, 3, 7]], 2).tolist()
    [[9, 9, 9, 5, 4, 4, 7]]
    """
@overload
def area_closing(
    image: ArrayLike,
    area: int,
    *,
    algorithm: Algorithm = 'union-find',
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Fill the dark structures of fewer than `area` pixels, whatever their shape.

    Each pixel takes the least colour c such that it lies in a connected set of at least `area`
    pixels that are all at most c. No edge moves, and only pixels inside the image count. An area
    above the image's gives its greatest colour throughout.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    area : int
        The fewest pixels that a component needs to stay; 1 changes nothing.
    algorithm : {"union-find", "pixel-queue"}
        Both give the same result. Union-find (Meijster and Wilkinson 2002) is near linear at any
        area; the pixel queue (Vincent 1993) may visit `area` pixels for each extremum.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.area_closing([[9, 0, 9, 5, 4, 3, 7]], 2).tolist()
    [[9, 9, 9, 5, 4, 4, 7]]
    """
@overload
def attribute_opening(
    image: _Container,
    attribute: Attribute,
    threshold: float,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove the bright structures whose attribute is below a threshold.

    Each component of an upper level set that falls short takes the colour of the first around it
    that does not (Breen and Jones 1996). The whole image always stays, at its least colour. The
    cost is near linear, by union-find (Meijster and Wilkinson 2002).

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    attribute : {"area", "diameter", "inertia", "contrast", "volume", "power"}
        The number of pixels, the longest side of the bounding box, or the sum of the squared
        distances to the centroid. Or, of the pixels' distances in grey level to the level at which
        the component next grows: their maximum, their sum, or the sum of their squares. These
        three need a grey image or the order ``Marginal()``, and are not idempotent.
    threshold : float
        The least value with which a component stays.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.attribute_opening([[0, 9, 0, 2, 3, 2, 0]], "contrast", 4).tolist()
    [[0, 9, 0, 0, 0, 0, 0]]
    """
@overload
def attribute_opening(
    image: ArrayLike,
    attribute: Attribute,
    threshold: float,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove the bright structures whose attribute is below a threshold.

    Each component of an upper level set that falls short takes the colour of the first around it
    that does not (Breen and Jones 1996). The whole image always stays, at its least colour. The
    cost is near linear, by union-find (Meijster and Wilkinson 2002).

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    attribute : {"area", "diameter", "inertia", "contrast", "volume", "power"}
        The number of pixels, the longest side of the bounding box, or the sum of the squared
        distances to the centroid. Or, of the pixels' distances in grey level to the level at which
        the component next grows: their maximum, their sum, or the sum of their squares. These
        three need a grey image or the order ``Marginal()``, and are not idempotent.
    threshold : float
        The least value with which a component stays.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.attribute_opening([[0, 9, 0, 2, 3, 2, 0]], "contrast", 4).tolist()
    [[0, 9, 0, 0, 0, 0, 0]]
    """
@overload
def attribute_closing(
    image: _Container,
    attribute: Attribute,
    threshold: float,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Fill the dark structures whose attribute is below a threshold.

    Each component of a lower level set that falls short takes the colour of the first around it
    that does not (Breen and Jones 1996). The whole image always stays, at its greatest colour. The
    cost is near linear, by union-find (Meijster and Wilkinson 2002).

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    attribute : {"area", "diameter", "inertia", "contrast", "volume", "power"}
        The number of pixels, the longest side of the bounding box, or the sum of the squared
        distances to the centroid. Or, of the pixels' distances in grey level to the level at which
        the component next grows: their maximum, their sum, or the sum of their squares. These
        three need a grey image or the order ``Marginal()``, and are not idempotent.
    threshold : float
        The least value with which a component stays.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.attribute_closing([[9, 0, 9, 5, 5, 5, 9]], "diameter", 2).tolist()
    [[9, 9, 9, 5, 5, 5, 9]]
    """
@overload
def attribute_closing(
    image: ArrayLike,
    attribute: Attribute,
    threshold: float,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Fill the dark structures whose attribute is below a threshold.

    Each component of a lower level set that falls short takes the colour of the first around it
    that does not (Breen and Jones 1996). The whole image always stays, at its greatest colour. The
    cost is near linear, by union-find (Meijster and Wilkinson 2002).

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    attribute : {"area", "diameter", "inertia", "contrast", "volume", "power"}
        The number of pixels, the longest side of the bounding box, or the sum of the squared
        distances to the centroid. Or, of the pixels' distances in grey level to the level at which
        the component next grows: their maximum, their sum, or the sum of their squares. These
        three need a grey image or the order ``Marginal()``, and are not idempotent.
    threshold : float
        The least value with which a component stays.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.attribute_closing([[9, 0, 9, 5, 5, 5, 9]], "diameter", 2).tolist()
    [[9, 9, 9, 5, 5, 5, 9]]
    """
@overload
def flat_zones(
    image: _Container,
    *,
    tolerance: float = 0,
    space: Space | None = None,
    metric: Metric | float | None = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Label the largest connected sets of pixels that are equal in every channel.

    These are the zones that connected operators merge and never split (Salembier and Serra 1995).
    The cost is near linear in the number of pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    tolerance : float
        Neighbours are in one zone if their colours are at most this far apart, which gives the
        quasi-flat zones (Soille 2008). A gentle ramp is one zone, however much its ends differ.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where that distance is measured; by default between the channels as they are.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. Labels run from 1, in the order of the zones' first pixels.

    Examples
    --------
    >>> cm.flat_zones([[7, 7, 0], [0, 7, 0]]).tolist()
    [[1, 1, 2], [3, 1, 2]]
    >>> cm.flat_zones([[0, 2, 4, 9, 8]], tolerance=2).tolist()
    [[1, 1, 1, 2, 2]]
    """
@overload
def flat_zones(
    image: ArrayLike,
    *,
    tolerance: float = 0,
    space: Space | None = None,
    metric: Metric | float | None = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Label the largest connected sets of pixels that are equal in every channel.

    These are the zones that connected operators merge and never split (Salembier and Serra 1995).
    The cost is near linear in the number of pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    tolerance : float
        Neighbours are in one zone if their colours are at most this far apart, which gives the
        quasi-flat zones (Soille 2008). A gentle ramp is one zone, however much its ends differ.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where that distance is measured; by default between the channels as they are.
    metric : {"l1", "l2", "linf"} or float, optional
        How distances are measured; by default as the order does, or else Euclidean. A number is a
        Minkowski exponent of at least 1.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. Labels run from 1, in the order of the zones' first pixels.

    Examples
    --------
    >>> cm.flat_zones([[7, 7, 0], [0, 7, 0]]).tolist()
    [[1, 1, 2], [3, 1, 2]]
    >>> cm.flat_zones([[0, 2, 4, 9, 8]], tolerance=2).tolist()
    [[1, 1, 1, 2, 2]]
    """
@overload
def path_opening(
    image: _Container,
    length: int,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Keep the bright structures that are `length` pixels long, however thin they are.

    Each pixel takes the greatest colour c such that it lies on a path of `length` pixels that are
    all at least c. A path may bend, but its steps stay within one of four cones of 90°, around
    the two axes and the two diagonals (Heijmans, Buckley and Talbot 2005). Paths stay inside the
    image, and a pixel that is on none takes the image's least colour. The cost per pixel grows a
    little faster than `length`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel picture, of any real dtype. A Dask array is filtered in tiles.
    length : int
        The fewest pixels that a path needs; 1 changes nothing.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.path_opening([[5, 0, 0, 6, 0, 9], [0, 7, 8, 0, 0, 0]], 4).tolist()
    [[5, 0, 0, 5, 0, 0], [0, 5, 5, 0, 0, 0]]
    """
@overload
def path_opening(
    image: ArrayLike,
    length: int,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Keep the bright structures that are `length` pixels long, however thin they are.

    Each pixel takes the greatest colour c such that it lies on a path of `length` pixels that are
    all at least c. A path may bend, but its steps stay within one of four cones of 90°, around
    the two axes and the two diagonals (Heijmans, Buckley and Talbot 2005). Paths stay inside the
    image, and a pixel that is on none takes the image's least colour. The cost per pixel grows a
    little faster than `length`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel picture, of any real dtype. A Dask array is filtered in tiles.
    length : int
        The fewest pixels that a path needs; 1 changes nothing.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.path_opening([[5, 0, 0, 6, 0, 9], [0, 7, 8, 0, 0, 0]], 4).tolist()
    [[5, 0, 0, 5, 0, 0], [0, 5, 5, 0, 0, 0]]
    """
@overload
def path_closing(
    image: _Container,
    length: int,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Keep the dark structures that are `length` pixels long, and fill the shorter ones.

    This is the dual of `path_opening` (Heijmans, Buckley and Talbot 2005), at the same cost. Paths
    stay inside the image, and a pixel that is on none takes the image's greatest colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel picture, of any real dtype. A Dask array is filtered in tiles.
    length : int
        The fewest pixels that a path needs; 1 changes nothing.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.path_closing([[4, 9, 9, 3, 9, 0], [9, 2, 1, 9, 9, 9]], 4).tolist()
    [[4, 9, 9, 4, 9, 9], [9, 4, 4, 9, 9, 9]]
    """
@overload
def path_closing(
    image: ArrayLike,
    length: int,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Keep the dark structures that are `length` pixels long, and fill the shorter ones.

    This is the dual of `path_opening` (Heijmans, Buckley and Talbot 2005), at the same cost. Paths
    stay inside the image, and a pixel that is on none takes the image's greatest colour.

    Parameters
    ----------
    image : array_like
        A grey or multichannel picture, of any real dtype. A Dask array is filtered in tiles.
    length : int
        The fewest pixels that a path needs; 1 changes nothing.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> cm.path_closing([[4, 9, 9, 3, 9, 0], [9, 2, 1, 9, 9, 9]], 4).tolist()
    [[4, 9, 9, 4, 9, 9], [9, 4, 4, 9, 9, 9]]
    """
@overload
def sieve(
    image: _Container,
    area: int,
    *,
    method: Method = 'vamocs',
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    merge_metric: VectorMetric | float | None = None,
    merge_color: MergeColor | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Remove the extreme regions of fewer than `area` pixels, without moving any edge.

    A colour sieve (Evans 2010, section 4) merges the smallest extreme flat zone with its nearest
    neighbour in colour, again and again, until no extremum is smaller than `area` or the image is
    one zone. Pixels outside the image take no part. The time is close to linear in the pixels, and
    the merging runs on one thread. For several areas, use `scale_space`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    area : int
        The size of the smallest extremum that stays; 1 changes nothing.
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        ``"vams"`` merges zones that stand out from their surroundings more than any neighbour
        does, and ``"vamocs"`` also those that stand out least. ``"ccs"`` merges zones whose colour
        is not inside the convex hull of their neighbours'. ``"aoc"`` is an area opening and then
        a closing at each area from 2 up, and ``"aco"`` closes first; these two take `order` in
        place of the options from `extrema` to `space`.
    extrema : {"maxima", "minima", "both"}, optional
        Which zones are extreme; by default both for ``"vamocs"``, and maxima for ``"vams"``.
    normalize : {"area", "perimeter"}, optional
        What divides a zone's sum of distances; by default the perimeter for ``"vamocs"``, and the
        area for ``"vams"``.
    metric : str or float, optional
        The distance that scores sum: ``"l1"``, ``"l2"`` (the default), ``"luminance"``,
        ``"angle"``, ``"combined"``, ``"combined-white"``, or a Minkowski exponent from 1 to
        infinity.
    merge_metric : str or float, optional
        The distance that chooses the neighbour to merge with, with the same choices and default.
    merge_color : str, optional
        The colour of a merged zone: that of the ``"neighbor"`` (the default; a minimum keeps its
        own if it is larger), that of the ``"largest"`` of the two, the ``"mean"`` or ``"median"``
        of their pixels in the input, or whichever of their colours is nearer to that
        (``"mean-guided"``, ``"median-guided"``).
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where colours are compared; by default in the space of the input.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the input's shape and dtype. Only the merge colours ``"mean"`` and ``"median"`` make
        new colours.

    Examples
    --------
    >>> speck = np.zeros((5, 5, 3), np.uint8)
    >>> speck[2, 1:3] = 255, 0, 0
    >>> int(cm.sieve(speck, 2).max()), int(cm.sieve(speck, 3).max())
    (255, 0)
    """
@overload
def sieve(
    image: ArrayLike,
    area: int,
    *,
    method: Method = 'vamocs',
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    merge_metric: VectorMetric | float | None = None,
    merge_color: MergeColor | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Remove the extreme regions of fewer than `area` pixels, without moving any edge.

    A colour sieve (Evans 2010, section 4) merges the smallest extreme flat zone with its nearest
    neighbour in colour, again and again, until no extremum is smaller than `area` or the image is
    one zone. Pixels outside the image take no part. The time is close to linear in the pixels, and
    the merging runs on one thread. For several areas, use `scale_space`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    area : int
        The size of the smallest extremum that stays; 1 changes nothing.
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        ``"vams"`` merges zones that stand out from their surroundings more than any neighbour
        does, and ``"vamocs"`` also those that stand out least. ``"ccs"`` merges zones whose colour
        is not inside the convex hull of their neighbours'. ``"aoc"`` is an area opening and then
        a closing at each area from 2 up, and ``"aco"`` closes first; these two take `order` in
        place of the options from `extrema` to `space`.
    extrema : {"maxima", "minima", "both"}, optional
        Which zones are extreme; by default both for ``"vamocs"``, and maxima for ``"vams"``.
    normalize : {"area", "perimeter"}, optional
        What divides a zone's sum of distances; by default the perimeter for ``"vamocs"``, and the
        area for ``"vams"``.
    metric : str or float, optional
        The distance that scores sum: ``"l1"``, ``"l2"`` (the default), ``"luminance"``,
        ``"angle"``, ``"combined"``, ``"combined-white"``, or a Minkowski exponent from 1 to
        infinity.
    merge_metric : str or float, optional
        The distance that chooses the neighbour to merge with, with the same choices and default.
    merge_color : str, optional
        The colour of a merged zone: that of the ``"neighbor"`` (the default; a minimum keeps its
        own if it is larger), that of the ``"largest"`` of the two, the ``"mean"`` or ``"median"``
        of their pixels in the input, or whichever of their colours is nearer to that
        (``"mean-guided"``, ``"median-guided"``).
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where colours are compared; by default in the space of the input.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the input's shape and dtype. Only the merge colours ``"mean"`` and ``"median"`` make
        new colours.

    Examples
    --------
    >>> speck = np.zeros((5, 5, 3), np.uint8)
    >>> speck[2, 1:3] = 255, 0, 0
    >>> int(cm.sieve(speck, 2).max()), int(cm.sieve(speck, 3).max())
    (255, 0)
    """
def sieve_extrema(
    image: ArrayLike,
    *,
    method: Method = 'vamocs',
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    return_scores: bool = False,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array | tuple[Array, Array]:
    r"""Mark the flat zones that a sieve finds extreme (Evans 2010, Figs. 4, 5 and 11).

    A zone's score is the sum of the distances between adjacent pixels across its border, over its
    area or perimeter; the edge of the image is no border. A zone is a maximum if no neighbour
    scores higher, and a minimum if none scores lower. The time is linear in the pixels.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        As in `sieve`. The last two mark the regional maxima and minima under `order`, which must
        be total.
    extrema : {"maxima", "minima", "both"}, optional
        Which zones are extreme; by default both for ``"vamocs"``, and maxima for ``"vams"``.
    normalize : {"area", "perimeter"}, optional
        What divides a zone's sum of distances; by default the perimeter for ``"vamocs"``, and the
        area for ``"vams"``.
    metric : str or float, optional
        The distance that scores sum: ``"l1"``, ``"l2"`` (the default), ``"luminance"``,
        ``"angle"``, ``"combined"``, ``"combined-white"``, or a Minkowski exponent from 1 to
        infinity.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where colours are compared; by default in the space of the input.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    return_scores : bool
        Whether to give the scores too. Only ``"vamocs"`` and ``"vams"`` have them.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    marks : numpy.ndarray
        int8 with no channel axis: 1 at maxima and at the extrema of ``"ccs"``, -1 at minima, and
        0 elsewhere. Only the kinds that `extrema` names are marked; a zone of both kinds gets 1.
    scores : numpy.ndarray
        float64: the score of each pixel's zone. Only with `return_scores`.

    Examples
    --------
    >>> cm.sieve_extrema([[0, 1, 9, 4, 4]], return_scores=True)
    (array([[-1,  0,  1, -1, -1]], dtype=int8), array([[1. , 4.5, 6.5, 5. , 5. ]]))
    """
def scale_space(
    image: ArrayLike,
    *,
    method: Method = 'vamocs',
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    merge_metric: VectorMetric | float | None = None,
    merge_color: MergeColor | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    connectivity: int | None = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> ScaleSpace:
    r"""Sieve an image down to one zone, and keep every merge as a hierarchy of segmentations.

    This is the scale-space of Evans (2010, sections 3, 4.1 and 5.2). Pixels outside the image take
    no part. The time is close to linear in the pixels, and the merging runs on one thread.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        As in `sieve`. For the last two, `order` must be total.
    extrema : {"maxima", "minima", "both"}, optional
        Which zones are extreme; by default both for ``"vamocs"``, and maxima for ``"vams"``.
    normalize : {"area", "perimeter"}, optional
        What divides a zone's sum of distances; by default the perimeter for ``"vamocs"``, and the
        area for ``"vams"``.
    metric : str or float, optional
        The distance that scores sum: ``"l1"``, ``"l2"`` (the default), ``"luminance"``,
        ``"angle"``, ``"combined"``, ``"combined-white"``, or a Minkowski exponent from 1 to
        infinity.
    merge_metric : str or float, optional
        The distance that chooses the neighbour to merge with, with the same choices and default.
    merge_color : str, optional
        The colour of a merged zone: that of the ``"neighbor"`` (the default; a minimum keeps its
        own if it is larger), that of the ``"largest"`` of the two, the ``"mean"`` or ``"median"``
        of their pixels in the input, or whichever of their colours is nearer to that
        (``"mean-guided"``, ``"median-guided"``).
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where colours are compared; by default in the space of the input.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    ScaleSpace
        Gives images, labels, boundaries, counts and the tree.

    Examples
    --------
    >>> labels = cm.scale_space(photo).labels(regions=12)
    >>> bool(labels.max() <= 12)
    True
    """
@overload
def vector_median(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    metric: VectorMetric | float = 'l2',
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the colour that lies nearest to the rest of its window.

    The f(x + b) whose distances to the others have the least sum (Evans 2010, eq. 5 and 6). It
    removes impulse noise, needs no order of colours and makes no new ones. A tie goes to the lesser
    channels, and an empty window leaves the pixel as it is. A pixel costs in proportion to the size
    of its window.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    metric : {"l1", "l2", "luminance", "angle", "combined", "combined-white"} or float
        The distance between two pixels in RGB. ``"angle"`` is seen from black (eq. 8),
        ``"combined"`` joins it to the Euclidean distance (eq. 9), and ``"combined-white"`` takes
        the angle seen from white where that is the smaller. A number from 1 to infinity is the
        exponent of a Minkowski distance.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[2, 3], [4, 1], [4, 7], [6, 6], [8, 2]]], np.uint8)
    >>> cm.vector_median(row, 5)[0, 2].tolist()
    [6, 6]
    """
@overload
def vector_median(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    metric: VectorMetric | float = 'l2',
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the colour that lies nearest to the rest of its window.

    The f(x + b) whose distances to the others have the least sum (Evans 2010, eq. 5 and 6). It
    removes impulse noise, needs no order of colours and makes no new ones. A tie goes to the lesser
    channels, and an empty window leaves the pixel as it is. A pixel costs in proportion to the size
    of its window.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    metric : {"l1", "l2", "luminance", "angle", "combined", "combined-white"} or float
        The distance between two pixels in RGB. ``"angle"`` is seen from black (eq. 8),
        ``"combined"`` joins it to the Euclidean distance (eq. 9), and ``"combined-white"`` takes
        the angle seen from white where that is the smaller. A number from 1 to infinity is the
        exponent of a Minkowski distance.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[2, 3], [4, 1], [4, 7], [6, 6], [8, 2]]], np.uint8)
    >>> cm.vector_median(row, 5)[0, 2].tolist()
    [6, 6]
    """
@overload
def vector_outlier(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    metric: VectorMetric | float = 'l2',
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Give each pixel the colour that lies farthest from the rest of its window.

    The f(x + b) whose distances to the others have the greatest sum (Evans 2010, eq. 7), from the
    same window as `vector_median` and at the same cost. A tie goes to the greater channels, and an
    empty window leaves the pixel as it is.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    metric : {"l1", "l2", "luminance", "angle", "combined", "combined-white"} or float
        As in `vector_median`.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[2, 3], [4, 1], [4, 7], [6, 6], [8, 2]]], np.uint8)
    >>> cm.vector_outlier(row, 5)[0, 2].tolist()
    [8, 2]
    """
@overload
def vector_outlier(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    metric: VectorMetric | float = 'l2',
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Give each pixel the colour that lies farthest from the rest of its window.

    The f(x + b) whose distances to the others have the greatest sum (Evans 2010, eq. 7), from the
    same window as `vector_median` and at the same cost. A tie goes to the greater channels, and an
    empty window leaves the pixel as it is.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    metric : {"l1", "l2", "luminance", "angle", "combined", "combined-white"} or float
        As in `vector_median`.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> row = np.array([[[2, 3], [4, 1], [4, 7], [6, 6], [8, 2]]], np.uint8)
    >>> cm.vector_outlier(row, 5)[0, 2].tolist()
    [8, 2]
    """
@overload
def boundaries(
    gradient: _Container,
    *,
    low: float = 0.01,
    high: float = 0.2,
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Turn a gradient into contours that are one pixel wide.

    Divides the gradient by its greatest value, keeps the pixels that are highest across the edge,
    and applies hysteresis (Valle and Valente 2016, section 6, after Canny 1986). The cost is linear
    in the pixels. A pixel is not compared with those outside the image.

    Parameters
    ----------
    gradient : array_like
        One strength for each pixel, none negative, such as `gradient` gives. A volume is traced
        slice by slice, on one scale.
    low, high : float
        Fractions of the greatest strength. A contour is kept where it reaches `low`, if it reaches
        `high` somewhere.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, of the gradient's shape. Contours are 8-connected.

    Examples
    --------
    >>> step = np.zeros((2, 6, 3), np.uint8)
    >>> step[:, 3:] = (255, 0, 0)
    >>> cm.boundaries(cm.gradient(step)).astype(int).tolist()
    [[0, 0, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0]]
    """
@overload
def boundaries(
    gradient: ArrayLike,
    *,
    low: float = 0.01,
    high: float = 0.2,
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Turn a gradient into contours that are one pixel wide.

    Divides the gradient by its greatest value, keeps the pixels that are highest across the edge,
    and applies hysteresis (Valle and Valente 2016, section 6, after Canny 1986). The cost is linear
    in the pixels. A pixel is not compared with those outside the image.

    Parameters
    ----------
    gradient : array_like
        One strength for each pixel, none negative, such as `gradient` gives. A volume is traced
        slice by slice, on one scale.
    low, high : float
        Fractions of the greatest strength. A contour is kept where it reaches `low`, if it reaches
        `high` somewhere.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        Boolean, of the gradient's shape. Contours are 8-connected.

    Examples
    --------
    >>> step = np.zeros((2, 6, 3), np.uint8)
    >>> step[:, 3:] = (255, 0, 0)
    >>> cm.boundaries(cm.gradient(step)).astype(int).tolist()
    [[0, 0, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0]]
    """
def rank(
    image: ArrayLike,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Ranked:
    r"""Turn colours into their places in a total order, so that any grey tool can filter them.

    A tool that only picks values, such as a median, then makes no new colours. The cost is that
    of sorting the distinct colours. Absent pixels add nothing to the palette, and have the rank 0.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    Ranked
        With ``.ranks``, ``.palette`` and ``.restore(ranks)``.

    Examples
    --------
    >>> from scipy import ndimage
    >>> ranked = cm.rank(photo)
    >>> ranked.restore(ndimage.median_filter(ranked.ranks, 3)).shape == photo.shape
    True
    """
def covariance(
    image: ArrayLike,
    lags: Sequence[int] | Array = range(1, 50, 2),
    angles: Sequence[float] | Array = (0, 45, 90, 135),
    *,
    normalize: bool = True,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Describe a texture by how well the image matches shifted copies of itself.

    For each channel, the sum of the erosion by a pair of points over the sum of the image (Aptoula
    and Lefèvre 2008, eq. 13). A channel whose sum stays 0 gives 1. It costs one erosion for each
    lag and angle, and ranks the colours once.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    lags : sequence of int
        How many pixels apart the points are; a diagonal lag d is the offset (d, ±d).
    angles : sequence of float
        Their directions in degrees, anticlockwise from the row. In a volume they lie in the slices.
    normalize : bool
        If false, the sums are not divided by the image's (their eq. 12).
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float64, of shape (channels, angles, lags).

    Examples
    --------
    >>> stripes = np.tile([1, 0], (4, 4))
    >>> cm.covariance(stripes, lags=[1, 2], angles=[0]).tolist()
    [[[0.0, 1.0]]]
    """
def granulometry(
    image: ArrayLike,
    radii: Sequence[int] | Array,
    *,
    shape: Literal['square', 'disk', 'diamond'] = 'square',
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Measure the sizes of things by how much of the image survives ever larger openings.

    For each channel, the sum of the opening over the sum of the image. The curve steps where
    things of that radius go, so its differences are the pattern spectrum. A channel whose sum
    stays 0 gives 1. It costs one opening for each radius, and ranks the colours once.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    radii : sequence of int
        A square of radius r is 2 r + 1 wide.
    shape : {"square", "disk", "diamond"}
        The footprints; in a volume, cubes, balls or octahedra.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float64, of shape (channels, radii).

    Examples
    --------
    >>> cm.granulometry([[0, 1, 0, 1, 1, 1, 0]], [0, 1, 2]).tolist()
    [[1.0, 0.75, 0.0]]
    """
def decision_shares(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> dict[str, float]:
    r"""Count which component of a total order settles the comparisons of a dilation.

    Aptoula and Lefèvre (2008), table 1. In each window the greatest colour so far meets each next
    pixel in raster order, so the cost follows the footprint's area.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    dict
        The share of each component by name, in the order's own sequence, and last that of
        ``"equal"`` pixels. They sum to 1.

    Examples
    --------
    >>> row = np.array([[[9, 0, 0], [9, 5, 0]]], np.uint8)
    >>> cm.decision_shares(row, order=cm.orders.Lexicographic())
    {'R': 0.0, 'G': 1.0, 'B': 0.0, 'equal': 0.0}
    """
@overload
def priority_map(
    image: _Container,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Show where the first component of a total order rules.

    For each pixel, the share of its window's comparisons that the first component settles (Aptoula
    and Lefèvre 2008, fig. 10d). The comparisons, and the cost, are those of `decision_shares`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float32 from 0 to 1, with no channel axis.

    Examples
    --------
    >>> row = np.array([[[9, 0, 0], [9, 5, 0], [1, 0, 0]]], np.uint8)
    >>> cm.priority_map(row, order=cm.orders.Lexicographic()).tolist()
    [[0.0, 0.5, 1.0]]
    """
@overload
def priority_map(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    mode: Mode = 'ignore',
    cval: ColorLike = 0,
    out: Array | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Show where the first component of a total order rules.

    For each pixel, the share of its window's comparisons that the first component settles (Aptoula
    and Lefèvre 2008, fig. 10d). The comparisons, and the cost, are those of `decision_shares`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
        ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
        tiles, or is refused if that would not be exact.
    footprint : int or array_like, optional
        The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
        a square (a cube in a volume); by default 3.
    order : colormorph.orders.Order or str, optional
        What makes one colour greater than another; by default ``Luminance()``. A name such as
        ``"marginal"`` stands for that order with its defaults.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    mode : {"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
        What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.
    cval : float or colour
        The pixel beyond the border with ``mode="constant"``.
    out : numpy.ndarray, optional
        Receives the result, whose shape and dtype it must have. It may be the input.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float32 from 0 to 1, with no channel axis.

    Examples
    --------
    >>> row = np.array([[[9, 0, 0], [9, 5, 0], [1, 0, 0]]], np.uint8)
    >>> cm.priority_map(row, order=cm.orders.Lexicographic()).tolist()
    [[0.0, 0.5, 1.0]]
    """
@overload
def profile(
    image: _Container,
    sizes: Sequence[int] | None = None,
    *,
    method: Literal['sieve', 'area', 'reconstruction'] = 'sieve',
    components: int = 4,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> _Container:
    r"""Describe each pixel by its spectrum and by the structures around it, for a classifier.

    The bands are reduced to their first principal components, and those are filtered at each size.
    A pixel of a large field keeps its values through all the sizes, while a pixel of a small roof
    soon takes those of its surroundings. This is known as an extended morphological profile.

    Parameters
    ----------
    image : array_like
        An image of any number of bands, in any range. With ``channel_axis="auto"``, the last of
        three or four axes holds the bands, however many there are. A shape that looks more like
        (bands, H, W) is refused until `channel_axis` settles it.
    sizes : sequence of int, optional
        Areas in pixels, by default 4, 8, 16 and so on to 2048. For the reconstruction they are
        the radii of disks, by default 1, 2, 4, 6, 9 and 13.
    method : {"sieve", "area", "reconstruction"}
        The colour sieve filters all the components together. The other two open and close each
        component by itself, by area or by reconstruction.
    components : int
        How many principal components to keep. An image of fewer bands gives one for each band.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float32 features in the image's units, in place of its bands: (H, W, F) for (H, W, C). They
        come in groups of `components`. The first group is not filtered. Then each size has one
        group from the sieve, or two from the other methods: the opening and the closing.

    Notes
    -----
    The components are fitted to this image, so the features of two images cannot be compared. To
    train on one scene and classify another, join them side by side first.

    Examples
    --------
    >>> cube = np.random.default_rng(0).random((20, 30, 50))
    >>> cm.profile(cube).shape
    (20, 30, 44)
    >>> cm.profile(cube, [10, 100], method="area", components=3).shape
    (20, 30, 15)
    """
@overload
def profile(
    image: ArrayLike,
    sizes: Sequence[int] | None = None,
    *,
    method: Literal['sieve', 'area', 'reconstruction'] = 'sieve',
    components: int = 4,
    channel_axis: ChannelAxis = 'auto',
    input_space: InputSpace = 'rgb',
    batch_axis: BatchAxis = 'auto',
    valid: ArrayLike | None = None,
    nodata: NoData = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Array:
    r"""Describe each pixel by its spectrum and by the structures around it, for a classifier.

    The bands are reduced to their first principal components, and those are filtered at each size.
    A pixel of a large field keeps its values through all the sizes, while a pixel of a small roof
    soon takes those of its surroundings. This is known as an extended morphological profile.

    Parameters
    ----------
    image : array_like
        An image of any number of bands, in any range. With ``channel_axis="auto"``, the last of
        three or four axes holds the bands, however many there are. A shape that looks more like
        (bands, H, W) is refused until `channel_axis` settles it.
    sizes : sequence of int, optional
        Areas in pixels, by default 4, 8, 16 and so on to 2048. For the reconstruction they are
        the radii of disks, by default 1, 2, 4, 6, 9 and 13.
    method : {"sieve", "area", "reconstruction"}
        The colour sieve filters all the components together. The other two open and close each
        component by itself, by area or by reconstruction.
    components : int
        How many principal components to keep. An image of fewer bands gives one for each band.
    channel_axis : int, str or None
        The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
        ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.
    input_space : {"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
        What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
        ``"bands"`` every channel is data, and the default order is their sum.
    batch_axis : int, str, tuple or None
        One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
        dimensions of time. A mask or labels may have these axes too, or serve every image.
    valid : array_like of bool, optional
        One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
        result of colours copies absent pixels, and any other result holds 0 there.
    nodata : float or tuple of float, optional
        A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
        whole tuple. A marker image is not searched for it, unless it is NaN.
    workers : int, optional
        The most threads to use; by default all the cores that the process may use.
    progress : callable, optional
        Called now and then with the fraction done.

    Returns
    -------
    numpy.ndarray
        float32 features in the image's units, in place of its bands: (H, W, F) for (H, W, C). They
        come in groups of `components`. The first group is not filtered. Then each size has one
        group from the sieve, or two from the other methods: the opening and the closing.

    Notes
    -----
    The components are fitted to this image, so the features of two images cannot be compared. To
    train on one scene and classify another, join them side by side first.

    Examples
    --------
    >>> cube = np.random.default_rng(0).random((20, 30, 50))
    >>> cm.profile(cube).shape
    (20, 30, 44)
    >>> cm.profile(cube, [10, 100], method="area", components=3).shape
    (20, 30, 15)
    """
def get_cmake_dir() -> str:
    r"""The folder to give CMake as ``colormorph_DIR``, for ``find_package(colormorph)``."""
def get_include() -> str:
    r"""The folder to put on a C++ compiler's include path, for ``<colormorph/colormorph.hpp>``."""
