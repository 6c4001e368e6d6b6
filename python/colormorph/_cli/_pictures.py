"""The one place where an input path becomes pixels, and the one where a result is written."""

from pathlib import Path

from colormorph._cli._options import Given
from colormorph._cli._report import Report
from colormorph.io import _formats
from colormorph.io._picture import MAX_PIXELS, MAX_PIXELS_IN_TILES, Picture, Request, arrange


def load(path: Path, given: Given) -> Picture:
    """The picture with its axes named, and its channels last."""
    lazily = "lazily" in given and _formats.is_tiled(path)
    limit = given.get("max_pixels", MAX_PIXELS_IN_TILES if lazily else MAX_PIXELS)
    picture = _formats.load(path, Request(given.get("page"), given.get("series"), limit, lazily))
    shape = picture.pixels.shape
    if "channel_axis" in given:
        named = picture.axes is not None and (picture.has_channels or len(shape) == 2)
        if not named:
            return arrange(picture.pixels, given["channel_axis"], picture.metadata)
        if given["channel_axis"] not in ((-1, len(shape) - 1) if picture.has_channels else (None,)):
            raise ValueError("the file says where its channels are; leave out --channel-axis")
    if picture.axes is not None:
        return picture
    if len(shape) > 2 and shape[-1] > 4:
        raise ValueError(
            f"an array of shape {shape} does not say where its channels are; give "
            "--channel-axis -1 (last), --channel-axis 0 (first) or --channel-axis none (grey pages)"
        )
    return arrange(picture.pixels, None if len(shape) == 2 else -1, picture.metadata)


def save(path: Path, picture: Picture, given: Given, report: Report) -> None:
    for note in _formats.save(path, picture, overwrite=given.get("overwrite", False)):
        report.note(note, path)
