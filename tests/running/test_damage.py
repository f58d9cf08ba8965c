"""A damaged run file is refused, and never read as if it were sound."""

import shutil
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import corner_array
from corner_array._runfile import checksums, verified
from tests.support import DATA, invoke, loaded, run_file

DIPOLE = "{excitation: dipole, cells: 1, psi: 90, d: 1, b: 0.3, length: 0.47, tolerance: 1e-2}"


def flip(path, name, index=0):
    """One bit of a stored value's fraction."""
    with h5py.File(path) as file:
        offset = file[name].id.get_offset() + index * file[name].dtype.itemsize + 6
    content = bytearray(Path(path).read_bytes())
    content[offset] ^= 8
    Path(path).write_bytes(content)


@pytest.mark.parametrize("name", ["gain", "b"])
def test_every_reader_names_a_result_or_an_axis_with_one_flipped_bit(name):
    flip(run_file(DIPOLE), name)
    for command in (["show"], ["plot"], ["export", "-o", "run.mat"]):
        assert f'"{name}"' in invoke(*command, "run.h5", status=2).stderr
    with pytest.raises(corner_array.InputError, match=f'checksum.*"{name}"'):
        corner_array.load("run.h5")
    assert not Path("run.mat").exists()


def test_a_changed_digit_of_the_sweep_is_noticed():
    path = Path(run_file())
    path.write_bytes(path.read_bytes().replace(b"b: 0.3", b"b: 0.7"))
    assert "its sweep" in invoke("show", path, status=2).stderr


def test_a_saved_selection_has_its_own_checksums():
    corner_array.save(loaded(run_file()).isel(phi0=[2, 0]), "part.h5")
    assert loaded("part.h5").phi0.values.tolist() == [20, 0]
    flip("part.h5", "impedance", 1)
    assert '"impedance"' in invoke("show", "part.h5", status=2).stderr


@pytest.mark.slow
def test_a_large_file_is_checked_only_where_it_is_read(monkeypatch):
    monkeypatch.setattr(verified, "WHOLE_BYTES", 0)
    monkeypatch.setattr(checksums, "LEAST_BLOCK", 2)
    sound = loaded(run_file("{psi: 90, d: 0.75, b: [0.3, 0.4], phi0: [0, 10, 20]}", "run.h5"))
    flip("run.h5", "gain", 5)
    with corner_array.load("run.h5") as run:
        for part in ({"b": 0}, {"phi0": [1, 0]}, {"phi0": slice(1, None, -1)}, {"phi0": -2}):
            xr.testing.assert_identical(run.isel(part), sound.isel(part))
        for part in ({}, {"b": 1}, {"phi0": [0, 2]}, {"phi0": slice(None, None, 2)}, {"phi0": -1}):
            with pytest.raises(corner_array.InputError, match='"gain"'):
                run.gain.isel(part).load()


@pytest.mark.parametrize("old", [False, True], ids=["new", "released"])
def test_a_zeroed_global_heap_is_refused_in_place_of_an_endless_loop(old):
    path = Path(shutil.copy(min(DATA.glob("*.h5")), "run.h5") if old else run_file())
    content = bytearray(path.read_bytes())
    start = content.index(b"GCOL") + 16
    content[start : start + 512] = bytes(512)
    path.write_bytes(content)
    command = [sys.executable, "-m", "corner_array", "show", path]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (ended.returncode, "damaged" in ended.stderr) == (2, True)


def test_signals_need_no_python_while_a_command_opens_a_file(monkeypatch):
    path, handlers = run_file(), []

    def look(*_):
        handlers.append((signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)))
        return True

    monkeypatch.setattr("corner_array._runfile.dataset.heaps_are_sound", look)
    invoke("show", path)
    loaded(path)
    assert handlers[0] == (signal.SIG_DFL, signal.SIG_DFL)
    assert handlers[1][0] is signal.default_int_handler


def damaged_copies(sound, count, seed):
    """With a bit flipped, or a stretch zeroed or made noise."""
    random = np.random.default_rng(seed)
    for number in range(count):
        content = bytearray(sound)
        start = int(random.integers(len(sound)))
        size = min(int(random.choice([8, 64, 512])), len(sound) - start)
        flipped = bytes([content[start] ^ 1 << int(random.integers(8))])
        patch = (flipped, bytes(size), random.bytes(size))[number % 3]
        content[start : start + len(patch)] = patch
        yield bytes(content)


def test_random_damage_is_refused_or_changes_no_value():
    path = run_file(DIPOLE, "run.h5", "--set", "save=[gain, pattern]")
    sound, refused = loaded(path), 0
    for number, content in enumerate(damaged_copies(Path(path).read_bytes(), 36, seed=1)):
        Path(f"{number}.h5").write_bytes(content)
        try:
            run = loaded(f"{number}.h5")
        except corner_array.InputError:
            refused += 1
        else:
            xr.testing.assert_equal(run, sound)
            assert run.attrs["sweep"] == sound.attrs["sweep"]
    assert refused > 12
