"""The formats that are read whole: PNG, GIF, JPEG, BMP, WebP and NumPy's own."""
