// The instances, sets and surfaces of a job as groups.

#include "io/abaqus/model.h"

#include <algorithm>

namespace StringBEM::internal::Abaqus
{
namespace
{
using Indices = std::set<unsigned int>;
using Fields = std::vector<std::string_view>;

/** Sets may name other sets, and ranges may be long, so a short file could ask for any work. */
constexpr std::size_t max_members = 20'000'000, max_members_per_item = 50;

enum class Of
{
  nodes,
  elements
};

/** All that has one name, since a node set, an element set and a surface may share it. */
struct Named
{
  std::string name;
  bool is_internal = false; ///< Abaqus/CAE defines such sets for its own use.
  std::map<Of, Indices> sets;

  bool is_surface = false;
  Indices surface_nodes, surface_elements;
  std::set<std::pair<unsigned int, unsigned int>> surface_sides;

  /** The number in the name, by which GridIn knows a surface, or an element set such as EB3. */
  int number_in_name = 0;
};

int digits_of(std::string name)
{
  constexpr std::size_t most_digits = 9;
  name.erase(
      std::remove_if(name.begin(), name.end(), [](const char c) { return c < '0' || c > '9'; }),
      name.end());
  return name.size() > most_digits ? 0 : int(to_integer(name).value_or(0));
}

class SetReader
{
public:
  explicit SetReader(Model &model) : model(model), mesh(model.mesh)
  {
    allowance = max_members + max_members_per_item * (mesh.points.size() + mesh.elements.size());
    for (const FileElement &element : mesh.elements)
      body_dimension = std::max(body_dimension, element.type.dimension());
    if (body_dimension < 2 || (body_dimension == 2 && !has_constant_z(mesh.elements, mesh)))
      body_dimension = 0;
  }

  void read()
  {
    // The assembly comes last, since it refers to the sets of the instances.
    for (auto scope = model.scopes.rbegin(); scope != model.scopes.rend(); ++scope)
      read(scope->second);

    std::map<int, std::vector<const Named *>> by_number;
    for (const Named &named : all)
      if (!named.is_internal && named.number_in_name > 0)
        by_number[named.number_in_name].push_back(&named);
    int last = by_number.empty() ? 0 : by_number.rbegin()->first;
    for (const Named &named : all)
      if (!named.is_internal)
      {
        const bool owns_number =
            named.number_in_name > 0 && by_number[named.number_in_name].size() == 1;
        const int number = owns_number ? named.number_in_name : ++last;
        mesh.name_group(number, named.name);
        add_group(named, number);
        if (named.number_in_name > 0 && !owns_number)
          add_group(named, named.number_in_name);
      }
    for (const auto &[side, groups] : marked_sides)
    {
      FileElement marked = sides(mesh.elements[side.first])[side.second];
      marked.groups = groups;
      mesh.elements.push_back(std::move(marked));
    }
    mesh.bodies_name_their_boundary = true;
  }

private:
  Named &entry(const Scope &scope, const std::string &name)
  {
    const auto [found, is_new] = index.emplace(std::pair(&scope, lower_case(name)), nullptr);
    if (is_new)
    {
      found->second = &all.emplace_back();
      found->second->name = scope.name + (scope.name.empty() || name.empty() ? "" : ".") + name;
    }
    return *found->second;
  }

  void read(const Scope &scope)
  {
    if (!scope.name.empty())
      for (const auto &element : scope.elements)
        entry(scope, "").sets[Of::elements].insert(element.second);
    for (const Card *card : scope.cards)
      if (card->keyword == "node" && card->has("nset"))
      {
        Indices &members = entry(scope, (*card)["nset"]).sets[Of::nodes];
        for (const Line &line : card->data)
          if (const Fields fields = line.fields(); !fields.empty())
            add(Of::nodes, fields[0], line, scope, members);
      }
      else if (card->keyword == "element" && scope.element_numbers.count(card) > 0)
      {
        Named &named = entry(scope, (*card)["elset"]);
        for (const std::int64_t number : scope.element_numbers.at(card))
          named.sets[Of::elements].insert(scope.elements.at(number));
        if (lower_case((*card)["elset"]).rfind("eb", 0) == 0 && body_dimension == 0)
          named.number_in_name = digits_of((*card)["elset"]);
      }
    for (const Card *card : scope.cards)
      if (card->keyword == "nset" || card->keyword == "elset")
        read_set(*card, scope);
    for (const Card *card : scope.cards)
      if (card->keyword == "surface")
        read_surface(*card, scope);
  }

  void spend(const std::size_t members, const Line &line)
  {
    if (members > allowance)
      line.fail("the sets have more members than the limit of 20 million.");
    allowance -= members;
  }

  /** Adds what a number or the name of a set stands for. Like Abaqus, it allows unused numbers. */
  void add(const Of of, std::string_view reference, const Line &line, const Scope &current,
           Indices &members)
  {
    const bool is_own_name = index.count({&current, lower_case(to_utf8(reference))}) > 0;
    const Scope &scope = is_own_name ? current : model.scope_of(reference, current);
    if (reference.empty())
      return;
    if (const std::optional<std::int64_t> number = to_integer(reference))
    {
      const auto &indices = of == Of::nodes ? scope.nodes : scope.elements;
      if (const auto found = indices.find(*number); found != indices.end())
        members.insert(found->second);
      return;
    }
    const auto found = index.find({&scope, lower_case(to_utf8(reference))});
    if (found == index.end() || found->second->sets.count(of) == 0)
      line.fail("the set " + quote(reference) + " is not defined above.");
    const Indices &others = found->second->sets[of];
    spend(others.size(), line);
    if (&others != &members)
      members.insert(others.begin(), others.end());
  }

  void add_range(const Of of, const Line &line, const Scope &scope, Indices &members)
  {
    const Fields fields = line.fields();
    if (fields.size() < 2)
      line.fail("a range needs its first and its last number.");
    const std::int64_t first = line.label(fields[0]), last = line.label(fields[1]);
    const std::int64_t step =
        std::max<std::int64_t>(fields.size() > 2 ? line.label(fields[2]) : 1, 1);
    const auto &indices = of == Of::nodes ? scope.nodes : scope.elements;
    for (auto item = indices.lower_bound(first); item != indices.end() && item->first <= last;)
    {
      spend(1, line);
      const std::int64_t missing = (step - (item->first - first) % step) % step;
      if (missing == 0)
        members.insert((item++)->second);
      else
        item = missing > last - item->first ? indices.end()
                                            : indices.lower_bound(item->first + missing);
    }
  }

  void read_set(const Card &card, const Scope &scope)
  {
    const Of of = card.keyword == "nset" ? Of::nodes : Of::elements;
    const auto instance = model.scopes.find(lower_case(card["instance"]));
    if (instance == model.scopes.end())
      card.line.fail("the instance " + quote(card["instance"]) + " is not defined.");
    const Scope &source = card.has("instance") ? instance->second : scope;
    Named &named = entry(scope, card[card.keyword]);
    named.is_internal = card.has("internal") || named.name.empty();
    Indices &members = named.sets[of];
    if (of == Of::nodes && card.has("elset"))
    {
      Indices elements;
      add(Of::elements, card["elset"], card.line, source, elements);
      elements.erase(Model::without_extent);
      for (const unsigned int k : elements)
        members.insert(mesh.elements[k].nodes.begin(), mesh.elements[k].nodes.end());
    }
    for (const Line &line : card.data)
      if (card.has("generate"))
        add_range(of, line, source, members);
      else
        for (const std::string_view field : line.fields())
          add(of, field, line, source, members);
  }

  void read_surface(const Card &card, const Scope &scope)
  {
    const std::string type = lower_case(card["type"]);
    if (card.has("combine") || card.has("crop") ||
        !(type.empty() || type == "element" || type == "node"))
      return mesh.notes.push_back("the surface " + quote(card["name"]) +
                                  " lists no faces or nodes, and so is no group.");
    Named &named = entry(scope, card["name"]);
    named.is_surface = true;
    named.is_internal = named.name.empty();
    named.number_in_name = digits_of(card["name"]);
    for (const Line &line : card.data)
    {
      Fields fields = line.fields();
      fields.resize(2);
      if (type == "node")
      {
        add(Of::nodes, fields[0], line, scope, named.surface_nodes);
        continue;
      }
      Indices elements;
      add(Of::elements, fields[0], line, scope, elements);
      elements.erase(Model::without_extent);
      const std::string label = lower_case(fields[1]);
      for (const unsigned int k : elements)
        if (const std::optional<unsigned int> side = model.kinds[k].side(label))
          named.surface_sides.emplace(k, *side);
        else if (label.empty() || mesh.elements[k].type.dimension() < 3)
          named.surface_elements.insert(k);
        else
          line.fail(quote(fields[1]) + " is no face of these elements.");
    }
  }

  void add_elements(const Indices &elements, const int number)
  {
    for (const unsigned int k : elements)
      if (k != Model::without_extent)
        mesh.elements[k].groups.push_back(number);
  }

  /**
   * Under one name, a surface comes first. For a face, Abaqus/CAE writes its nodes and the solid
   * elements behind it, whose other faces are not meant, so nodes come before those elements.
   */
  void add_group(const Named &named, const int number)
  {
    const auto nodes = named.sets.find(Of::nodes), elements = named.sets.find(Of::elements);
    const auto is_cell = [&](const unsigned int k)
    {
      return k != Model::without_extent && mesh.elements[k].type.dimension() != body_dimension;
    };
    if (named.is_surface)
    {
      mesh.node_groups[number].insert(named.surface_nodes.begin(), named.surface_nodes.end());
      add_elements(named.surface_elements, number);
      for (const auto &side : named.surface_sides)
        marked_sides[side].push_back(number);
    }
    else if (elements != named.sets.end() &&
             (nodes == named.sets.end() ||
              std::any_of(elements->second.begin(), elements->second.end(), is_cell)))
      add_elements(elements->second, number);
    else if (nodes != named.sets.end())
      mesh.node_groups[number] = nodes->second;
  }

  const Model &model;
  ElementMesh &mesh;

  /** The dimension of the elements whose boundary is the mesh, or 0 if they are the mesh. */
  unsigned int body_dimension = 0;

  std::size_t allowance = 0;
  std::deque<Named> all;
  std::map<std::pair<const Scope *, std::string>, Named *> index;
  std::map<std::pair<unsigned int, unsigned int>, std::vector<int>> marked_sides;
};
} // namespace

void add_groups(Model &model)
{
  SetReader(model).read();
}
} // namespace StringBEM::internal::Abaqus
