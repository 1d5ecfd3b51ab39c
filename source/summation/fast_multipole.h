#pragma once

#include "summation/summation.h"

namespace StringBEM::internal
{
/** Plans a fast multipole sum, whatever `settings.method` says. Collective. */
template <int dim, template <int> typename From, template <int> typename To>
std::unique_ptr<Summation> make_fast_multipole(const std::vector<From<dim>> &sources,
                                               const std::vector<To<dim>> &targets,
                                               const SummationSettings &settings);
} // namespace StringBEM::internal
