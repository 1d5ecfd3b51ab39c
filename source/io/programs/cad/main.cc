// The reader program for CAD models. Its arguments are the file, the size of the cells or 0, and
// the dimension or 0.

#include "io/programs/answer.h"
#include "io/programs/cad/meshing.h"
#include "io/text.h"

#include <Standard_Failure.hxx>

namespace StringBEM::internal::Cad
{
namespace
{
std::string read(const std::filesystem::path &path, const std::optional<double> size,
                 const int dimension)
{
  try
  {
    Import import = import_file(path);
    MshText msh = mesh(make_model(import, dimension), size, import.unit_length);
    msh.remark("unit", import.unit);
    for (const std::string &note : import.notes)
      msh.remark("note", note);
    for (const std::string &warning : import.warnings)
      msh.remark("warning", warning);
    return msh.text();
  }
  catch (const Standard_Failure &failure)
  {
    throw InputError("it is damaged. OpenCASCADE says " + quote(failure.GetMessageString(), 160) +
                     ".");
  }
  catch (const std::string &message)
  {
    throw InputError("it cannot be meshed. Gmsh says " + quote(message, 160) + ".");
  }
}
} // namespace
} // namespace StringBEM::internal::Cad

int main(const int argc, char **argv)
{
  using namespace StringBEM::internal;
  if (argc != 4)
    return 2;
  std::optional<double> size = to_number(argv[2]);
  if (size == 0)
    size.reset();
  const Allowance allowance = {(size ? 1200 : 60) + std::filesystem::file_size(argv[1]) / 10'000,
                               16384 * mebibyte};
  return answer(allowance,
                [&] { return Cad::read(argv[1], size, to_integer(argv[3]).value_or(0)); });
}
