// The reader program for grids of heights. Its argument is the file. It answers with doubles: the
// numbers of columns and rows, the centres of the lower left and upper right cells, and the heights
// row after row from the south, with NaN for gaps.

#include "io/programs/answer.h"
#include "io/text.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <gdal_frmts.h>
#include <ogr_srs_api.h>

#include <array>
#include <cmath>

namespace StringBEM::internal
{
namespace
{
constexpr double max_cells = 1e8;

/** Without a coordinate system, a grid is taken to be in degrees if its relief is this many times
 * its width. */
constexpr double impossible_relief = 5;

[[noreturn]] void refuse_degrees()
{
  throw InputError("its coordinates are in degrees. Project it to the mesh's unit of length first, "
                   "as with 'gdalwarp -t_srs EPSG:32633 -r cubic' for UTM zone 33 north.");
}

GDALDatasetH open(const std::filesystem::path &path)
{
  // No other driver is known, so no file can lead to a network or run as a script.
  GDALRegister_GTiff();
  GDALRegister_AAIGrid();
  CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
  CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
  GDALDatasetH file = GDALOpenEx(std::filesystem::absolute(path).c_str(),
                                 GDAL_OF_RASTER | GDAL_OF_READONLY, nullptr, nullptr, nullptr);
  if (file == nullptr)
    throw InputError("this is no GeoTIFF or ESRI ASCII grid, or it is damaged.");
  if (GDALGetRasterCount(file) != 1)
    throw InputError("it has " + std::to_string(GDALGetRasterCount(file)) +
                     " bands, as a picture has, and heights are one.");
  return file;
}

std::string read_heights(const std::filesystem::path &path)
{
  GDALDatasetH file = open(path);
  std::array<double, 6> transform{};
  if (GDALGetGeoTransform(file, transform.data()) != CE_None || transform[2] != 0 ||
      transform[4] != 0 || !(transform[1] > 0))
    throw InputError("it has no coordinates, or its rows do not run from west to east. Save it so "
                     "with gdalwarp.");
  OGRSpatialReferenceH system = GDALGetSpatialRef(file);
  if (system != nullptr && OSRIsGeographic(system) != 0)
    refuse_degrees();
  const int columns = GDALGetRasterXSize(file), rows = GDALGetRasterYSize(file);
  if (double(columns) * rows > max_cells)
    throw InputError("it has more than 1e8 cells. Crop or coarsen it with gdalwarp.");

  const double first = transform[3] + transform[5] / 2, last = first + (rows - 1) * transform[5];
  std::vector<double> numbers = {double(columns),
                                 double(rows),
                                 transform[0] + transform[1] / 2,
                                 std::min(first, last),
                                 transform[0] + (columns - 0.5) * transform[1],
                                 std::max(first, last)};
  const std::size_t n_header = numbers.size();
  numbers.resize(n_header + std::size_t(columns) * rows);
  GDALRasterBandH band = GDALGetRasterBand(file, 1);
  for (int row = 0; row < rows; ++row)
    if (GDALRasterIO(
            band, GF_Read, 0, row, columns, 1,
            &numbers[n_header + std::size_t(columns) * (transform[5] > 0 ? row : rows - 1 - row)],
            columns, 1, GDT_Float64, 0, 0) != CE_None)
      throw InputError("it is cut short or damaged in row " + std::to_string(row + 1) + ".");

  // No land is this low in any unit, so such a height is a gap that the file has not declared.
  constexpr double undeclared_gap = -32000;
  int has_gaps = 0;
  const double gap = GDALGetRasterNoDataValue(band, &has_gaps),
               scale = GDALGetRasterScale(band, nullptr),
               offset = GDALGetRasterOffset(band, nullptr);
  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (auto height = numbers.begin() + n_header; height != numbers.end(); ++height)
  {
    const bool is_gap =
        has_gaps != 0 ? float(*height) == float(gap) : *height == -9999 || *height < undeclared_gap;
    *height = is_gap ? NAN : scale * *height + offset;
    lowest = std::fmin(lowest, *height);
    highest = std::fmax(highest, *height);
  }
  const bool is_on_globe = std::max(std::abs(numbers[2]), std::abs(numbers[4])) <= 360 &&
                           std::max(std::abs(first), std::abs(last)) <= 90;
  if (system == nullptr && is_on_globe &&
      highest - lowest > impossible_relief * columns * transform[1])
    refuse_degrees();
  return {reinterpret_cast<const char *>(numbers.data()), sizeof(double) * numbers.size()};
}
} // namespace
} // namespace StringBEM::internal

int main(const int argc, char **argv)
{
  using namespace StringBEM::internal;
  constexpr Allowance allowance = {300, 8192 * mebibyte};
  return argc == 2 ? answer(allowance, [&] { return read_heights(argv[1]); }) : 2;
}
