"""
Times StringBEM and finite elements on the same jobs, from starting the program to the result.
doc/performance.md has the method and the results.
"""
import argparse
import os
import subprocess
import sys
import timeit
from pathlib import Path

import gmsh
import ngsolve
import numpy as np

import curves
import job_by_program
import job_by_tetrahedra
import surface_solver
import volume_solver
from cases import Answer, relative_error
from curves import Contest, Run
from jobs import JOBS, Job
from references import reference
from settings import PEER, SETTINGS, Setting
from volume_mesh import Layers

# A run that is shorter than this counts with the median of three.
NOISY_SECONDS = 1.5


def start_up_of_peer() -> float:
    command = [sys.executable, "-c", "import ngsolve, netgen.occ, numpy"]
    return min(timeit.repeat(lambda: subprocess.run(command, check=True), number=1, repeat=3))


def solve(job: Job, setting: Setting, program: Path) -> Answer:
    if isinstance(setting, job_by_program.Target):
        return job_by_program.solve(job, setting, program)
    if isinstance(setting, job_by_tetrahedra.Tetrahedra):
        return job_by_tetrahedra.solve(job, setting)
    assert job.case is not None, "Only ellipsoids have fitted meshes."
    if isinstance(setting, Layers):
        return volume_solver.solve(job.case, setting)
    return surface_solver.solve(job.case, setting, program)


def measure(job: Job, setting: Setting, program: Path, truth: np.ndarray, start_up: float) -> Run:
    answers = [solve(job, setting, program)]
    if answers[0].seconds < NOISY_SECONDS:
        answers += [solve(job, setting, program) for _ in range(2)]
    answer = sorted(answers, key=lambda answer: answer.seconds)[len(answers) // 2]
    run = Run(start_up + answer.seconds, relative_error(answer.values, truth))
    print(f"  {run.error:.1e} in {run.seconds:6.2f} s, {answer.unknowns:6} unknowns: {setting}",
          flush=True)
    if not np.isfinite(run.error):
        raise SystemExit("That run has no result at some of the points.")
    return run


def report(contest: Contest) -> None:
    """If the peer falls short, its best run bounds its time from below."""
    peer_runs = contest.methods[PEER]
    reached = curves.seconds_at_target(peer_runs, contest.target)
    peer, bound = (reached, "") if reached else (curves.best(peer_runs)[-1].seconds, "over ")
    for method, runs in contest.methods.items():
        seconds = curves.seconds_at_target(runs, contest.target)
        if seconds is None:
            print(f"  {method}: {contest.target:.0e} is not reached")
        else:
            print(f"  {method}: {contest.target:.0e} in {seconds:.2f} s,"
                  f" a ratio of {bound}{peer / seconds:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the program stringbem")
    parser.add_argument("folder", type=Path, help="for the references, the runs and the picture")
    parser.add_argument("--case", choices=list(SETTINGS), help="only this job")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"there is no program {arguments.program}")
    arguments.folder.mkdir(parents=True, exist_ok=True)

    os.environ["DEAL_II_NUM_THREADS"] = str(arguments.threads)
    ngsolve.SetNumThreads(arguments.threads)
    ngsolve.SetHeapSize(400_000_000)
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    start_up = start_up_of_peer()
    print(f"NGSolve starts in {start_up:.2f} s")

    for job in JOBS:
        if arguments.case not in (None, job.name):
            continue
        print(job.title)
        truth = reference(job, arguments.folder, arguments.program.resolve())
        contest = Contest(job.title, job.target, {
            method: [measure(job, setting, arguments.program.resolve(), truth,
                             start_up if method == PEER else 0) for setting in settings]
            for method, settings in SETTINGS[job.name].items()})
        report(contest)
        contest.save(arguments.folder / f"{job.name}.json")
    kept = [arguments.folder / f"{job.name}.json" for job in JOBS]
    curves.draw([Contest.load(path) for path in kept if path.exists()],
                arguments.folder / "finite_elements.png")


if __name__ == "__main__":
    main()
