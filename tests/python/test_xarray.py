import numpy as np
import xarray as xr


def test_xarray_opens_a_result_with_its_coordinates(scan):
    path = scan("kerr a=0.9 E=0.95 Lz=2.9,3 r=3,8,9 --crossings 5 --sections")
    with xr.open_dataset(path, group="orbits", engine="h5netcdf") as orbits:
        assert orbits.tau.dims == ("Lz", "r")
        assert orbits.crossings.sel(Lz=3, r=8) == 5
        assert np.isnan(orbits.rotation_number.sel(Lz=3, r=3))
    with xr.open_dataset(path, group="sections", engine="h5netcdf") as sections:
        assert sections.r.dims == ("Lz", "r_start", "n")
