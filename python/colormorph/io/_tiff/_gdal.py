"""GeoTIFF's tags, and the two in which GDAL keeps the no-data value and what the bands are."""

import html
import json
from collections import defaultdict
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np

from colormorph.io._model._absent import stated_nodata
from colormorph.io._model._metadata import Channel, Metadata, finite, tolerating
from colormorph.io._model._picture import Picture

#: The type of each: the pixel's size, tie points, a matrix, the keys with their numbers and
#: texts, and a camera's rational polynomials.
_GEO_TAGS = {33550: "d", 33922: "d", 34264: "d", 34735: "H", 34736: "d", 34737: "s", 50844: "d"}
_ITEMS, _NODATA = 42112, 42113
#: The fields of `Channel`, by GDAL's role.
_ROLES = {
    "description": "name",
    "colorinterp": "role",
    "scale": "scale",
    "offset": "offset",
    "unittype": "unit",
}


def describe(metadata: Metadata, page: Any, *, stored_values: bool) -> Metadata:
    """Add these tags. `stored_values` says that reading leaves the samples as they are."""
    with tolerating("georeferencing"):
        tags = {code: page.tags[code] for code in _GEO_TAGS if code in page.tags}
        metadata = replace(metadata, georeference={c: _geo_value(tag) for c, tag in tags.items()})
    if _NODATA in page.tags:
        with tolerating("no-data value"):
            text = page.tags[_NODATA].value.replace(",", ".")
            metadata = replace(metadata, nodata=stated_nodata(text, page.dtype))
    if _ITEMS in page.tags:
        with tolerating("GDAL metadata"):
            metadata = _with_items(metadata, page.tags[_ITEMS].value, page.samplesperpixel)
    return metadata if stored_values else replace(metadata, channels=())


def _geo_value(tag: Any) -> Any:
    if _GEO_TAGS[tag.code] != "s":
        return tuple(np.ravel(tag.value).astype(_GEO_TAGS[tag.code]).tolist())
    # The keys point into this text by bytes, so it must not be decoded or stripped.
    tag.parent.filehandle.seek(tag.valueoffset)
    return tag.parent.filehandle.read(tag.count)


def _with_items(metadata: Metadata, text: str, count: int) -> Metadata:
    fields: dict[int, dict[str, Any]] = defaultdict(lambda: {"notes": {}})
    attributes, in_domains = {}, []
    for item in ElementTree.fromstring(text).iter("Item"):
        # GDAL escapes a value twice.
        name, value = item.attrib["name"], html.unescape(item.text or "")
        field, domain = _ROLES.get(item.get("role", "")), item.get("domain")
        if name.startswith("STATISTICS_") or domain == "IMAGE_STRUCTURE":
            continue  # True of the input alone.
        if "sample" not in item.attrib:
            if domain:
                in_domains.append((item.attrib, value))
            else:
                attributes[name] = value
        elif field:
            parse = (
                finite if field in ("scale", "offset") else str.lower if field == "role" else str
            )
            fields[int(item.attrib["sample"])][field] = parse(value)
        elif not domain:
            fields[int(item.attrib["sample"])]["notes"][name] = value
    channels = tuple(Channel(**fields[i]) for i in range(count)) if fields else ()
    native = {**metadata.native, "gdal": {"items": in_domains}}
    return replace(metadata, channels=channels, attributes=attributes, native=native)


def tags(picture: Picture, *, with_items: bool) -> list[tuple[Any, ...]]:
    """These tags for tifffile's `extratags`."""
    metadata = picture.metadata
    found = [(c, _GEO_TAGS[c], len(v), v, False) for c, v in metadata.georeference.items()]
    if metadata.nodata is not None:
        text = str(metadata.nodata if picture.pixels.dtype.kind == "f" else int(metadata.nodata))  # type: ignore[arg-type]
        found.append((_NODATA, "s", 0, text, False))
    if with_items and (items := _items(picture)):
        root = ElementTree.Element("GDALMetadata")
        for attributes, value in items:
            ElementTree.SubElement(root, "Item", attributes).text = html.escape(value, quote=False)
        found.append((_ITEMS, "s", 0, ElementTree.tostring(root, "utf-8"), True))
    return list(found)


def _items(picture: Picture) -> list[tuple[dict[str, str], str]]:
    metadata = picture.metadata
    items = list(metadata.native.get("gdal", {}).get("items", ()))
    for name, value in metadata.attributes.items():
        items.append(({"name": name}, value if isinstance(value, str) else json.dumps(value)))
    for index, channel in enumerate(picture.channel_list if metadata.channels else ()):
        sample = {"sample": str(index)}
        items += [({"name": name, **sample}, value) for name, value in channel.notes.items()]
        for role, field in _ROLES.items():
            if (value := getattr(channel, field)) != Channel._field_defaults[field]:
                text = value.capitalize() if field == "role" else str(value)
                items.append(({"name": role.upper(), **sample, "role": role}, text))
    return items
