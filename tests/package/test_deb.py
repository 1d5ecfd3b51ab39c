"""The Debian package of a release build. It is installed on this system, and removed again."""

import os
import shutil
from pathlib import Path

from user import BUILDS, UserTest, cached, run, start

SUDO = [] if os.geteuid() == 0 else ["sudo"]


class DebianPackage(UserTest):
    @classmethod
    def setUpClass(cls) -> None:
        if "ok installed" in start("dpkg-query", "-W", "-f", "${Status}", "stringbem").stdout:
            raise AssertionError("This test would replace and remove the installed stringbem.")
        super().setUpClass()
        run("cpack", "--config", BUILDS[0] / "CPackConfig.cmake", "-B", cls.scratch)
        (cls.package,) = cls.scratch.glob("*.deb")
        # Container images often tell dpkg to leave /usr/share/doc out.
        run("dpkg-deb", "--extract", cls.package, cls.scratch / "contents")
        cls.docs = cls.scratch / "contents/usr/share/doc/stringbem"
        cls.addClassCleanup(run, *SUDO, "dpkg", "--purge", "stringbem")
        run(*SUDO, "apt-get", "install", "-y", "--no-install-recommends", cls.package)

    def test_dependencies_cover_the_libraries_and_the_headers(self) -> None:
        depends = run("dpkg-deb", "--field", self.package, "Depends")
        for name in (r"libdeal\.ii-dev", r"libdeal\.ii-\d", "libhwy1", "libopenmpi", r"libstdc\+"):
            self.assertRegex(depends, name)
        self.assertNotRegex(depends, "libhwy-dev|gtest")

    def test_program_solves(self) -> None:
        self.assert_program_solves(Path("/usr/bin/stringbem"), self.docs)

    def test_python_package_solves(self) -> None:
        script = ("import stringbem as sb; hole = sb.Model(sb.circle(), sb.Material(1, 0.3), "
                  "'exterior'); print(hole.solve(sb.RemoteStress([1, 0, 0])).stress([0, 1])[0, 0])")
        self.assertAlmostEqual(float(run("/usr/bin/python3", "-I", "-B", "-c", script)), 3, 4)

    def test_installed_tutorial_builds_and_passes_its_own_check(self) -> None:
        shutil.copytree(self.docs / "examples/plate_with_hole", self.scratch / "projects/tutorial")
        build = self.configure("tutorial", "")
        self.assertTrue(cached(build, "StringBEM_DIR").startswith("/usr/lib/"))
        run("cmake", "--build", build)
        run(build / "plate_with_hole", cwd=build)
