// Polygons as a table of corners. A loop ends where its first point comes again, where the column
// "loop" changes, or with the table. The column "group" names the side that starts at a corner.

#include "io/formats.h"
#include "io/table.h"
#include "io/text.h"

#include <algorithm>

namespace StringBEM::internal
{
ElementMesh parse_outline(const std::string &bytes)
{
  const std::vector<TableRow> rows = parse_table(bytes, 2, {"loop", "group"});
  const bool double_spaced = std::all_of(rows.begin() + 1, rows.end(),
                                         [](const TableRow &row) { return row.after_blank_row; });
  ElementMesh mesh;
  GroupNumbers number_of;
  for (const TableRow &row : rows)
    mesh.points.push_back(row.point);

  for (unsigned int first = 0, end = 0; first < rows.size(); first = end)
  {
    const std::string &loop = rows[first].labels[0];
    std::vector<unsigned int> corners = {first};
    for (end = first + 1; end < rows.size() && rows[end].labels[0] == loop; ++end)
    {
      if (rows[end].after_blank_row && loop.empty() && !double_spaced)
        fail_at_line(rows[end].line,
                     "the blank row above may or may not end a loop. Remove it, or end each loop "
                     "with its first point, or add a column 'loop'.");
      if (rows[end].point == rows[corners.back()].point)
        corners.back() = end;
      else if (rows[end].point != rows[first].point)
        corners.push_back(end);
      else
      {
        ++end;
        break;
      }
    }
    if (corners.size() < 3)
      fail_at_line(rows[first].line, "the loop that starts here has fewer than three corners.");
    for (std::size_t k = 0; k < corners.size(); ++k)
    {
      FileElement side = {{Shape::line}, {corners[k], corners[(k + 1) % corners.size()]}, {}};
      if (const std::string &group = rows[corners[k]].labels[1]; !group.empty())
        side.groups = {number_of(group)};
      mesh.elements.push_back(std::move(side));
    }
  }
  number_of.store_names(mesh);
  return mesh;
}
} // namespace StringBEM::internal
