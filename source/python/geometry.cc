#include "app/coordinates.h"
#include "base/batch.h"
#include "io/cell_map.h"
#include "io/vtk/piece.h"
#include "python/bindings.h"
#include "python/callbacks.h"

#include <stringbem/io/read_topography.h>

#include <numeric>

namespace StringBEM::Python
{
namespace
{
using namespace internal;

template <int dim>
Table mesh_points(const SurfaceMesh<dim> &mesh)
{
  Table table{dim};
  for (const auto &point : mesh.points)
    table.values.insert(table.values.end(), point.begin(), point.end());
  return table;
}

/** Segments or quadrilaterals from the points of their lattices, one cell after the other. */
template <int dim>
SurfaceMesh<dim> from_lattices(const py::buffer &points, const unsigned int degree,
                               const std::vector<unsigned int> &ids,
                               const std::map<std::string, std::set<unsigned int>> &groups)
{
  const std::size_t size = dim == 2 ? degree + 1 : (degree + 1) * (degree + 1);
  const std::vector<double> numbers = numbers_of(points, dim);
  if (numbers.size() != dim * size * ids.size())
    throw InputError("the points do not fill the lattices of the cells.");
  SurfaceMesh<dim> mesh;
  mesh.points.resize(numbers.size() / dim);
  for (std::size_t k = 0; k < numbers.size(); ++k)
    mesh.points[k / dim][k % dim] = numbers[k];
  for (const unsigned int id : ids)
  {
    std::vector<unsigned int> lattice(size);
    std::iota(lattice.begin(), lattice.end(), size * mesh.cells.size());
    mesh.cells.push_back(
        {dim == 2 ? CellShape::segment : CellShape::quadrilateral, degree, lattice, id});
  }
  int number = ids.empty() ? 0 : *std::max_element(ids.begin(), ids.end());
  for (const auto &[name, members] : groups)
    mesh.groups.push_back({++number, name, members});
  return mesh;
}

/** Both meshes as one. The second one's ids and numbers follow those of the first. */
template <int dim>
SurfaceMesh<dim> united(SurfaceMesh<dim> mesh, SurfaceMesh<dim> other)
{
  if (!mesh.unit.empty() && !other.unit.empty() && mesh.unit != other.unit)
    throw InputError("one mesh is in " + mesh.unit + ", and the other in " + other.unit + ".");
  mesh.unit = std::max(mesh.unit, other.unit);
  unsigned int last_id = 0;
  const auto see = [&](const auto &items, const auto member)
  {
    for (const auto &item : items)
      last_id = std::max<std::int64_t>(last_id, item.*member);
  };
  using Mesh = SurfaceMesh<dim>;
  see(mesh.cells, &Mesh::Cell::material_id);
  see(mesh.inner_cells, &Mesh::Cell::material_id);
  see(mesh.groups, &Mesh::Group::number);
  see(mesh.volumes, &Mesh::Volume::number);
  const auto shift = [](auto &indices, const std::size_t offset)
  {
    for (unsigned int &index : indices)
      index += offset;
  };
  for (auto *const cells : {&other.cells, &other.inner_cells})
    for (auto &cell : *cells)
    {
      shift(cell.points, mesh.points.size());
      cell.material_id += cell.material_id > 0 ? last_id : 0;
    }
  for (auto &edge : other.split_edges)
    shift(edge, mesh.points.size());
  for (auto &group : other.groups)
  {
    group.number += last_id;
    for (const unsigned int id : std::exchange(group.material_ids, {}))
      group.material_ids.insert(id + last_id);
  }
  for (auto &volume : other.volumes)
  {
    volume.number += last_id;
    shift(volume.cells, mesh.cells.size());
    shift(volume.inner_cells, mesh.inner_cells.size());
  }
  const auto append = [&](const auto... members)
  {
    ((mesh.*members)
         .insert((mesh.*members).end(), (other.*members).begin(), (other.*members).end()),
     ...);
  };
  append(&Mesh::points, &Mesh::cells, &Mesh::groups, &Mesh::split_edges, &Mesh::notes,
         &Mesh::warnings, &Mesh::inner_cells, &Mesh::volumes);
  return mesh;
}

template <int dim>
SurfaceMesh<dim> with_points(SurfaceMesh<dim> mesh, const py::buffer &points)
{
  const std::vector<double> numbers = numbers_of(points, dim);
  if (numbers.size() != dim * mesh.points.size())
    throw InputError("the mesh has another number of points.");
  for (std::size_t k = 0; k < numbers.size(); ++k)
    mesh.points[k / dim][k % dim] = numbers[k];
  return mesh;
}

template <int dim>
SurfaceMesh<dim> with_group(SurfaceMesh<dim> mesh, const std::string &name,
                            const FieldSource &source)
{
  const Field where = make_field(source, "where", {"one condition"}, App::axes<dim>());
  // add_group() cannot run twice, so it gets the answers ready made.
  std::map<std::array<double, dim>, bool> holds;
  const auto ask = [&](const std::array<double, dim> &point)
  {
    holds[point] = where({point.begin(), point.end()})[0] != 0;
  };
  run_in_batches(
      [&]
      {
        std::for_each(mesh.points.begin(), mesh.points.end(), ask);
        for (const auto *const cells : {&mesh.cells, &mesh.inner_cells})
          for (const auto &cell : *cells)
            ask(cell_centre(mesh, cell));
      });
  add_group(mesh, name, [&](const std::array<double, dim> &point) { return holds[point]; });
  return mesh;
}

template <typename Parts>
std::vector<std::string> names_or_numbers(const Parts &parts)
{
  std::vector<std::string> names;
  names.reserve(parts.size());
  for (const auto &part : parts)
    names.push_back(part.name.empty() ? std::to_string(part.number) : part.name);
  return names;
}

/** What the Python side knows of the groups of cells. */
struct Grouping
{
  /** Cells in the same groups are of one class. These are the groups of class 1, 2 and so on. */
  std::vector<std::vector<int>> of_class;

  decltype(ElementMesh::names) names;

  /** As in ElementMesh. */
  bool bodies_name_their_boundary;
};

/** From the arrays of a VTK data set, with the class of each cell. */
AnySurfaceMesh from_cells(const py::buffer &points, const Precision precision,
                          const py::buffer &types, const py::buffer &ends,
                          const py::buffer &connectivity, const py::buffer &classes,
                          const Grouping &grouping, const std::optional<int> dimension)
{
  Vtk::Piece piece{numbers_of(points, 3), precision, numbers_of(types), {}, {}, {}};
  piece.add_cells(numbers_of(ends), numbers_of(connectivity));
  piece.labels["material_id"] = numbers_of(classes);
  const py::gil_scoped_release release;
  ElementMesh mesh = Vtk::to_elements({piece});
  for (FileElement &element : mesh.elements)
    if (!element.groups.empty())
      element.groups = grouping.of_class.at(element.groups[0] - 1);
  mesh.names = grouping.names;
  mesh.bodies_name_their_boundary = grouping.bodies_name_their_boundary;
  return to_surface_mesh(std::move(mesh), {{}, dimension, {}});
}
} // namespace

template <int dim>
void bind_geometry(py::module_ &module)
{
  using Mesh = SurfaceMesh<dim>;
  py::class_<Mesh>(module, "Mesh")
      .def(py::init())
      .def_static("from_lattices", &from_lattices<dim>)
      .def_readonly("unit", &Mesh::unit)
      .def_readonly("notes", &Mesh::notes)
      .def_readonly("warnings", &Mesh::warnings)
      .def("dimension", [](const Mesh &) { return dim; })
      .def("n_cells", [](const Mesh &mesh) { return mesh.cells.size(); })
      .def("points", &mesh_points<dim>)
      .def("groups", [](const Mesh &mesh) { return names_or_numbers(mesh.groups); })
      .def("volumes", [](const Mesh &mesh) { return names_or_numbers(mesh.volumes); })
      .def("united", &united<dim>)
      .def("with_points", &with_points<dim>)
      .def("with_group", &with_group<dim>);

  py::class_<Topography<dim>>(module, "Topography")
      .def_static(
          "read", [](const std::string &path) { return read_topography<dim>(path); }, WithoutGil())
      .def_static("from_points", [](const py::buffer &points)
                  { return Topography<dim>::from_points(points_of<dim>(points)); })
      .def_static("from_grid",
                  [](const py::buffer &corners, const std::array<unsigned int, dim - 1> &counts,
                     const py::buffer &heights)
                  {
                    const auto places = points_of<dim - 1>(corners);
                    return Topography<dim>::from_grid(places.at(0), places.at(1), counts,
                                                      numbers_of(heights));
                  })
      .def("warnings", &Topography<dim>::warnings);
  py::class_<Ground<dim>>(module, "Ground")
      .def(py::init<std::optional<double>, std::optional<Topography<dim>>, double, unsigned int,
                    std::optional<double>>());
}

void bind_mesh_readers(py::module_ &module)
{
  py::enum_<Precision>(module, "Precision")
      .value("full", Precision::full)
      .value("single", Precision::single);
  py::class_<Grouping>(module, "Grouping")
      .def(py::init<decltype(Grouping::of_class), decltype(Grouping::names), bool>());
  module.def("mesh_from_cells", &from_cells);
  module.def(
      "read_mesh",
      [](const std::string &path, const std::optional<double> size,
         const std::optional<int> dimension, const std::optional<Domain> domain) {
        return read_mesh(path, {size, dimension, domain});
      },
      WithoutGil());
  module.def("topography_dimension",
             [](const std::string &path) { return topography_dimension(path); });
}

template void bind_geometry<2>(py::module_ &);
template void bind_geometry<3>(py::module_ &);
} // namespace StringBEM::Python
