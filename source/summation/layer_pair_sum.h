#pragma once

#include "summation/pair_sum.h"

namespace StringBEM::internal
{
/**
 * The transpose of add_pair_sums() for displacement and traction: adds the work that the layers do
 * against the field of each string.
 */
template <int dim>
void add_layer_sums(const KernelParameters &kernel, const std::vector<LayerBlock<dim>> &layers,
                    const StringBlock<dim> &strings);

/** The same partly in single precision, as add_mixed_pair_sums(), for strings within `ball`. */
void add_mixed_layer_sums(const KernelParameters &kernel, const std::vector<LayerBlock<3>> &layers,
                          const StringBlock<3> &strings, const RoundedFrame &ball);

/** Adds the displacement and stress of the layers, by the kernels of Somigliana's identity. */
template <int dim>
void add_layer_sums(const KernelParameters &kernel, const std::vector<LayerBlock<dim>> &layers,
                    const TargetBlock<dim> &targets);

/**
 * Sets the matrix of add_layer_sums() for the loaded kernel, by columns: that of the single layer
 * for Quantity::displacement, and of the double layer for Quantity::traction. Column dim j + d is
 * strength d of point j, and row dim i + d value d of string i.
 */
template <int dim>
void set_layer_matrix(double poisson_ratio, Quantity layer,
                      const std::vector<LayerPoint<dim>> &points,
                      const std::vector<Source<dim>> &strings, double *matrix);

/** The loops behind these functions, for one instruction set. */
template <int dim>
struct LayerFunctions
{
  using Blocks = std::vector<LayerBlock<dim>>;
  using Matrix = void(double, const std::vector<LayerPoint<dim>> &,
                      const std::vector<Source<dim>> &, double *);

  void (*at_strings)(const KernelParameters &, const Blocks &, const StringBlock<dim> &);
  void (*at_points)(double, const Blocks &, const TargetBlock<dim> &);
  Matrix *single_matrix, *double_matrix;
};
} // namespace StringBEM::internal
