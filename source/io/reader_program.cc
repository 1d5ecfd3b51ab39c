#include "io/reader_program.h"

#include "io/formats.h"
#include "io/text.h"

#include <cerrno>
#include <csignal>

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace StringBEM::internal
{
namespace
{
std::filesystem::path find_library_directory()
{
  static const char in_this_library = 0;
  Dl_info library = {};
  std::error_code ignored;
  return dladdr(&in_this_library, &library) != 0
             ? std::filesystem::canonical(library.dli_fname, ignored).parent_path()
             : std::filesystem::path();
}

/** Found on loading, since the library's path may be relative to a directory that is then left. */
const std::filesystem::path library_directory = find_library_directory();

std::vector<char *> pointers_to(std::vector<std::string> &texts)
{
  std::vector<char *> pointers(texts.size() + 1, nullptr);
  for (std::size_t k = 0; k < texts.size(); ++k)
    pointers[k] = texts[k].data();
  return pointers;
}

/** One thread suffices, and makes each rank get the same mesh. */
std::vector<std::string> child_environment()
{
  std::vector<std::string> settings = {"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1",
                                       "DEAL_II_NUM_THREADS=1", "LC_ALL=C"};
  const std::size_t n_own = settings.size();
  for (char **entry = environ; entry && *entry; ++entry)
  {
    const std::string setting = *entry, key = setting.substr(0, setting.find('=') + 1);
    if (std::none_of(settings.begin(), settings.begin() + n_own,
                     [&](const std::string &own) { return own.rfind(key, 0) == 0; }))
      settings.push_back(setting);
  }
  return settings;
}

/** Starts a program that answers into `pipe` and has no other streams. @returns 0 or an errno. */
int spawn(std::vector<std::string> &command, const int pipe, pid_t &child)
{
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, pipe, answer_descriptor);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  std::vector<std::string> environment = child_environment();
  const int error = posix_spawn(&child, command[0].c_str(), &actions, nullptr,
                                pointers_to(command).data(), pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

std::string answer_of(std::vector<std::string> command)
{
  std::array<int, 2> ends = {-1, -1};
  pid_t child = 0;
  const int error = pipe2(ends.data(), O_CLOEXEC) == 0 ? spawn(command, ends[1], child) : errno;
  close(ends[1]);
  std::string answer;
  std::vector<char> buffer(1 << 16);
  for (ssize_t n = 0; error == 0 && (n = read(ends[0], buffer.data(), buffer.size())) != 0;)
    if (n > 0)
      answer.append(buffer.data(), n);
    else if (errno != EINTR)
      break;
  close(ends[0]);
  if (error != 0)
    throw Error("cannot start the reader " + command[0] + ", which belongs beside the library: " +
                lower_case(std::generic_category().message(error)) + ".");
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;

  constexpr int status_of_the_loader = 127;
  if (WIFEXITED(status) && WEXITSTATUS(status) == status_of_the_loader)
    throw Error("the reader " + command[0] + " lacks a shared library. Run it to see which.");
  if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGXCPU || WTERMSIG(status) == SIGALRM))
    throw InputError("the reader ran out of time. The file is damaged or too intricate.");
  if (answer.empty() || (answer.back() != reader_succeeded && answer.back() != reader_failed))
    throw InputError("it is damaged, or has elements that the reader does not know.");
  const char outcome = answer.back();
  answer.pop_back();
  if (outcome == reader_failed)
    throw InputError(answer);
  return answer;
}
} // namespace

std::string answer_of_program(const std::string &name, std::vector<std::string> arguments)
{
  arguments.insert(arguments.begin(), library_directory / name);
  return answer_of(std::move(arguments));
}

ElementMesh read_in_program(const std::string &name, std::vector<std::string> arguments)
{
  const std::string answer = "\n" + answer_of_program(name, std::move(arguments));
  const std::size_t start_of_mesh = answer.find("\n$MeshFormat");
  ElementMesh mesh = parse_msh(answer.substr(start_of_mesh));
  for (const std::string_view line : split_lines(std::string_view(answer).substr(0, start_of_mesh)))
  {
    const std::string_view key = line.substr(0, line.find(' '));
    const std::string text(trim(line.substr(key.size())));
    if (key == "unit")
      mesh.unit = text;
    else if (!key.empty())
      (key == "note" ? mesh.notes : mesh.warnings).push_back(text);
  }
  return mesh;
}
} // namespace StringBEM::internal
