#pragma once

#include <stringbem/base/exceptions.h>
#include <stringbem/io/read_mesh.h>

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

namespace StringBEM::Tests
{
/** A directory that lasts as long as one test. */
class WithFiles : public testing::Test
{
protected:
  WithFiles()
  {
    std::string name = std::filesystem::temp_directory_path() / "stringbem-test-XXXXXX";
    directory = mkdtemp(name.data());
  }
  ~WithFiles() override { std::filesystem::remove_all(directory); }

  std::filesystem::path write(const std::string &name, const std::string &bytes) const
  {
    std::ofstream(directory / name, std::ios::binary) << bytes;
    return directory / name;
  }

  static std::string contents(const std::filesystem::path &path)
  {
    std::ifstream in(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(in), {}};
  }

  /** What the program gmsh makes of a script. */
  std::filesystem::path gmsh(const std::string &script, const std::string &options,
                             const std::string &name = "model.msh") const
  {
    const std::string command = "gmsh -v 1 '" + write("model.geo", script).string() + "' " +
                                options + " -o '" + (directory / name).string() + "'";
    EXPECT_EQ(std::system(command.c_str()), 0) << command;
    return directory / name;
  }

  /** Runs a script in the directory, with the system's Python if there is one, as it has meshio. */
  void python(const std::string &script) const
  {
    const std::string command = "cd '" + directory.string() + "' && PATH=/usr/bin:$PATH python3 '" +
                                write("script.py", script).string() + "'";
    ASSERT_EQ(std::system(command.c_str()), 0) << script;
  }

  std::filesystem::path directory;
};

/** The message of the InputError that `work` throws. */
template <typename Work>
std::string refusal(const Work &work)
{
  try
  {
    work();
  }
  catch (const InputError &error)
  {
    return error.what();
  }
  return "nothing was refused";
}

inline std::string mesh_refusal(const std::filesystem::path &path)
{
  return refusal([&] { read_mesh(path); });
}

/** Whether this build lacks the optional library that a file needs. */
inline bool lacks_library(const std::filesystem::path &path)
{
  return mesh_refusal(path).find("was built without it") != std::string::npos;
}

inline std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/** ASCII text as Windows programs save it. */
inline std::vector<std::string> as_windows_saves(const std::string &text)
{
  const std::string crlf = replaced(text, "\n", "\r\n");
  std::string little;
  std::string big;
  for (const char c : crlf)
  {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {crlf, "\xEF\xBB\xBF" + crlf, "\xFF\xFE" + little, "\xFE\xFF" + big, little};
}
} // namespace StringBEM::Tests
