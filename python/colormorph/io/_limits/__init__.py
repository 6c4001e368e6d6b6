"""What each format can hold of the pixels and of their description."""
