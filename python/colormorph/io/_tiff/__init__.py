"""TIFF and its dialects: OME-TIFF, ImageJ's, GeoTIFF and slides."""
