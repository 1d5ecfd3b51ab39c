#include "mesh/delaunay.h"

#include "geometry/box_tree.h"

#include <boost/polygon/point_data.hpp>
#include <boost/polygon/voronoi.hpp>

namespace StringBEM::internal
{
std::vector<std::vector<unsigned int>> delaunay_faces(const std::vector<Vec<2>> &points)
{
  // Boost's predicates are exact on whole numbers. A power of two keeps a dyadic grid's circles.
  constexpr double steps = 1 << 29;
  Box<2> box;
  for (const Vec<2> &point : points)
    box.include(point);
  const double scale = std::exp2(std::floor(std::log2(steps / (norm(box.extent()) + 1e-300))));
  std::vector<boost::polygon::point_data<int>> sites;
  sites.reserve(points.size());
  for (const Vec<2> &point : points)
    sites.emplace_back(std::lround(scale * (point[0] - box.lower[0])),
                       std::lround(scale * (point[1] - box.lower[1])));
  boost::polygon::voronoi_diagram<double> diagram;
  boost::polygon::construct_voronoi(sites.begin(), sites.end(), &diagram);

  std::vector<std::vector<unsigned int>> faces;
  for (const auto &vertex : diagram.vertices())
  {
    std::vector<unsigned int> &face = faces.emplace_back();
    for (const auto *edge = vertex.incident_edge(); face.empty() || edge != vertex.incident_edge();
         edge = edge->rot_next())
      face.push_back(edge->cell()->source_index());
    if (twice_area(points[face[0]], points[face[1]], points[face[2]]) < 0)
      std::reverse(face.begin(), face.end());
  }
  return faces;
}
} // namespace StringBEM::internal
