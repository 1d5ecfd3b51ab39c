// AutoCAD's DXF: the entities of model space, with their blocks and layers. Assimp and dxflib each
// pass over kinds of geometry without a word, so neither is used.

#include "base/format.h"
#include "io/curves.h"
#include "io/dxf/entity.h"
#include "io/formats.h"
#include "io/number_type.h"
#include "io/polygon.h"

namespace StringBEM::internal
{
namespace
{
using namespace Dxf;

constexpr unsigned int max_nesting = 32;

/** A face has some twenty tags, so this bounds the work on blocks much as their cells are bounded.
 */
constexpr double max_copied_tags = 25. * max_copied_cells;

bool is_one_of(const std::string &type, const std::string_view list)
{
  return list.find(" " + type + " ") != std::string_view::npos;
}

bool is_annotation(const Record &record)
{
  return is_one_of(
      record.type,
      " TEXT MTEXT RTEXT ARCALIGNEDTEXT ATTDEF ATTRIB DIMENSION ARC_DIMENSION "
      "LARGE_RADIAL_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE HATCH SOLID "
      "TRACE SHAPE POINT RAY XLINE VIEWPORT IMAGE WIPEOUT OLEFRAME OLE2FRAME PDFUNDERLAY "
      "DWFUNDERLAY DGNUNDERLAY LIGHT SUN SECTIONOBJECT POSITIONMARKER GEOPOSITIONMARKER ");
}

[[noreturn]] void refuse_type(const Record &record)
{
  if (is_one_of(record.type, " 3DSOLID BODY REGION SURFACE PLANESURFACE EXTRUDEDSURFACE "
                             "LOFTEDSURFACE REVOLVEDSURFACE SWEPTSURFACE NURBSURFACE "))
    throw InputError(
        "its shape is in the closed format of ACIS. Export the model as STEP, IGES or STL.");
  throw InputError(
      "this kind of entity cannot be read. Delete it, or draw it with lines or faces.");
}

struct Block
{
  const Record *header = nullptr;
  std::vector<Entity> entities;

  /** The number of its tags with those of all blocks in it, once they are counted. */
  std::optional<double> size;
};

/** What an entity takes from the INSERTs around it. */
struct Context
{
  Placement placement;
  std::string layer = "0";
  unsigned int depth = 0;
};

class Drawing
{
public:
  explicit Drawing(const std::string_view bytes)
      : records(read_records(bytes)), unit_of_place(is_binary(bytes) ? "byte " : "line ")
  {
    sort_records();
    for (const Record &record : records)
      n_tags += record.tags.size() + 1;
  }

  ElementMesh read()
  {
    if (size_of(model_space, 0) > double(n_tags) + max_copied_tags)
      refuse_copies();
    draw(model_space, {});
    number_of.store_names(mesh);
    mesh.bodies_name_their_boundary = true;
    weld(mesh);
    const bool has_faces =
        std::any_of(mesh.elements.begin(), mesh.elements.end(),
                    [](const FileElement &element) { return element.type.dimension() == 2; });
    if (has_faces && wall)
      throw InputError(
          place(*wall) +
          ": its thickness makes it a wall, which cannot be read. Draw it with faces.");
    join_ends(mesh);
    drop_centre_lines();
    if (!has_faces)
      find_loose_ends();
    for (const std::string &layer : hidden_layers_used)
      mesh.warnings.push_back("the layer " + quote(layer) +
                              " is frozen or off, but is part of the model.");
    if (mesh.elements.empty())
      throw InputError("the drawing has no curves or faces in model space.");
    return std::move(mesh);
  }

private:
  std::string place(const Record &record) const
  {
    return unit_of_place + std::to_string(record.start) + ", " + quote(record.type) +
           " on the layer " + quote(record.name(8));
  }

  [[noreturn]] static void refuse_copies()
  {
    throw InputError(
        "its blocks are inserted so often that they exceed the limit of 2 million cells.");
  }

  void sort_records()
  {
    std::string section;
    Block *block = nullptr;
    for (const Record &record : records)
      if (record.type == "SECTION" || record.type == "ENDSEC" || record.type == "EOF")
      {
        section = record.type == "SECTION" ? lower_case(record.name(2)) : "";
        block = section == "entities" ? &model_space : nullptr;
      }
      else if (section == "tables" && record.type == "LAYER")
        layers[lower_case(record.name(2))] = &record;
      else if (section == "blocks" && record.type == "BLOCK")
      {
        const std::string name = lower_case(record.name(2));
        block = name == "*model_space" || name == "$model_space" ? &model_space : &blocks[name];
        block->header = &record;
      }
      else if (section == "blocks" && record.type == "ENDBLK")
        block = nullptr;
      else if (block && record.type == "VERTEX" && !block->entities.empty() &&
               block->entities.back().record->type == "POLYLINE")
        block->entities.back().vertices.push_back(&record);
      else if (block && record.type != "SEQEND")
        block->entities.push_back({&record, {}});
      else if (!block && record.find(8) && (section.empty() || section == "blocks") &&
               record.type != "SEQEND")
        throw InputError(place(record) + ": it stands outside the entities and the blocks.");
    if (!section.empty())
      throw InputError("the file is cut short. Save or copy it again.");
  }

  Block &block_of(const Record &insert)
  {
    constexpr int external = 4, overlay = 8;
    const auto found = blocks.find(lower_case(insert.name(2)));
    if (found == blocks.end())
      throw InputError("the block " + quote(insert.name(2)) + " is not defined.");
    if (found->second.header->integer(70) & (external | overlay))
      throw InputError("the block " + quote(insert.name(2)) +
                       " is another drawing, which is not read. Bind it.");
    return found->second;
  }

  static bool is_on_paper(const Record &record) { return record.integer(67) == 1; }
  static int count(const Record &insert, const int code)
  {
    return std::max(insert.integer(code, 1), 1);
  }

  /** Counted before anything is drawn, since a few lines can nest blocks without end. */
  double size_of(Block &block, const unsigned int depth)
  {
    if (block.size)
      return *block.size;
    double sum = 1;
    for (const Entity &entity : block.entities)
    {
      const Record &record = *entity.record;
      sum += double(record.tags.size() + 1);
      for (const Record *vertex : entity.vertices)
        sum += double(vertex->tags.size());
      if (record.type != "INSERT" || is_on_paper(record))
        continue;
      check_depth(record, depth);
      Block *const inner = at_place(place(record), [&] { return &block_of(record); });
      sum += size_of(*inner, depth + 1) * count(record, 70) * count(record, 71);
    }
    block.size = sum;
    return sum;
  }

  void check_depth(const Record &insert, const unsigned int depth) const
  {
    if (depth == max_nesting)
      throw InputError(place(insert) + ": the block " + quote(insert.name(2)) +
                       " contains itself, or is nested more than 32 deep.");
  }

  void draw(const Block &block, const Context &outer)
  {
    for (const Entity &entity : block.entities)
    {
      const Record &record = *entity.record;
      Context context = outer;
      if (const std::string layer = record.name(8); !layer.empty() && layer != "0")
        context.layer = layer;
      if (outer.depth == 0 && is_on_paper(record))
        ++mesh.skipped["in paper space"];
      else if (is_annotation(record))
        ++mesh.skipped[record.type];
      else if (record.type == "INSERT")
        insert(record, context);
      else
        at_place(place(record), [&] { draw(entity, context); });
    }
  }

  void insert(const Record &record, Context context)
  {
    check_depth(record, context.depth++);
    const Block &block = block_of(record);
    Placement outer, scaling;
    Vec<3> spacing{};
    at_place(place(record),
             [&]
             {
               outer = context.placement * object_coordinates(record) *
                       Placement::translation(record.point(10)) *
                       Placement::rotation({{0, 0, 1}}, record.number(50));
               for (int d = 0; d < 3; ++d)
                 scaling.axes[d][d] = record.number(41 + d, 1);
               scaling = scaling * Placement::translation(-1. * block.header->point(10));
               spacing = {{record.number(44), record.number(45), 0}};
             });
    for (int row = 0; row < (spacing[1] == 0 ? 1 : count(record, 71)); ++row)
      for (int column = 0; column < (spacing[0] == 0 ? 1 : count(record, 70)); ++column)
      {
        context.placement =
            outer * Placement::translation({{column * spacing[0], row * spacing[1], 0}}) * scaling;
        draw(block, context);
      }
  }

  void draw(const Entity &entity, const Context &context)
  {
    const Record &record = *entity.record;
    const std::optional<Figure> figure = figure_of(entity);
    if (!figure)
      refuse_type(record);
    const std::vector<int> groups = {number_of(context.layer)};
    const unsigned int first_point = mesh.points.size();
    const std::size_t first_element = mesh.elements.size();
    for (const Vec<3> &point : figure->points)
      mesh.points.push_back(checked_point(context.placement(point)));
    for (std::vector<unsigned int> corners : figure->polygons)
    {
      for (unsigned int &corner : corners)
        corner += first_point;
      add_polygon(std::move(corners), Quadrilaterals::split, groups, mesh);
    }
    for (const Arc &arc : figure->arcs)
    {
      add_curve([&](const double t) { return context.placement(arc(t)); }, groups, mesh);
      check_size();
    }
    check_size();
    if (mesh.elements.size() == first_element)
      return;

    const auto layer = layers.find(lower_case(context.layer));
    std::string linetype = lower_case(record.name(6));
    if (layer != layers.end())
    {
      if (layer->second->integer(70) % 2 == 1 || layer->second->integer(62) < 0)
        hidden_layers_used.insert(context.layer);
      if (linetype.empty() || linetype == "bylayer")
        linetype = lower_case(layer->second->name(6));
    }
    if (record.type == "LINE" && linetype.find("center") != std::string::npos)
      centre_lines.push_back(first_element);
    if (record.number(39) != 0 && mesh.elements.back().type.dimension() == 1)
      wall = &record;
  }

  void check_size() const
  {
    if (mesh.elements.size() > n_tags + max_copied_cells)
      refuse_copies();
  }

  /** A line in the style of an axis is annotation, unless it joins others at both ends. */
  void drop_centre_lines()
  {
    const std::vector<unsigned int> counts = count_ends(mesh);
    for (const std::size_t k : centre_lines)
      if (std::vector<unsigned int> &nodes = mesh.elements[k].nodes;
          counts[nodes[0]] == 1 || counts[nodes[1]] == 1)
      {
        nodes.clear();
        ++mesh.skipped["centre line"];
      }
    mesh.elements.erase(std::remove_if(mesh.elements.begin(), mesh.elements.end(),
                                       [](const FileElement &element)
                                       { return element.nodes.empty(); }),
                        mesh.elements.end());
  }

  /** Surface would refuse them too, but does not know the layer. */
  void find_loose_ends()
  {
    const std::vector<unsigned int> counts = count_ends(mesh);
    std::vector<GeometryError::Place> places;
    int layer = 0;
    for (const FileElement &line : mesh.elements)
      for (const unsigned int node : {line.nodes[0], line.nodes[1]})
        if (counts[node] == 1)
        {
          layer = places.empty() ? line.groups[0] : layer;
          places.push_back({mesh.points[node]});
        }
    if (!places.empty())
      mesh.loose_ends.emplace("the curves have " + std::to_string(places.size()) +
                                  " loose ends, as at " + format(places[0][0]) + " on the layer " +
                                  quote(mesh.names[{1, layer}]) +
                                  ". Close each outline, and delete the other curves.",
                              places);
  }

  std::vector<Record> records;
  std::string unit_of_place;
  std::size_t n_tags = 0;
  Block model_space;
  std::map<std::string, Block> blocks;
  std::map<std::string, const Record *> layers;

  ElementMesh mesh;
  GroupNumbers number_of;
  std::vector<std::size_t> centre_lines;
  std::set<std::string> hidden_layers_used;
  const Record *wall = nullptr; ///< A curve with a thickness.
};
} // namespace

ElementMesh parse_dxf(const std::string &bytes)
{
  return Drawing(is_binary(bytes) ? bytes : decode(bytes)).read();
}
} // namespace StringBEM::internal
