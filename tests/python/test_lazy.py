"""kamscan.load(path, lazy=True) against the result in memory, and files where there are no locks."""

import os
import pickle
import shutil
import subprocess
import tracemalloc

import h5py
import numpy as np
import pytest

import kamscan

pytestmark = pytest.mark.usefixtures("package", "own_folder")


@pytest.fixture(scope="module")
def stored(scan):
    return scan("kerr a=0.9 E=0.95 Lz=2.9,3,3.1 r=3:15:5 --crossings 6 --sections --device cpu")


def assert_same(lazy, whole):
    assert lazy.attributes == whole.attributes
    assert repr(lazy) == repr(whole)
    for name, table in whole.tables.items():
        found = lazy.tables[name]
        assert (found.dims, found.units, found.descriptions) == (table.dims, table.units, table.descriptions)
        for column, values in table.items():
            assert (found[column].shape, found[column].dtype) == (values.shape, values.dtype), column
            np.testing.assert_array_equal(found[column][...], values)


def test_every_kind_of_table_is_as_in_memory(stored):
    kamscan.potential("kerr", a=[0.9, 2], E=0.95, Lz=3, output="lists.h5", quiet=True)
    kamscan.scan(
        "kerr", a=0.9, E=0.95, Lz=3, starts={"r": [3, 8]}, crossings=5, output="starts.h5", quiet=True
    )
    kamscan.scan("kerr", a=0.9, E=0.95, Lz=3, r=8, crossings=5, output="one.h5", quiet=True)
    for path in (stored, "lists.h5", "starts.h5", "one.h5"):
        assert_same(kamscan.load(path, lazy=True), kamscan.load(path))
    assert_same(pickle.loads(pickle.dumps(kamscan.load(stored, lazy=True))), kamscan.load(stored))


def test_indices_mean_what_they_do_in_numpy(stored):
    lazy, whole = kamscan.load(stored, lazy=True), kamscan.load(stored)
    s = np.s_
    ok = lazy["status"] == "ok"
    assert 0 < ok.sum() < ok.size
    indices = [
        1,
        s[-1, 2, 3],
        s[:, ::-2],
        s[..., 1:5:2],
        s[2:1],
        s[[2, 0, 2]],
        s[[0, 2], :, [5, 1]],
        ok,
        s[ok, -1],
    ]
    indices += [s[None, 1, ..., None], s[0, :, [1, 3]], s[[]], s[:, [[4], [0]], [1, 2]], s[ok & ~ok]]
    for index in indices:
        found, expected = lazy.tables["sections"]["r"][index], whole.tables["sections"]["r"][index]
        assert np.shape(found) == np.shape(expected), index
        np.testing.assert_array_equal(found, expected)
    assert lazy["status"][0, 2] == "ok"
    for index in (3, s[0, -6], s[0, 0, 0], 0.5, ok.T):
        with pytest.raises(IndexError):
            lazy["tau"][index]


def test_a_result_larger_than_memory(stored):
    """Its sections have 120 GB, of which all but the first crossings are unwritten and take no room."""
    shutil.copy(stored, "large.h5")
    with h5py.File("large.h5", "r+") as file:
        for name in file["sections"].attrs["columns"].split():
            first = file["sections"].pop(name)
            large = file["sections"].create_dataset(
                name, (3, 5, 10**9), "f8", chunks=(1, 1, 1000), fillvalue=np.nan
            )
            large[..., :6] = first[...]
            large.attrs["units"] = first.attrs["units"]
    tracemalloc.start()
    with kamscan.load("large.h5", lazy=True) as result:
        radii = result.tables["sections"]["r"]
        part, last = radii[:, :, :6], result.tables["sections"]["n"][0, 0, -1]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8
    assert last == 10**9
    np.testing.assert_array_equal(part, kamscan.load(stored).tables["sections"]["r"])
    with pytest.raises(kamscan.InputError, match="closed"):
        radii[0, 0, 0]


def test_it_plots_and_names_what_it_cannot_do(stored, tmp_path):
    result = kamscan.load(stored, lazy=True)
    result.plot("map.png", dpi=30, quiet=True)
    assert (tmp_path / "map.png").stat().st_size > 1000
    (tmp_path / "text.h5").write_text("no result")
    (tmp_path / "part.h5.checkpoint").touch()
    for call, complaint in (
        (lambda: result.save("copy.h5"), "kamscan export"),
        (result.to_xarray, "open_dataset"),
        (lambda: kamscan.load("absent.h5", lazy=True), "does not exist"),
        (lambda: kamscan.load("text.h5", lazy=True), "not an HDF5 file"),
        (lambda: kamscan.load("part.h5", lazy=True), "partial run"),
    ):
        with pytest.raises(kamscan.InputError, match=complaint):
            call()


def test_plot_where_the_file_system_has_no_locks(program, stored, tmp_path):
    source = "#include <errno.h>\nint flock(int file, int what) { errno = ENOLCK; return -1; }"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "no_locks.so"], input=source, text=True, check=True
    )
    environment = {**os.environ, "LD_PRELOAD": str(tmp_path / "no_locks.so")}
    subprocess.run([program, "plot", stored, "-o", "map.png", "--dpi", "30"], env=environment, check=True)
    assert (tmp_path / "map.png").exists()
