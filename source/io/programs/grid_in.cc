// The reader program for the formats of dealii::GridIn. Its arguments are the file, and the
// dimensions of the cells and of the space as two digits.

#include "io/programs/answer.h"
#include "io/programs/msh_text.h"
#include "io/text.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <algorithm>
#include <sstream>

namespace StringBEM::internal
{
namespace
{
struct Source
{
  std::string extension;
  std::string text;
};

template <int dim, int spacedim>
void read_into(dealii::Triangulation<dim, spacedim> &triangulation, const Source &source)
{
  dealii::GridIn<dim, spacedim> reader(triangulation);
  std::istringstream in(source.text);
  try
  {
    if (source.extension == ".mphtxt")
      reader.read_comsol_mphtxt(in);
    else
      reader.read(in, reader.parse_format(source.extension.substr(1)));
  }
  catch (const dealii::ExcIO &)
  {
    throw InputError("it is cut short, or not in the form that deal.II expects.");
  }
  catch (const dealii::ExceptionBase &error)
  {
    std::ostringstream out;
    error.print_info(out);
    const std::string reason = out.str();
    const std::vector<std::string_view> words = split_words(reason);
    throw InputError("deal.II says " + quote(join({words.begin(), words.end()}, " "), 160) + ".");
  }
}

/** Material ids are the groups of curves and surfaces, and boundary ids those of their sides. */
template <int dim, int spacedim>
std::string read_with_grid_in(const Source &source)
{
  dealii::Triangulation<dim, spacedim> triangulation;
  read_into(triangulation, source);
  if (triangulation.has_hanging_nodes())
    throw InputError("it has hanging nodes.");

  MshText msh;
  std::size_t n_nodes = 0;
  for (const dealii::Point<spacedim> &p : triangulation.get_vertices())
    msh.add_node(n_nodes++, p[0], p[1], spacedim == 3 ? p[spacedim - 1] : 0);
  const auto add = [&](const auto &side, const unsigned int group)
  {
    std::vector<std::size_t> corners;
    for (const unsigned int v : side->vertex_indices())
      corners.push_back(side->vertex_index(v));
    if (corners.size() == 4)
      std::swap(corners[2], corners[3]);
    // Gmsh's types 1, 2 and 3 are the line, the triangle and the quadrilateral.
    msh.add_element(int(corners.size()) - 1, corners, group);
  };
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    if constexpr (dim < 3)
      add(cell, cell->material_id());
    if constexpr (dim > 1)
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          add(face, face->boundary_id());
  }
  return msh.text();
}

/** The dimensions that the format or the elements prescribe, as far as they do. */
std::string known_dimensions(const Source &source)
{
  if (source.extension == ".dbmesh" || source.extension == ".tecplot")
    return "22";
  if (source.extension != ".xda")
    return "";
  // GridIn takes the first 2^dim nodes of any element for a quadrilateral or a hexahedron.
  const std::vector<std::string_view> lines = split_lines(source.text);
  constexpr std::size_t header_lines = 11;
  return lines.size() > header_lines && split_words(lines[header_lines]).size() >= 8 ? "3" : "2";
}

/** GridIn would read the first of several meshes in a file, and drop the others. */
void refuse_several_meshes(const Source &source)
{
  std::size_t count = 0;
  std::string_view previous;
  const std::string text = lower_case(source.text);
  for (const std::string_view untrimmed : split_lines(text))
  {
    const std::string_view line = trim(untrimmed);
    const std::vector<std::string_view> words = split_words(line);
    if (source.extension == ".tecplot")
      count += !words.empty() && words[0].substr(0, words[0].find(',')) == "zone";
    else if (source.extension == ".unv")
      count += previous == "-1" && line == "2412";
    else if (source.extension == ".mphtxt")
      count += words.size() > 1 && words[0] == "4" && words[1] == "mesh";
    previous = line;
  }
  if (count > 1)
    throw InputError("it holds " + std::to_string(count) +
                     " meshes, and deal.II would read only the first.");
}

/** The text without the harmless variations that GridIn stumbles over. */
std::string adapted(const std::string &text, const std::string &extension)
{
  std::string out;
  std::vector<std::string_view> previous;
  for (const std::string_view line : split_lines(text))
  {
    std::string changed(line);
    if (extension == ".unv")
    {
      // Exponents are Fortran's. A group's name, below its eight numbers, must be a number.
      std::replace(changed.begin(), changed.end(), 'D', 'E');
      const std::vector<std::string_view> words = split_words(line);
      if (previous.size() == 8 && !words.empty() && !to_integer(words[0]))
        changed = previous[0];
      previous = words;
    }
    out.append(changed).append("\n");
  }
  return out;
}

std::string read(const std::filesystem::path &path, const std::string &dimensions)
{
  std::string extension = lower_case(path.extension().string());
  extension = extension == ".inp" ? ".ucd" : extension == ".dat" ? ".tecplot" : extension;
  const Source source = {extension, adapted(decode(load_file(path, mesh_size_limit)), extension)};
  refuse_several_meshes(source);
  if (dimensions.rfind(known_dimensions(source), 0) != 0)
    throw InputError("it is damaged, or has elements that the reader does not know.");
  return dimensions == "33"   ? read_with_grid_in<3, 3>(source)
         : dimensions == "23" ? read_with_grid_in<2, 3>(source)
         : dimensions == "22" ? read_with_grid_in<2, 2>(source)
                              : read_with_grid_in<1, 3>(source);
}
} // namespace
} // namespace StringBEM::internal

int main(const int argc, char **argv)
{
  using namespace StringBEM::internal;
  if (argc != 3)
    return 2;
  const std::size_t size = std::filesystem::file_size(argv[1]);
  const Allowance allowance = {5 + size / 100'000, 256 * mebibyte + 200 * size};
  return answer(allowance, [&] { return read(argv[1], argv[2]); });
}
