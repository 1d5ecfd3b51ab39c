"""The ground surface, its topography and its stations, from parameter files."""

import subprocess

import meshio
import numpy as np
from numpy.testing import assert_allclose

from program import CIRCLE, MU, POISSON, SPHERE, ProgramTest, problem, section

PRESSURE = section("Loads", "Pressure = 1")
# Of a unit sphere four radii deep, from a fit of Mindlin's sources.
UPLIFT = 0.047651988 / MU


class Ground(ProgramTest):
    def under(self, *geometry: str, stations: str = "x,y\n0,0\n", loads: str = PRESSURE) -> str:
        self.write("survey.csv", stations)
        return problem(section("Geometry", *geometry), loads,
                       section("Output", "Stations = survey.csv"), domain="ground")

    def stations(self) -> np.ndarray:
        return np.atleast_1d(np.genfromtxt(self.output / "stations.csv", delimiter=",", names=True))

    def grid(self, heights: np.ndarray, cell: float) -> None:
        """An ESRI grid about the origin, whose first row is the northernmost."""
        rows, columns = heights.shape
        np.savetxt(self.directory / "terrain.asc", heights, fmt="%.5f", comments="",
                   header=f"ncols {columns}\nnrows {rows}\nxllcorner {-columns * cell / 2}\n"
                          f"yllcorner {-rows * cell / 2}\ncellsize {cell}\nNODATA_value -9999")

    def geotiff(self, system: str) -> None:
        subprocess.run(["gdal_translate", "-q", "-a_srs", system, "terrain.asc", "terrain.tif"],
                       cwd=self.directory, check=True)

    def test_stations_above_a_tunnel_move_as_jefferys_on_any_number_of_ranks(self) -> None:
        self.mesh(CIRCLE, "-1")
        for ranks in (0, 3):
            self.solve(self.under("Ground level = 2", stations="x\n0\n3\n"), ranks)
            table, scale = self.stations(), 2 * (1 - POISSON) / MU
            assert_allclose(table["y"], 2)
            assert_allclose(table["uy"], scale * 2 / np.array([3, 12]), rtol=1e-5)
            assert_allclose(table["tilt_x"], [0, -scale / 12], atol=1e-5 * scale)
        self.assertLess(np.abs(meshio.read(self.output / "surface.vtu").points).max(), 200)

    def test_a_level_geotiff_or_table_is_a_half_space(self) -> None:
        self.mesh(SPHERE)
        self.grid(np.full((20, 30), 4.), 1)
        self.geotiff("EPSG:32633")
        self.write("terrain.csv", "x,y,z\n-9,-9,4\n9,-9,4\n9,9,4\n-9,9,4\n1,2,4\n")
        for name in ("terrain.tif", "terrain.csv"):
            self.solve(self.under(f"Topography = {name}") + section("Solver", "Degree = 4"))
            assert_allclose(self.stations()["uz"], UPLIFT, rtol=1e-3)

    def test_a_grid_of_a_million_cells_puts_its_hill_in_the_north_east(self) -> None:
        self.mesh(SPHERE)
        x, y = np.meshgrid(np.linspace(-24.975, 24.975, 1000), np.linspace(24.975, -24.975, 1000))
        self.grid(4 + np.exp(-((x - 2)**2 + (y - 3)**2) / 9), 0.05)
        self.solve(self.under("Topography = terrain.asc", stations="x,y\n2,3\n2,-3\n")
                   + section("Solver", "Degree = 3", "Tolerance = 1e-4"))
        assert_allclose(self.stations()["z"], [5, 4 + np.exp(-4)], atol=1e-2)

    def test_bad_ground_is_refused(self) -> None:
        self.mesh(SPHERE)
        self.refused(self.under("Ground level = 0.5"), "crosses or touches the ground")
        self.refused(self.under("Ground level = 4",
                                loads=section("Loads", "Remote stress = 0; 0; 1; 0; 0; 0")),
                     "level ground")
        heights = np.full((40, 40), 4.)
        self.grid(heights, 0.01)
        self.geotiff("EPSG:4326")
        self.refused(self.under("Topography = terrain.tif"), "terrain.tif", "degrees")
        heights[10:30, 10:30] = -9999
        self.grid(heights, 1)
        self.refused(self.under("Topography = terrain.asc"), "terrain.asc", "too wide to fill")
        self.write("terrain.tif", '<VRTDataset rasterXSize="2" rasterYSize="2"></VRTDataset>')
        self.refused(self.under("Topography = terrain.tif"), "terrain.tif")
