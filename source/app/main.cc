#include "app/documentation.h"
#include "app/run.h"
#include "app/session.h"
#include "io/text.h"

#include <csignal>
#include <iostream>

namespace
{
using namespace StringBEM;

constexpr int failure = 1;
constexpr int misuse = 2;
constexpr int target_missed = 3;

constexpr const char *help = R"(usage: stringbem PROBLEM.prm
       mpirun -n RANKS stringbem PROBLEM.prm

Computes the displacement and stress in an elastic solid, around cavities or inside bodies,
from a mesh of its surface and the loads on it.

  --template    print a commented parameter file to start from
  --reference   print all parameters as Markdown
  --version     print the version
  -h, --help    print this text

The results go to the Directory that the parameter file names: surface.vtu for ParaView,
points.csv and summary.json. The exit status is 0 only for a converged result.
DEAL_II_NUM_THREADS limits the threads, which by default use all cores.
)";

/** What an option prints, or nothing if it is unknown. */
std::string answer(const std::string &option)
{
  return option == "--help" || option == "-h" ? help
         : option == "--version"              ? "stringbem " STRINGBEM_VERSION "\n"
         : option == "--template"             ? App::template_text()
         : option == "--reference"            ? App::reference_text()
                                              : "";
}

int respond(const std::vector<std::string> &arguments, const App::Session &session)
{
  const bool speaks = session.ranks().rank() == 0;
  App::Report report(session.ranks());
  const auto complain = [&](const std::string &message)
  {
    report.clear_progress();
    std::cerr << "stringbem: " + message + "\n";
  };

  const bool is_option = arguments.size() == 1 && arguments[0].rfind('-', 0) == 0;
  if (arguments.size() != 1 || (is_option && answer(arguments[0]).empty()))
  {
    if (speaks)
      complain((is_option ? "there is no option " + internal::quote(arguments[0])
                          : "expected one parameter file") +
               ". Try 'stringbem --help'.");
    return misuse;
  }
  if (is_option)
    return !speaks || std::cout << answer(arguments[0]) << std::flush ? 0 : failure;

  try
  {
    session.require_all_tasks();
    return App::run(arguments[0], session.ranks(), report) == App::Outcome::converged
               ? 0
               : target_missed;
  }
  catch (const Error &error)
  {
    const bool shared = session.all_failed();
    if (speaks || !shared)
      complain(error.what());
    if (shared)
      return failure;
  }
  catch (const std::bad_alloc &)
  {
    complain("the memory ran out. Lower Degree or Refinements, or use more machines.");
  }
  catch (const std::exception &error)
  {
    const std::vector<std::string_view> words = internal::split_words(error.what());
    complain(internal::join({words.begin(), words.end()}, " ").substr(0, 500));
  }
  session.abort_others();
  return failure;
}
} // namespace

int main(int argc, char **argv)
{
  // A limit on the size of files should be an error like a full disk, after which we tidy up.
  std::signal(SIGXFSZ, SIG_IGN);
  const App::Session session(argc, argv);
  return respond({argv + 1, argv + argc}, session);
}
