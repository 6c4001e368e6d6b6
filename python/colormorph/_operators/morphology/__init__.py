"""Erosion, dilation and their filters."""
