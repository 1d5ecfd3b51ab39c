#pragma once

#include "io/dxf/record.h"
#include "io/placement.h"

#include <functional>

namespace StringBEM::internal::Dxf
{
/** An entity's record, and those of the vertices that follow a POLYLINE. */
struct Entity
{
  const Record *record;
  std::vector<const Record *> vertices;
};

/** A smooth piece of a curve, with a parameter from 0 to 1. */
using Arc = std::function<Vec<3>(double)>;

/** What an entity draws, in the coordinates of its block. */
struct Figure
{
  std::vector<Vec<3>> points;

  /** The indices of the corners of faces, and of the two ends of straight lines. */
  std::vector<std::vector<unsigned int>> polygons;

  std::vector<Arc> arcs;
};

/** The object coordinate system of a planar entity, by DXF's arbitrary axis algorithm. */
Placement object_coordinates(const Record &record);

/** @returns nothing if entities of this type cannot be read. */
std::optional<Figure> figure_of(const Entity &entity);

/** The polynomial or rational pieces of a SPLINE. */
std::vector<Arc> spline_arcs(const Record &spline);
} // namespace StringBEM::internal::Dxf
