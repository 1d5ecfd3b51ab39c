// The nodes and elements of a job for Abaqus or CalculiX. GridIn reads only linear quadrilaterals
// and hexahedra, and neither it nor meshio places instances.

#include "io/abaqus/model.h"

#include "io/formats.h"
#include "io/node_order.h"
#include "io/number_type.h"
#include "io/placement.h"

namespace StringBEM::internal
{
namespace
{
using namespace Abaqus;
using Fields = std::vector<std::string_view>;

Vec<3> point_at(const Line &line, const Fields &fields, const std::size_t first)
{
  return {{line.real(fields, first), line.real(fields, first + 1), line.real(fields, first + 2)}};
}

Vec<3> direction(const Vec<3> &vector, const Line &line)
{
  if (!(norm(vector) > 0))
    line.fail("these points give no direction.");
  return unit(vector);
}

/** The origin, and perhaps a point on the x axis, and then perhaps one in the plane of x and y. */
Placement local_system(const Card &card)
{
  if (card.data.empty())
    return {};
  const Line &line = card.data[0];
  const Fields fields = line.fields();
  const Vec<3> origin = point_at(line, fields, 0);
  if (fields.size() <= 3)
    return Placement::translation(origin);
  Vec<3> x = point_at(line, fields, 3) - origin, z = {{0, 0, 1}};
  if (card.data.size() > 1)
    z = direction(cross(x, point_at(card.data[1], card.data[1].fields(), 0) - origin), line);
  x = direction(x - dot(x, z) * z, line);
  return {origin, {x, cross(z, x), z}};
}

/** A translation, and then a turn about the line through two points. */
Placement instance_placement(const Card &card)
{
  Placement placement;
  for (const Line &line : card.data)
    if (const Fields fields = line.fields(); fields.size() <= 3)
      placement = Placement::translation(point_at(line, fields, 0)) * placement;
    else if (const double degrees = line.real(fields, 6); degrees != 0)
    {
      const Vec<3> a = point_at(line, fields, 0),
                   axis = direction(point_at(line, fields, 3) - a, line);
      placement = Placement::translation(a) * Placement::rotation(axis, degrees) *
                  Placement::translation(-1. * a) * placement;
    }
  return placement;
}

/** From the cylindrical (c) or spherical (s) coordinates of *NODE, whose angles are in degrees. */
Vec<3> cartesian(const Vec<3> &p, const std::string &system)
{
  if (system != "c" && system != "s")
    return p;
  const Vec<3> in_plane = system == "c" ? Vec<3>{{p[0], 0, p[2]}}
                                        : Placement::rotation({{0, -1, 0}}, p[2])({{p[0], 0, 0}});
  return Placement::rotation({{0, 0, 1}}, p[1])(in_plane);
}

void refuse_generated_geometry(const Card &card)
{
  const std::string type = lower_case(card["type"]);
  static const std::set<std::string> generators = {
      "ngen",   "nfill",  "ncopy",        "nmap",         "elgen",
      "elcopy", "import", "imperfection", "rigidsurface", "symmetricmodelgeneration"};
  if (generators.count(card.keyword) > 0 ||
      (card.keyword == "surface" &&
       (type == "segments" || type == "cylinder" || type == "revolution")) ||
      (card.keyword == "instance" && !card.has("part")))
    card.line.fail(quote(card.line.text) + " makes geometry that cannot be read. List all nodes "
                                           "and elements under *NODE and *ELEMENT.");
}

class ModelReader
{
public:
  explicit ModelReader(const Deck &deck)
  {
    sort_cards(deck);
    model.mesh.included_files.assign(deck.included_files.begin(), deck.included_files.end());
  }

  ElementMesh read()
  {
    for (auto &[key, scope] : model.scopes)
      read_nodes(scope, placements[key]);
    for (auto &entry : model.scopes)
      for (const Card *card : entry.second.cards)
        if (card->keyword == "element")
          read_elements(*card, entry.second);
    if (!from_meshio && !model.kinds.empty() && has_constant_z(model.mesh.elements, model.mesh) &&
        std::any_of(model.kinds.begin(), model.kinds.end(),
                    [](const ElementKind &kind) { return kind.is_axisymmetric; }))
      model.mesh.warnings.emplace_back(
          "the elements are axisymmetric, but the problem is solved as a plane one.");
    add_groups(model);
    return std::move(model.mesh);
  }

private:
  struct Part
  {
    const Card *header = nullptr;
    std::vector<const Card *> cards;
    std::size_t n_lines = 0;
    bool is_used = false;
  };

  void sort_cards(const Deck &deck)
  {
    std::vector<const Card *> *const assembly = &model.scopes[""].cards, *target = assembly;
    Part *part = nullptr;
    for (const Card &card : deck.cards)
    {
      refuse_generated_geometry(card);
      if (card.keyword == "part")
      {
        part = &parts[lower_case(card["name"])];
        if (part->header)
          card.line.fail("there are two parts named " + quote(card["name"]) + ".");
        part->header = &card;
        target = &part->cards;
      }
      else if (card.keyword == "instance")
      {
        const auto found = parts.find(lower_case(card["part"]));
        if (found == parts.end())
          card.line.fail("the part " + quote(card["part"]) + " is not defined above.");
        target = &instantiate(found->second, card).cards;
        placements[lower_case(card["name"])] = instance_placement(card);
      }
      else if (card.keyword == "endpart" || card.keyword == "endinstance")
        target = assembly;
      else
        target->push_back(&card);
      if (part && target == &part->cards)
        part->n_lines += card.data.size() + 1;
      // meshio calls every quadrilateral CAX4P.
      for (std::size_t k = 0; card.keyword == "heading" && k < card.data.size(); ++k)
        from_meshio |= card.data[k].text.find("meshio") != std::string_view::npos;
    }
    if (target != assembly)
      throw InputError("a part or an instance has no end. The file is cut short or damaged.");

    const bool has_instances = model.scopes.size() > 1;
    for (auto &entry : parts)
      if (!has_instances)
        instantiate(entry.second, *entry.second.header);
      else if (!entry.second.is_used)
        model.mesh.warnings.push_back("the part " + quote((*entry.second.header)["name"]) +
                                      " has no instance, and so is not in the model.");
  }

  Scope &instantiate(Part &part, const Card &card)
  {
    const auto [scope, is_new] = model.scopes.emplace(lower_case(card["name"]), Scope());
    if (!is_new)
      card.line.fail("this needs a name that no other has.");
    if (n_copied_lines += part.is_used ? part.n_lines : 0; n_copied_lines > max_copied_cells)
      card.line.fail("the instances copy more than the limit of 2 million lines.");
    part.is_used = true;
    scope->second = {card["name"], part.cards, {}, {}, {}};
    return scope->second;
  }

  void read_nodes(Scope &scope, const Placement &placement)
  {
    Placement system;
    for (const Card *card : scope.cards)
      if (card->keyword == "system")
        system = local_system(*card);
      else if (card->keyword == "node")
      {
        const std::string coordinates = lower_case((*card)["system"]);
        for (const Line &line : card->data)
          if (const Fields fields = line.fields(); !fields.empty())
          {
            const Vec<3> point =
                placement(system(cartesian(point_at(line, fields, 1), coordinates)));
            const auto [node, is_new] =
                scope.nodes.emplace(line.label(fields[0]), model.mesh.points.size());
            if (is_new)
              model.mesh.points.push_back(checked_point(point));
            else if (model.mesh.points[node->second] != point)
              line.fail("node " + std::string(fields[0]) + " is defined twice.");
          }
      }
  }

  void read_elements(const Card &card, Scope &scope)
  {
    const std::optional<ElementKind> kind = ElementKind::named(card["type"]);
    if (!kind)
      card.line.fail("elements of the type " + quote(card["type"]) + " cannot be read.");
    for (auto line = card.data.begin(); line != card.data.end(); ++line)
    {
      Fields fields = line->fields();
      while (fields.size() <= kind->n_nodes && line + 1 != card.data.end())
        for (const std::string_view field : (++line)->fields())
          fields.push_back(field);
      if (fields.empty())
        continue;
      const bool has_extent = kind->shape != Shape::point;
      const unsigned int index = has_extent ? model.mesh.elements.size() : Model::without_extent;
      if (!scope.elements.emplace(line->label(fields[0]), index).second)
        line->fail("element " + std::string(fields[0]) + " is defined twice.");
      if (has_extent)
        add_element(*kind, *line, fields, scope);
      else
        ++model.mesh.skipped[card["type"]];
      if (card.has("elset"))
        scope.element_numbers[&card].push_back(line->label(fields[0]));
    }
  }

  void add_element(const ElementKind &kind, const Line &line, Fields fields, const Scope &scope)
  {
    // A beam may have one more node, which gives its orientation.
    if (kind.shape == Shape::line && fields.size() == kind.n_nodes + 2)
      fields.pop_back();
    if (fields.size() != kind.n_nodes + 1)
      line.fail("an element of this type has " + std::to_string(kind.n_nodes) + " nodes, not " +
                std::to_string(fields.size() - 1) + ".");
    std::vector<unsigned int> nodes;
    for (std::size_t k = 1; k < fields.size(); ++k)
    {
      const Scope &owner = model.scope_of(fields[k], scope);
      const auto found = owner.nodes.find(line.label(fields[k]));
      if (found == owner.nodes.end())
        line.fail("an element uses node " + std::string(fields[k]) + ", which is not defined.");
      nodes.push_back(found->second);
    }
    // The middle node of a line is its second, but meshio writes it last.
    const auto distance = [&](const int k)
    {
      return norm(Vec<3>{model.mesh.points[nodes[k]]} - Vec<3>{model.mesh.points[nodes[0]]});
    };
    if (kind.shape == Shape::line && nodes.size() == 3 && distance(1) < distance(2))
      std::swap(nodes[1], nodes[2]);
    const std::optional<FileElement> element = from_vtk_order(kind.shape, nodes, model.mesh.points);
    if (!element)
      line.fail("elements of this type cannot be read.");
    model.mesh.elements.push_back(*element);
    model.kinds.push_back(kind);
  }

  Model model;
  std::map<std::string, Part> parts;
  std::map<std::string, Placement> placements;
  std::size_t n_copied_lines = 0;
  bool from_meshio = false;
};
} // namespace

bool is_abaqus(const std::string &bytes)
{
  // CalculiX passes over text before the first keyword, and UCD has # for its comments.
  const std::string text = decode(bytes);
  return trim(text).substr(0, 1) == "*" || text.find("\n*") != std::string::npos;
}

ElementMesh parse_abaqus(const std::string &bytes, const std::filesystem::path &path)
{
  const Deck deck(bytes, path);
  return ModelReader(deck).read();
}
} // namespace StringBEM::internal
