#pragma once

#include "io/abaqus/card.h"
#include "io/abaqus/element_kind.h"
#include "io/element_mesh.h"

namespace StringBEM::internal::Abaqus
{
/** The assembly or one instance of a part, each of which has its own numbers and names. */
struct Scope
{
  std::string name; ///< Empty for the assembly.
  std::vector<const Card *> cards;

  /** The indices in the mesh by the numbers in the file. Elements without extent have none. */
  std::map<std::int64_t, unsigned int> nodes, elements;

  /** The numbers of the elements under each *ELEMENT that names a set. */
  std::map<const Card *, std::vector<std::int64_t>> element_numbers;
};

/** The nodes and elements of a job. */
struct Model
{
  static constexpr unsigned int without_extent = -1;

  ElementMesh mesh;
  std::vector<ElementKind> kinds; ///< Of each element of the mesh.

  /** The instances by their names in lower case, and the assembly under the empty name. */
  std::map<std::string, Scope> scopes;

  /** The scope of a reference such as "Bolt-1.17", which loses the part before the dot. */
  const Scope &scope_of(std::string_view &reference, const Scope &current) const
  {
    for (std::size_t dot = 1; (dot = reference.find('.', dot)) != std::string_view::npos; ++dot)
      if (const auto found = scopes.find(lower_case(to_utf8(reference.substr(0, dot))));
          found != scopes.end())
      {
        reference.remove_prefix(dot + 1);
        return found->second;
      }
    return current;
  }
};

/** Turns the instances, sets and surfaces into groups of the mesh. */
void add_groups(Model &model);
} // namespace StringBEM::internal::Abaqus
