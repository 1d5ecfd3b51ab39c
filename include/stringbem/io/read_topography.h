#pragma once

#include <stringbem/geometry/ground.h>

#include <filesystem>

namespace StringBEM
{
/**
 * Reads a GeoTIFF (`.tif`, `.tiff`) or an ESRI ASCII grid (`.asc`), or else a table as for
 * read_points(): of x, y and z, or in 2D a profile of x and y.
 * @throws InputError with the name of the file, also for a grid in degrees or with wide gaps.
 */
template <int dim>
Topography<dim> read_topography(const std::filesystem::path &path);

/** 2 if the file is a profile, and else 3. */
int topography_dimension(const std::filesystem::path &path);
} // namespace StringBEM
