#pragma once

#include "io/element.h"

#include <string>

namespace StringBEM::internal::Abaqus
{
/** What the name of a type of element says of its geometry. */
struct ElementKind
{
  /** Shape::point stands for masses, springs, connectors and the like, which have no extent. */
  Shape shape = Shape::point;
  unsigned int n_nodes = 0;
  bool is_shell = false;
  bool is_axisymmetric = false;

  /** The kind of a type such as C3D20R, if it is known. */
  static std::optional<ElementKind> named(const std::string &type);

  /** The index in sides() of the side that a label such as S3 or E2 names, if it names one. */
  std::optional<unsigned int> side(const std::string &label) const;
};
} // namespace StringBEM::internal::Abaqus
