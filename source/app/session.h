#pragma once

#include "base/ranks.h"

#include <memory>

namespace StringBEM::App
{
/** Runs MPI if a launcher started several tasks. Otherwise it saves the time that this takes. */
class Session
{
public:
  Session(int argc, char **argv);
  ~Session();

  const internal::Ranks &ranks() const { return world; }

  /** @throws InputError if the launcher is not one that this MPI understands. */
  void require_all_tasks() const;

  /** Called after an error: whether all other ranks get here too, within some seconds. */
  bool all_failed() const;

  /** Ends all ranks after an error that only this one knows of. Does nothing if it is alone. */
  void abort_others() const;

private:
  struct Mpi;
  std::unique_ptr<Mpi> mpi;
  internal::Ranks world;
};
} // namespace StringBEM::App
