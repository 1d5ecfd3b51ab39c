#pragma once

#include "mesh/cell_complex.h"

namespace StringBEM::internal
{
/** The connected spaces that the cells divide all space into. Chamber 0 lies outside them all,
 * and above any ground. The soil under that is chamber 1. */
template <int dim>
class Chambers
{
public:
  /** The faces of cells that form one closed surface of a chamber. */
  struct Shell
  {
    unsigned int chamber = 0;
    Box<dim> box;

    /** The volume is negative if the chamber lies outside, and infinite for the soil. */
    double area = 0, volume = 0;

    /** One of its cells. */
    unsigned int cell = 0;
  };

  /** The cells must have been oriented, and must not cross. */
  explicit Chambers(const CellComplex<dim> &complex);

  std::size_t size() const { return n_chambers; }

  /** The chamber that an unbounded solid would fill. */
  unsigned int unbounded_material() const { return has_ground ? 1 : 0; }

  /** The chamber that a face_of() a cell looks into. */
  unsigned int at(const unsigned int face) const { return shells[shell_of_face[face]].chamber; }

  const std::vector<unsigned int> shell_of_face;
  std::vector<Shell> shells;

private:
  /** Gives each shell that is a hole the smallest chamber around it. */
  void place_holes(const CellComplex<dim> &complex);

  std::size_t n_chambers = 1;
  bool has_ground;
};
} // namespace StringBEM::internal
