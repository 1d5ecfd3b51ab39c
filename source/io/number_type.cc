#include "io/number_type.h"

#include "base/format.h"

namespace StringBEM::internal
{
namespace
{
template <typename Signed>
double read_integer(Scanner &in, const NumberType::Kind kind)
{
  return kind == NumberType::Kind::signed_integer ? in.number<Signed>()
                                                  : in.number<std::make_unsigned_t<Signed>>();
}
} // namespace

std::optional<NumberType> NumberType::named(const std::string_view name)
{
  struct Entry
  {
    std::string_view names;
    NumberType type;
  };
  static constexpr std::array<Entry, 10> table = {
      {{" int8 char signed_char ", {Kind::signed_integer, 1}},
       {" int16 short ", {Kind::signed_integer, 2}},
       {" int32 int vtkidtype ", {Kind::signed_integer, 4}},
       {" int64 long ", {Kind::signed_integer, 8}},
       {" uint8 uchar unsigned_char ", {Kind::unsigned_integer, 1}},
       {" uint16 ushort unsigned_short ", {Kind::unsigned_integer, 2}},
       {" uint32 uint unsigned_int ", {Kind::unsigned_integer, 4}},
       {" uint64 unsigned_long ", {Kind::unsigned_integer, 8}},
       {" float32 float ", {Kind::real, 4}},
       {" float64 double ", {Kind::real, 8}}}};
  std::string plain = lower_case(name);
  if (constexpr std::string_view prefix = "vtktype"; plain.rfind(prefix, 0) == 0)
    plain.erase(0, prefix.size());
  for (const Entry &entry : table)
    if (entry.names.find(" " + plain + " ") != std::string_view::npos)
      return entry.type;
  return {};
}

double NumberType::read(Scanner &in) const
{
  if (!in.is_binary() || kind == Kind::real)
    return bytes == sizeof(float) ? in.number<float>() : in.number<double>();
  switch (bytes)
  {
  case 1:
    return read_integer<std::int8_t>(in, kind);
  case 2:
    return read_integer<std::int16_t>(in, kind);
  case 4:
    return read_integer<std::int32_t>(in, kind);
  default:
    return read_integer<std::int64_t>(in, kind);
  }
}

unsigned int checked_index(const double value, const std::size_t size, const char *const what)
{
  if (!(value >= 0 && value < double(size)) || value != std::floor(value))
    throw InputError("there is no " + std::string(what) + " " + format(value, 12) + " among the " +
                     std::to_string(size) + " that count from 0.");
  return static_cast<unsigned int>(value);
}

std::array<double, 3> checked_point(const std::array<double, 3> &point)
{
  for (const double x : point)
    if (!(std::abs(x) <= largest_coordinate))
      throw InputError("a coordinate is not a number between -1e30 and 1e30.");
  return point;
}
} // namespace StringBEM::internal
