"""Problems, shapes and paths from files as people save them; trajectories and figures to files."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from variational.files.paths import read_path
    from variational.files.problems import read_problem
    from variational.files.radars import read_radars
    from variational.files.rasters import read_raster
    from variational.files.shapes import read_shape
    from variational.files.trajectories import write_trajectory
    from variational.files.writing import save_figure
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "read_path": "paths",
            "read_problem": "problems",
            "read_radars": "radars",
            "read_raster": "rasters",
            "read_shape": "shapes",
            "save_figure": "writing",
            "write_trajectory": "trajectories",
        },
    )

__all__ = [
    "read_path",
    "read_problem",
    "read_radars",
    "read_raster",
    "read_shape",
    "save_figure",
    "write_trajectory",
]
