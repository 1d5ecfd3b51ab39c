#pragma once

#include "fields/solution_data.h"

namespace StringBEM::internal
{
/** The peak, and where its error comes from. */
template <int dim>
struct PeakSearch
{
  PeakStress<dim> peak;

  /**
   * By patch: how far its errors could move the peak, relative as PeakStress::estimated_error. It
   * is 0 where the exact stress is singular, or the cells are rougher than that, since refining
   * there would never end.
   */
  std::vector<double> doubts;
};

template <int dim>
PeakSearch<dim> find_peak_stress(const SolutionData<dim> &solution);
} // namespace StringBEM::internal
