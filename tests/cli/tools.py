"""What the tests of the command line share."""

import shlex

import numpy as np
from skimage import data

import colormorph as cm
from colormorph._cli import main

PHOTO = np.ascontiguousarray(data.astronaut()[40:400:9, 60:480:8])
SECOND = np.ascontiguousarray(PHOTO[::-1])
SEEDS = np.zeros(PHOTO.shape[:2], bool)
SEEDS[9, 20] = SEEDS[30, 4] = True
LABELS = cm.label(PHOTO[..., 1] > 150).astype(np.uint8)


def runner(tmp_path, monkeypatch, capsys):
    """A function that runs a line among the examples' files, and checks its exit status."""
    monkeypatch.chdir(tmp_path)
    cm.io.write("photo.png", PHOTO)
    cm.io.write("second.png", SECOND)
    cm.io.write("seeds.png", SEEDS)
    cm.io.write("labels.png", LABELS)

    def run(line, status=0):
        code = main(shlex.split(line) if isinstance(line, str) else [str(word) for word in line])
        output = capsys.readouterr()
        assert code == status, output.err
        return output

    return run
