#pragma once

#include "app/model.h"
#include "app/parameter_file.h"

#include <map>

namespace StringBEM::App
{
/** What a parameter file asks for, checked as far as that is possible without solving. */
template <int dim>
struct Problem : Model<dim>
{
  Problem(const ParameterFile &file, SurfaceMesh<dim> mesh);

  Loads<dim> loads;
  std::vector<dealii::Point<dim>> points;
  std::vector<dealii::Point<dim - 1>> stations;
  std::map<std::string, SampleGrid<dim>> grids_by_file_name;

  /** Doubts about the parameters, for the report. */
  std::vector<std::string> warnings;
};
} // namespace StringBEM::App
