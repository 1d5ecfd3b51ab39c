#include <stringbem/io/read_topography.h>

#include "io/formats.h"
#include "io/reader_program.h"
#include "io/text.h"

#include <stringbem/io/read_points.h>

#include <cstring>

namespace StringBEM
{
namespace
{
using namespace internal;

bool is_raster(const std::filesystem::path &path)
{
  const std::string extension = lower_case(path.extension().string());
  return extension == ".tif" || extension == ".tiff" || extension == ".asc";
}

Topography<3> read_raster([[maybe_unused]] const std::filesystem::path &path)
{
#ifdef STRINGBEM_RASTER_PROGRAM
  // This reports a missing or overlarge file in the words of the other readers.
  load_file(path, mesh_size_limit);
  const std::string answer = answer_of_program(STRINGBEM_RASTER_PROGRAM, {path.string()});
  std::array<double, 6> header{};
  std::vector<double> heights(answer.size() / sizeof(double) - header.size());
  std::memcpy(header.data(), answer.data(), sizeof(header));
  std::memcpy(heights.data(), answer.data() + sizeof(header), sizeof(double) * heights.size());
  return Topography<3>::from_grid(
      {header[2], header[3]}, {header[4], header[5]},
      {static_cast<unsigned int>(header[0]), static_cast<unsigned int>(header[1])},
      std::move(heights));
#else
  refuse_without("GDAL", "libgdal-dev");
#endif
}
} // namespace

template <int dim>
Topography<dim> read_topography(const std::filesystem::path &path)
{
  if (!is_raster(path))
  {
    const std::vector<dealii::Point<dim>> points = read_points<dim>(path);
    return at_place(path.string(), [&] { return Topography<dim>::from_points(points); });
  }
  if constexpr (dim == 3)
    return at_place(path.string(), [&] { return read_raster(path); });
  throw InputError(path.string() +
                   ": this is a map, but a 2D model needs a profile: a table of x and y.");
}

int topography_dimension(const std::filesystem::path &path)
{
  try
  {
    if (!is_raster(path))
      read_points<3>(path);
    return 3;
  }
  catch (const InputError &)
  {
    return 2;
  }
}

template Topography<2> read_topography<2>(const std::filesystem::path &);
template Topography<3> read_topography<3>(const std::filesystem::path &);
} // namespace StringBEM
