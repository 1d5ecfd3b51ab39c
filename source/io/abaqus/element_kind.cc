#include "io/abaqus/element_kind.h"

#include "io/text.h"

#include <map>

namespace StringBEM::internal::Abaqus
{
namespace
{
std::optional<ElementKind> with_nodes(const std::map<unsigned int, Shape> &shapes,
                                      const unsigned int n_nodes)
{
  const auto found = shapes.find(n_nodes);
  return found == shapes.end() ? std::nullopt : std::optional(ElementKind{found->second, n_nodes});
}
} // namespace

std::optional<ElementKind> ElementKind::named(const std::string &type)
{
  static const std::map<unsigned int, Shape> solids = {
      {4, Shape::tetrahedron}, {10, Shape::tetrahedron}, {5, Shape::pyramid},
      {13, Shape::pyramid},    {6, Shape::prism},        {15, Shape::prism},
      {8, Shape::hexahedron},  {20, Shape::hexahedron},  {27, Shape::hexahedron}};
  static const std::map<unsigned int, Shape> faces = {{3, Shape::triangle},
                                                      {6, Shape::triangle},
                                                      {4, Shape::quadrilateral},
                                                      {8, Shape::quadrilateral},
                                                      {9, Shape::quadrilateral}};
  static const std::map<unsigned int, Shape> lines = {{2, Shape::line}, {3, Shape::line}};

  // A name is a family, then mostly the number of nodes, then letters for the formulation.
  const std::string name = lower_case(type);
  unsigned int digit = 0, number = 0;
  const auto is_in = [&](const std::string_view families)
  {
    for (const std::string_view family : split_words(families))
      if (name.rfind(family, 0) == 0 &&
          name.find_first_of("123456789", family.size()) == family.size())
      {
        const std::string rest = name.substr(family.size(), 2);
        digit = rest[0] - '0';
        number = to_integer(rest).value_or(digit);
        return true;
      }
    return false;
  };
  for (const std::string_view family :
       split_words("mass rotaryi heatcap spring dashpot conn dcoup gap dgap joint"))
    if (name.rfind(family, 0) == 0)
      return ElementKind();
  // The 8 nodes of a shell's family are those of a quadrilateral, so the family comes first.
  if (is_in("c3d dc3d dcc3d ac3d q3d emc3d ec3d fc3d coh3d gk3d sc css"))
    return with_nodes(solids, number);
  if (name == "f3d6" || name == "f3d8")
    return with_nodes(solids, name.back() - '0');
  if (is_in("t2d t3d r2d rb2d rb3d dc1d"))
    return with_nodes(lines, digit);
  if (is_in("b2 b3 pipe2 pipe3"))
    return with_nodes(lines, digit == 2 ? 3 : 2);

  const bool is_shell = is_in("s stri ds m3d r3d sfm3d");
  const bool is_axisymmetric = !is_shell && is_in("cax cgax dcax acax");
  if (!is_shell && !is_axisymmetric && !is_in("cps cpe cpeg dc2d dcc2d ac2d emc2d coh2d"))
    return {};
  std::optional<ElementKind> kind = with_nodes(faces, digit);
  if (kind)
  {
    kind->is_shell = is_shell;
    kind->is_axisymmetric = is_axisymmetric;
  }
  return kind;
}

std::optional<unsigned int> ElementKind::side(const std::string &label) const
{
  static const std::map<Shape, std::vector<unsigned int>> sides = {
      {Shape::triangle, {0, 1, 2}},       {Shape::quadrilateral, {0, 1, 2, 3}},
      {Shape::tetrahedron, {0, 1, 3, 2}}, {Shape::pyramid, {4, 0, 2, 3, 1}},
      {Shape::prism, {0, 1, 2, 4, 3}},    {Shape::hexahedron, {0, 5, 1, 3, 4, 2}}};
  const auto found = sides.find(shape);
  if (found == sides.end() || label.size() != 2 || (label[0] != 's' && label[0] != 'e'))
    return {};
  // In CalculiX, S1 and S2 are the two faces of a shell, and its edges follow.
  const int k = label[1] - (is_shell && label[0] == 's' ? '3' : '1');
  return k >= 0 && k < int(found->second.size()) ? std::optional(found->second[k]) : std::nullopt;
}
} // namespace StringBEM::internal::Abaqus
