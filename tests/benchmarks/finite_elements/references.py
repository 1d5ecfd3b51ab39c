"""The true result of each job, with a measure of how far that can be trusted."""
from pathlib import Path

import numpy as np

import eshelby
import job_by_program
import job_by_tetrahedra
import point_forces
from cases import relative_error
from jobs import TUBE_RADIUS, Job, Result, on_ring
from settings import CONVERGED, REFINED

# A reference's own doubt may be this share of the target.
DOUBT = 0.2


def compute(job: Job, program: Path) -> tuple[np.ndarray, float]:
    """The doubt is the traction that point forces leave, or the change in a last refinement."""
    if job.result is Result.PILLAR_STRESS:  # Finite elements converge too slowly at the edges.
        fine, finest = (job_by_program.solve(job, target, program).values for target in REFINED)
        return finest, relative_error(fine, finest)
    if job.result is not Result.WALL_STRESS:
        fine, finest = (job_by_tetrahedra.solve(job, cells).values for cells in CONVERGED[job.name])
        return finest, relative_error(fine, finest)
    if job.case is None:
        stress = point_forces.ring_stress(job.points, job.poisson_ratio, n_forces=1800)
        normals = on_ring(len(job.points), TUBE_RADIUS)[1]
    else:
        stress = (eshelby.wall_stress(job.case) if job.case.per_side == 1 else
                  point_forces.wall_stress(job.case, forces_per_cavity=600))
        normals = job.case.normals
    return stress, float(np.linalg.norm(stress @ normals[:, :, None]) / np.linalg.norm(stress))


def reference(job: Job, folder: Path, program: Path) -> np.ndarray:
    """It may take minutes, so it is kept in the folder."""
    path = folder / f"{job.name}_reference.npz"
    if not path.exists():
        values, doubt = compute(job, program)
        np.savez(path, values=values, doubt=doubt)
    kept = np.load(path)
    print(f"  the reference is good to {kept['doubt']:.1e}")
    if not kept["doubt"] < DOUBT * job.target:
        raise SystemExit(f"That is too little for this job. Remove {path}, and make it finer.")
    return kept["values"]
