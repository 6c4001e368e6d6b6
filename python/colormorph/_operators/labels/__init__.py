"""Masks, labels and tables."""
