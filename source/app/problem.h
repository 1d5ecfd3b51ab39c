#pragma once

#include "app/parameter_file.h"

#include <stringbem/io/write_vtu.h>
#include <stringbem/solver/adaptivity.h>

#include <map>

namespace StringBEM::App
{
/** What a parameter file asks for, checked as far as that is possible without solving. */
template <int dim>
struct Problem
{
  Problem(const ParameterFile &file, SurfaceMesh<dim> mesh);

  SurfaceMesh<dim> mesh;
  Domain domain;
  Ground<dim> ground;
  Solid<dim> solid;
  Loads<dim> loads;

  std::optional<unsigned int> degree;
  unsigned int refinements;
  double smoothing_angle;
  Facets facets;

  /** A problem that starts with more nodes is refused. */
  std::size_t max_nodes;

  /** A target error of 0 asks for a single solve. */
  AdaptiveSettings solver;

  std::vector<dealii::Point<dim>> points;
  std::vector<dealii::Point<dim - 1>> stations;
  std::map<std::string, SampleGrid<dim>> grids_by_file_name;
  VtuSettings vtu;

  /** Doubts about the parameters, for the report. */
  std::vector<std::string> warnings;
};
} // namespace StringBEM::App
