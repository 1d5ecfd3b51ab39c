"""FetchContent of the checkout's last commit. The library is compiled once, in its debug flavour.

STRINGBEM_BUILDS must be a release build of the same commit.
"""

from user import ROOT, UserTest, compile_flags, run

FETCH = (f"-DREPOSITORY={ROOT.as_uri()}",
         f"-DCOMMIT={run('git', 'rev-parse', 'HEAD', cwd=ROOT).strip()}")


class Fetched(UserTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.link_quickly()

    def test_debug_project_solves_and_its_library_installs_beside_the_release_one(self) -> None:
        # Without optimisation it compiles soonest.
        build = self.configure("macros", "Debug", *FETCH, "-DSTRINGBEM_DEBUG_FLAGS=-O0;-g0",
                               "-DSTRINGBEM_INSTALL=ON")
        self.assert_solves(build, "Debug")

        self.install()
        run("cmake", "--install", build, "--prefix", self.prefix, "--component", "library")
        self.assert_solves(self.configure("plain", "Debug"), "Debug")
        self.assert_would_link(self.configure("plain", "Release"), "Release")

    def test_project_without_a_build_type_gets_an_optimised_library_and_nothing_else(self) -> None:
        build = self.configure("plain", "", *FETCH)
        self.assert_would_link(build, "Release")
        commands = [line for line in run("ninja", "-C", build, "-t", "commands").splitlines()
                    if " -c " in line and "/hole.cc" not in line]
        self.assertTrue(commands)
        for command in commands:
            # The programs that read CAD, rasters and deal.II's formats belong to the library.
            self.assertRegex(command, r"/stringbem(_reader_support|_cad|_raster|_gridin)?\.dir/")
            self.assertIn(" -O2 ", command)

        flags = compile_flags(build)
        self.assertEqual([flag for flag in flags if str(build) in flag],
                         [f"-I{build}/_deps/stringbem-src/include"])
        for flag in flags:
            self.assertNotRegex(flag, "^-([OWf]|DHWY)")

    def test_both_libraries_of_deal_ii_in_one_target_are_refused(self) -> None:
        self.assert_refused(self.cmake("macros", "Release", *FETCH, "-DFORCED_FLAVOUR=DEBUG"),
                            "MUST_FOLLOW_CMAKE_BUILD_TYPE")
