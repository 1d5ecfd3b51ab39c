#pragma once

#include "geometry/discretization.h"
#include "kernels/point_source.h"
#include "operators/cauchy_data.h"

namespace StringBEM::internal
{
/**
 * The fields at `nodes`, on the patches that `owner` gives this rank, from Cauchy data at the nodes
 * of `surface`. The stress along the wall follows from the displacement's derivatives along it, by
 * the moduli of plane stress, which are finite at nu = 1/2.
 */
template <int dim>
std::vector<PointField<dim>>
wall_fields(const Discretization<dim> &surface, const std::vector<Elasticity> &materials,
            const CauchyData &data, const Discretization<dim> &owner, const NodeSet<dim> &nodes);
} // namespace StringBEM::internal
