"""Pictures of results, drawn by matplotlib. The program `lozenge` runs this code too, through _launch.py.

The subpackage imports nothing else of Lozenge, and not xarray, so that it needs only matplotlib and netCDF4.
"""

from .interface import movie, plot
from .request import PlotError

__all__ = ["PlotError", "movie", "plot"]
