#include "io/dxf/entity.h"

#include "io/number_type.h"

namespace StringBEM::internal::Dxf
{
namespace
{
/** The bits of code 70 of a polyline and of its vertices. */
constexpr int closed = 1, in_space = 8, polygon_mesh = 16, closed_across = 32, polyface = 64;
constexpr int control_point = 16, has_position = 64, of_polyface = 128;

void add_line(const Vec<3> &a, const Vec<3> &b, Figure &figure)
{
  if (a == b)
    return;
  const unsigned int n = figure.points.size();
  figure.points.insert(figure.points.end(), {a, b});
  figure.polygons.push_back({n, n + 1});
}

/** centre + a cos(t) + b sin(t), counterclockwise between two angles. Equal ones give it whole. */
Figure elliptic_arc(const Vec<3> &centre, const Vec<3> &a, const Vec<3> &b, const double from,
                    const double to)
{
  constexpr double rounding_of_two_pi = 1e-5;
  double sweep = std::fmod(to - from, 2 * pi);
  sweep += sweep < 0 ? 2 * pi : 0;
  if (sweep < 1e-12 || std::abs(std::abs(to - from) - 2 * pi) < rounding_of_two_pi)
    sweep = 2 * pi;
  if (!(norm(a) > 0 && norm(b) > 0))
    throw InputError("it has no radius.");
  return {{},
          {},
          {[=](const double t)
           {
             return centre + (std::cos(from + t * sweep) * a + std::sin(from + t * sweep) * b);
           }}};
}

Figure circle_or_arc(const Record &record)
{
  const Placement plane = object_coordinates(record);
  const double radius = record.number(40);
  const double to_radians = record.type == "ARC" ? pi / 180 : 0;
  return elliptic_arc(plane(record.point(10)), radius * plane.axes[0], radius * plane.axes[1],
                      to_radians * record.number(50), to_radians * record.number(51));
}

Figure ellipse(const Record &record)
{
  const Vec<3> major = record.point(11);
  const Vec<3> minor = record.number(40, 1) * cross(object_coordinates(record).axes[2], major);
  return elliptic_arc(record.point(10), major, minor, record.number(41), record.number(42));
}

struct Corner
{
  Vec<3> point;

  /** The tangent of a quarter of the angle that the next side turns to the left. */
  double bulge = 0;
};

Figure polyline(const std::vector<Corner> &corners, const int flags, const Placement &plane)
{
  constexpr double straight = 1e-12;
  Figure figure;
  for (std::size_t k = 0; k + ((flags & closed) ? 0 : 1) < corners.size(); ++k)
  {
    const Vec<3> a = corners[k].point, b = corners[(k + 1) % corners.size()].point;
    if (std::abs(corners[k].bulge) < straight || a == b)
    {
      add_line(plane(a), plane(b), figure);
      continue;
    }
    // By its chords from a, since the centre of a flat arc is too far away to be exact.
    const double half = 2 * std::atan(corners[k].bulge);
    figure.arcs.emplace_back(
        [=](const double t)
        {
          const Vec<3> along = b - a, right = {{along[1], -along[0], 0}};
          const double turn = (1 - t) * half;
          return plane(a + std::sin(t * half) / std::sin(half) *
                               (std::cos(turn) * along + std::sin(turn) * right));
        });
  }
  return figure;
}

Figure light_polyline(const Record &record)
{
  const double elevation = record.number(38);
  std::vector<Corner> corners;
  for (const Tag &tag : record.tags)
    if (tag.code == 10)
      corners.push_back({{{tag.number(), 0, elevation}}});
    else if (!corners.empty() && (tag.code == 20 || tag.code == 42))
      (tag.code == 20 ? corners.back().point[1] : corners.back().bulge) = tag.number();
  return polyline(corners, record.integer(70), object_coordinates(record));
}

/** Faces list their vertices from 1, with a minus where the edge is hidden. */
Figure polyface_mesh(const Entity &entity)
{
  Figure figure;
  std::vector<const Record *> faces;
  for (const Record *vertex : entity.vertices)
    if (const int flags = vertex->integer(70);
        (flags & has_position) || (!(flags & of_polyface) && !vertex->find(71)))
      figure.points.push_back(vertex->point(10));
    else
      faces.push_back(vertex);
  for (const Record *face : faces)
  {
    std::vector<unsigned int> &corners = figure.polygons.emplace_back();
    for (const int code : {71, 72, 73, 74})
      if (const int index = std::abs(face->integer(code)); index > 0)
        corners.push_back(checked_index(index - 1, figure.points.size(), "vertex"));
  }
  if (faces.empty() && !figure.points.empty())
    throw InputError("it has vertices but no faces.");
  return figure;
}

/** A smoothed grid has the points of its surface beside its control points. */
Figure grid_mesh(const Entity &entity)
{
  Figure figure;
  for (const Record *vertex : entity.vertices)
    if (!(vertex->integer(70) & control_point))
      figure.points.push_back(vertex->point(10));
  const Record &record = *entity.record;
  const bool smoothed = figure.points.size() < entity.vertices.size();
  const std::int64_t m = record.integer(smoothed ? 73 : 71), n = record.integer(smoothed ? 74 : 72);
  if (m < 2 || n < 2 || std::size_t(m * n) != figure.points.size())
    throw InputError("its vertices do not fill the announced grid.");
  const auto at = [&](const std::int64_t i, const std::int64_t j) -> unsigned int
  {
    return i % m * n + j % n;
  };
  const int flags = record.integer(70);
  for (std::int64_t i = 0; i < ((flags & closed) ? m : m - 1); ++i)
    for (std::int64_t j = 0; j < ((flags & closed_across) ? n : n - 1); ++j)
      figure.polygons.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
  return figure;
}

Figure heavy_polyline(const Entity &entity)
{
  const Record &record = *entity.record;
  const int flags = record.integer(70);
  if (flags & polyface)
    return polyface_mesh(entity);
  if (flags & polygon_mesh)
    return grid_mesh(entity);
  std::vector<Corner> corners;
  const double elevation = record.number(30);
  for (const Record *vertex : entity.vertices)
    if (!(vertex->integer(70) & control_point))
    {
      corners.push_back({vertex->point(10), (flags & in_space) ? 0 : vertex->number(42)});
      if (!(flags & in_space) && elevation != 0)
        corners.back().point[2] = elevation;
    }
  return polyline(corners, flags, (flags & in_space) ? Placement() : object_coordinates(record));
}

/** After code 93 come the faces, each as the number of its corners and their indices. */
Figure subdivision_mesh(const Record &record)
{
  const auto has_code = [](const int code)
  {
    return [code](const Tag &tag)
    {
      return tag.code == code;
    };
  };
  const auto vertices = std::find_if(record.tags.begin(), record.tags.end(), has_code(10));
  auto next = std::find_if(vertices, record.tags.end(), has_code(93));
  if (next == record.tags.end())
    throw InputError("it has no faces.");
  const auto level = std::find_if(record.tags.begin(), vertices, has_code(91));
  if (level != vertices && level->integer() > 0)
    throw InputError(
        "it is smoothed, and the file has only its coarse cage. Set its smoothness to 0.");

  Figure figure = {record.points(10), {}, {}};
  const int length = next++->integer();
  if (length < 0 || length > record.tags.end() - next)
    throw InputError("its list of faces is cut short.");
  for (const auto end = next + length; next != end;)
  {
    const int n = next++->integer();
    if (n < 0 || n > end - next)
      throw InputError("its list of faces is cut short.");
    std::vector<unsigned int> &corners = figure.polygons.emplace_back(n);
    for (unsigned int &corner : corners)
      corner = checked_index(next++->number(), figure.points.size(), "vertex");
  }
  return figure;
}

Figure face(const Record &record)
{
  const Vec<3> third = record.point(12), fourth = record.find(13) ? record.point(13) : third;
  return {{record.point(10), record.point(11), third, fourth}, {{0, 1, 2, 3}}, {}};
}
} // namespace

Placement object_coordinates(const Record &record)
{
  constexpr double close_to_z = 1. / 64;
  const Vec<3> normal = record.point(210, {{0, 0, 1}});
  if (!(norm(normal) > 0))
    return {};
  const Vec<3> z = unit(normal);
  const bool upright = std::abs(z[0]) < close_to_z && std::abs(z[1]) < close_to_z;
  const Vec<3> x = unit(cross(upright ? Vec<3>{{0, 1, 0}} : Vec<3>{{0, 0, 1}}, z));
  return {{}, {x, cross(z, x), z}};
}

std::optional<Figure> figure_of(const Entity &entity)
{
  const Record &record = *entity.record;
  const std::string &type = record.type;
  if (type == "LINE" || type == "3DLINE")
  {
    Figure figure;
    add_line(record.point(10), record.point(11), figure);
    return figure;
  }
  if (type == "3DFACE")
    return face(record);
  if (type == "CIRCLE" || type == "ARC")
    return circle_or_arc(record);
  if (type == "ELLIPSE")
    return ellipse(record);
  if (type == "SPLINE")
    return Figure{{}, {}, spline_arcs(record)};
  if (type == "LWPOLYLINE")
    return light_polyline(record);
  if (type == "POLYLINE")
    return heavy_polyline(entity);
  if (type == "MESH")
    return subdivision_mesh(record);
  return {};
}
} // namespace StringBEM::internal::Dxf
