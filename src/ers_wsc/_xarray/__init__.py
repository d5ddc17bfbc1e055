"""Present a tape as an xarray dataset. This needs the extra `xarray`."""
