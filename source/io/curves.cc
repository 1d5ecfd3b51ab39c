#include "io/curves.h"

#include "base/format.h"
#include "geometry/box_tree.h"
#include "io/number_type.h"

namespace StringBEM::internal
{
namespace
{
using Curve = std::function<Vec<3>(double)>;

constexpr int degree = 8;
using Nodes = std::array<Vec<3>, degree + 1>;

/** A cell may turn by this many radians, so that a circle gets 16. */
constexpr double max_turn = 0.4;

/** A cell may miss its curve by this share of its length. */
constexpr double max_deviation = 1e-9;

/** Halving stops here, since it would go on for ever at a cusp. */
constexpr int max_halvings = 12;

/** A gap that is closed is at most this share of the drawing, and this of the cells at it. */
constexpr double gap_per_drawing = 1e-4, gap_per_cell = 1e-2;

/** Whether the cell with these nodes follows the curve between two values of its parameter. */
bool follows(const Nodes &nodes, const Curve &curve, const double from, const double to)
{
  double turn = 0, length = norm(nodes[1] - nodes[0]);
  for (int k = 1; k < degree; ++k)
  {
    const Vec<3> a = nodes[k] - nodes[k - 1], b = nodes[k + 1] - nodes[k];
    turn += std::atan2(norm(cross(a, b)), dot(a, b)) * degree / (degree - 1);
    length += norm(b);
  }
  // Interpolation at equal steps is worst between the outermost nodes.
  const double rounding = 1e-14 * norm(nodes[0]);
  for (const double at : {0.5, degree - 0.5})
  {
    Vec<3> offset{};
    for (int k = 0; k <= degree; ++k)
    {
      double lagrange = 1;
      for (int m = 0; m <= degree; ++m)
        lagrange *= m == k ? 1 : (at - m) / (k - m);
      offset += lagrange * (nodes[k] - nodes[0]);
    }
    if (norm(curve(from + (to - from) * at / degree) - nodes[0] - offset) >
        max_deviation * length + rounding)
      return false;
  }
  return turn <= max_turn || length * max_deviation < rounding / 1e4;
}

void add_piece(const Curve &curve, const double from, const double to, const int halvings,
               const std::vector<int> &groups, ElementMesh &mesh)
{
  Nodes nodes;
  for (int k = 0; k <= degree; ++k)
    nodes[k] = {checked_point(curve(from + (to - from) * k / degree))};
  if (halvings < max_halvings && !follows(nodes, curve, from, to))
  {
    add_piece(curve, from, (from + to) / 2, halvings + 1, groups, mesh);
    add_piece(curve, (from + to) / 2, to, halvings + 1, groups, mesh);
    return;
  }
  FileElement &cell = mesh.elements.emplace_back(FileElement{{Shape::line, degree}, {}, groups});
  const unsigned int first = mesh.points.size();
  mesh.points.insert(mesh.points.end(), nodes.begin(), nodes.end());
  cell.nodes = {first, first + degree};
  for (int k = 1; k < degree; ++k)
    cell.nodes.push_back(first + k);
}

struct End
{
  FileElement *line;
  unsigned int side; ///< 0 or 1.
  Vec<3> point;
  double reach;
};

/** Moves an end to another node, and the inner nodes in proportion, so that the cell stays smooth.
 */
void move_end(const End &end, const unsigned int node, ElementMesh &mesh)
{
  const Vec<3> shift = Vec<3>{mesh.points[node]} - end.point;
  std::vector<unsigned int> &nodes = end.line->nodes;
  nodes[end.side] = node;
  for (std::size_t k = 2; k < nodes.size(); ++k)
  {
    const double t = double(k - 1) / end.line->type.degree;
    mesh.points.push_back(Vec<3>{mesh.points[nodes[k]]} + (end.side == 1 ? t : 1 - t) * shift);
    nodes[k] = mesh.points.size() - 1;
  }
}
} // namespace

void add_curve(const Curve &curve, const std::vector<int> &groups, ElementMesh &mesh)
{
  add_piece(curve, 0, 1, 0, groups, mesh);
}

std::vector<unsigned int> count_ends(const ElementMesh &mesh)
{
  std::vector<unsigned int> counts(mesh.points.size());
  for (const FileElement &element : mesh.elements)
    if (element.type.shape == Shape::line)
      for (const unsigned int side : {0, 1})
        ++counts[element.nodes[side]];
  return counts;
}

void join_ends(ElementMesh &mesh)
{
  Box<3> drawing;
  for (const auto &point : mesh.points)
    drawing.include({point});
  const double size = norm(drawing.upper - drawing.lower);

  const std::vector<unsigned int> counts = count_ends(mesh);
  std::vector<End> ends;
  std::vector<Box<3>> boxes;
  for (FileElement &line : mesh.elements)
    for (const unsigned int side : {0, 1})
      if (line.type.shape == Shape::line && counts[line.nodes[side]] == 1)
      {
        const Vec<3> point{mesh.points[line.nodes[side]]};
        const double length = norm(Vec<3>{mesh.points[line.nodes[1 - side]]} - point);
        ends.push_back(
            {&line, side, point, std::min(gap_per_drawing * size, gap_per_cell * length)});
        boxes.push_back(Box<3>().include(point));
      }
  if (ends.empty())
    return;

  const BoxTree<3> tree(boxes);
  std::vector<bool> joined(ends.size());
  double widest = 0;
  for (std::size_t a = 0; a < ends.size(); ++a)
  {
    std::size_t nearest = a;
    double gap = ends[a].reach;
    tree.for_each_overlap(Box<3>().include(ends[a].point, gap),
                          [&](const unsigned int b)
                          {
                            const double distance = norm(ends[b].point - ends[a].point);
                            if (b != a && !joined[b] && distance <= std::min(gap, ends[b].reach))
                            {
                              nearest = b;
                              gap = distance;
                            }
                          });
    if (joined[a] || nearest == a)
      continue;
    joined[a] = joined[nearest] = true;
    widest = std::max(widest, gap);
    move_end(ends[nearest], ends[a].line->nodes[ends[a].side], mesh);
  }
  if (constexpr double worth_a_note = 1e-8; widest > worth_a_note * size)
    mesh.notes.push_back("closed gaps of up to " + format(widest, 2) +
                         " between the ends of curves.");
}
} // namespace StringBEM::internal
