"""Writes objects as GeoJSON features: their outlines, with their measures as properties."""

import json
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.context import run
from colormorph._arguments.image import CheckedImage
from colormorph.io._model._metadata import Metadata
from colormorph.io._model._scale import epsg_code, map_matrix

_WGS_84 = 4326


def geometries(labels: Array, valid: Array | None, matrix: Array | None) -> list[dict[str, Any]]:
    """Each label's outline, in rising order: in pixels, or on the map that `matrix` leads to."""
    outlines = run(_core.trace_outlines, CheckedImage(labels, None, valid=valid).view)
    corners = outlines.corners.reshape(-1, 2)
    # A shell must run anticlockwise where y counts upwards (RFC 7946), so a mirror reverses it.
    step = 1 if matrix is None or np.linalg.det(matrix[:, :2]) > 0 else -1
    corners = corners if matrix is None else corners @ matrix[:, :2].T + matrix[:, 2]
    polygons: dict[int, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    start = 0
    for ring in outlines.rings:
        polygons[ring.label][ring.part].append(corners[start : ring.end][::step].tolist())
        start = ring.end
    return [
        {"type": "MultiPolygon", "coordinates": parts}
        if len(parts) > 1
        else {"type": "Polygon", "coordinates": parts[0]}
        for parts in (list(polygons[label].values()) for label in sorted(polygons))
    ]


def system_name(metadata: Metadata, source: Path) -> str | None:
    """The map's coordinate system, in words that GDAL reads. It is None for pixels."""
    if map_matrix(metadata) is None:
        if metadata.georeference:
            warnings.warn(
                "it has no scale and origin on the map, so the outlines are in pixels",
                stacklevel=1,
            )
        return None
    if code := epsg_code(metadata):
        return "urn:ogc:def:crs:" + ("OGC:1.3:CRS84" if code == _WGS_84 else f"EPSG::{code}")
    try:
        import rasterio

        with rasterio.open(source) as file:
            if file.crs:
                return str(file.crs.to_wkt())
        cure = "assign it where you open the outlines"
    except ImportError:
        cure = "pip install rasterio, which can spell it out"
    warnings.warn(
        f"its coordinate system has no EPSG code, so it is not named; {cure}", stacklevel=1
    )
    return None


def write(file: TextIO, rows: Iterable[Mapping[str, Any]], system: str | None) -> None:
    """One feature on each line. A row holds its "geometry" beside its measures."""
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if system:  # RFC 7946 knows only WGS 84, but GDAL and QGIS still read this older member.
        head["crs"] = {"type": "name", "properties": {"name": system}}
    file.write(json.dumps(head)[:-1] + ', "features": [')
    for k, row in enumerate(rows):
        properties = {key: value for key, value in row.items() if key != "geometry"}
        feature = {"type": "Feature", "geometry": row["geometry"], "properties": properties}
        file.write(
            (",\n" if k else "\n") + json.dumps(feature, separators=(",", ":"), allow_nan=False)
        )
    file.write("\n]}\n")
