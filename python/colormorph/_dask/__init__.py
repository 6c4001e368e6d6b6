"""The operators on Dask arrays. Nothing here is imported until a caller passes one."""
