"""A picture and its description, in the one form that every format reads into and writes from."""
