"""Safe access to local files, to their tiles, and to the libraries that code them."""
