"""The jobs that mend a picture, in tiles.

Each has a bounded reach, once a few facts about the whole image are known: its range, its best
match to a colour, its blur, its trend, or the depth of its holes. That *survey* is made at once.
"""

from colormorph._dask._jobs import background, fill, impulses, marks

GRAPHS = background.GRAPHS | fill.GRAPHS | impulses.GRAPHS | marks.GRAPHS
