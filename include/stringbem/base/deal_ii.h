#pragma once

// Declarations of the deal.II classes that StringBEM's headers only name.

#include <deal.II/base/config.h>

#if DEAL_II_VERSION_GTE(9, 5, 0)
// These releases may constrain their templates, which a plain declaration would contradict.
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>
#else
namespace dealii
{
template <int, int>
class Triangulation;
template <int, int>
class DoFHandler;
} // namespace dealii
#endif

namespace dealii
{
template <int, int>
class Mapping;
template <int, typename>
class Function;
template <typename>
class Vector;
template <typename>
class FullMatrix;
template <typename>
class SparseMatrix;
template <typename>
class BlockSparseMatrix;
template <typename>
class AffineConstraints;
} // namespace dealii

#if DEAL_II_VERSION_GTE(9, 8, 0)
// Here the name may be an alias of Tpetra's matrix.
#include <deal.II/lac/trilinos_tpetra_to_trilinos_wrappers.h>
#else
namespace dealii::TrilinosWrappers
{
class SparseMatrix;
}
#endif
