"""Instruction sets, threads, fork, memory, progress and Ctrl-C."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import colormorph as cm
from colormorph import _core
from tests.reference.flat import assert_same, random_image

ISAS = ["baseline", "avx2", "avx512"]
LOWER_ISAS = ISAS[: ISAS.index(_core.isa)]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def run_python(code, **variables):
    prelude = "import numpy as np, colormorph as cm\nrng = np.random.default_rng(0)\n"
    done = subprocess.run(
        [sys.executable, "-c", prelude + textwrap.dedent(code)],
        env={**os.environ, **variables},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("isa", LOWER_ISAS)
def test_the_definitions_hold_on_lower_instruction_sets(isa):
    names = "morphology/test_basic.py", "morphology/test_many_channels.py", "order/test_orders.py"
    files = [str(Path(__file__).parent / name) for name in names]
    chosen = "definition or every_width or scipy or seams or any_dtype or other_depths"
    code = f"""
        import pytest
        assert cm._core.isa == {isa!r}
        raise SystemExit(pytest.main([*{files}, "-qx", "-p", "no:cacheprovider", "-k", {chosen!r}]))
    """
    assert " passed" in run_python(code, COLORMORPH_ISA=isa)


def test_floating_point_results_are_the_same_on_every_instruction_set():
    code = """
        import hashlib
        image = rng.random((60, 70, 3))
        lab = cm.color.convert(image, "rgb", "lab")
        order = cm.orders.Distance("red", "lab")
        results = lab, cm.color.convert(lab, "lab", "rgb"), cm.gradient(image, order=order)
        fitted = cm.orders.PrincipalComponents().fit(rng.random((9, 30, 45)), channel_axis=-1)
        results = *results, np.array(fitted.axes)
        print(hashlib.sha256(b"".join(r.tobytes() for r in results)).hexdigest())
    """
    assert len({run_python(code, COLORMORPH_ISA=isa) for isa in ISAS}) == 1


def test_importing_loads_numpy_alone():
    heavy = "{'scipy', 'PIL', 'dask', 'typer', 'rich', 'matplotlib', 'tifffile'}"
    assert run_python(f"import sys; print({heavy} & set(sys.modules))") == "set()"


def test_calls_from_several_python_threads(rng):
    images = random_image(rng, (8, 500, 700, 3))
    orders = [None, cm.orders.Distance("red", "lab"), cm.orders.Key(lambda c: c[:, 2])]
    jobs = [(image, orders[i % 3]) for i, image in enumerate(images)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda job: cm.opening(job[0], 9, order=job[1], workers=3), jobs))
    for (image, order), result in zip(jobs, results, strict=True):
        assert_same(result, cm.opening(image, 9, order=order, workers=1))


@linux_only
def test_calls_after_fork():
    code = """
        import os
        image = rng.integers(0, 256, (1500, 1500, 3), np.uint8)
        call = lambda: cm.opening(image, 9, order=cm.orders.Distance("red", "lab"), workers=3)
        expected = call()
        if os.fork() == 0:
            os._exit(0 if np.array_equal(call(), expected) else 1)
        print(os.wait()[1])
    """
    assert run_python(code) == "0"


@linux_only
def test_a_memory_cap_gives_memory_error_and_the_process_goes_on():
    code = """
        import os, resource
        image = rng.random((2000, 2000, 3), np.float32)
        small = cm.erosion(image[:50, :50])
        used = int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
        sorting = [
            lambda image, **options: cm.alternating_sequential_filter(image, 20, **options),
            lambda image, **options: cm.median(image, 15, **options),
            cm.rank,
        ]
        for room in (20e6, 60e6, 90e6):
            resource.setrlimit(resource.RLIMIT_AS, (used + int(room), resource.RLIM_INFINITY))
            for call in sorting:
                try:
                    call(image, workers=2)
                except MemoryError as error:
                    print("Dask" in str(error))
        print(np.array_equal(cm.erosion(image[:50, :50]), small))
    """
    # Tiles cannot serve `rank`, so its message does not advise them.
    assert run_python(code).split() == ["True", "True", "False"] * 3 + ["True"]


@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "cm.alternating_sequential_filter(image, 1000, out=image)",
        "cm.median(image, 901, out=image)",
        "cm.decision_shares(image, 901)",
        "cm.toggle_contrast(image, rng.random((701, 701)) < 0.5, iterations=999, out=image)",
    ],
)
def test_ctrl_c_stops_a_call_and_leaves_the_input_whole(call):
    """Each call would run for minutes. A thread sends the signal, so the GIL must be free."""
    code = f"""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        image = rng.integers(0, 256, (2000, 3000, 3), np.uint8)
        before = image.copy()
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(np.array_equal(image, before))
    """
    assert run_python(code) == "True"


def test_progress_rises_to_one_and_may_cancel(rng):
    image = random_image(rng, (1000, 1500, 3))
    seen = []
    cm.alternating_sequential_filter(image, 30, shape="disk", progress=seen.append, workers=2)
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        cm.alternating_sequential_filter(image, 900, progress=lambda done: 1 / 0)


@pytest.mark.skipif(not os.environ.get("COLORMORPH_HUGE"), reason="5 GB: set COLORMORPH_HUGE=1")
def test_more_than_two_to_the_31_pixels():
    image = np.full((46400, 46400), 200, np.uint8)
    spots = [(1, 1), (23200, 100), (46290, 7), (46398, 46398)]
    for spot in spots:
        image[spot] = 7
    result = cm.erosion(image)
    for y, x in spots:
        assert (result[y - 1 : y + 2, x - 1 : x + 2] == 7).all()
        result[y - 1 : y + 2, x - 1 : x + 2] = 200
    assert result.min() == result.max() == 200
    with pytest.raises(ValueError, match="Dask"):
        cm.area_opening(image, 9, out=result)
