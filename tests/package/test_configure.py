"""What CMake refuses before anything is compiled."""

import tempfile
from pathlib import Path

from user import BUILDS, ROOT, UserTest, cached, run


class Subdirectory(UserTest):
    def test_project_links_the_flavour_of_its_build_type(self) -> None:
        for project, flavour in (("macros", "Debug"), ("plain", "Release")):
            self.assert_would_link(self.configure(project, flavour, f"-DSOURCE={ROOT}"), flavour)

    def test_both_libraries_of_deal_ii_in_one_target_are_refused(self) -> None:
        self.assert_refused(
            self.cmake("macros", "Release", f"-DSOURCE={ROOT}", "-DFORCED_FLAVOUR=DEBUG"),
            "MUST_FOLLOW_CMAKE_BUILD_TYPE")


class Requirements(UserTest):
    def on_deal_ii_without(self, *features: str) -> list[str]:
        """The command that configures StringBEM on a deal.II that denies having them."""
        real = Path(cached(BUILDS[0], "deal.II_DIR"))
        fake = Path(tempfile.mkdtemp(dir=self.scratch))
        (fake / "deal.IIConfigVersion.cmake").symlink_to(real / "deal.IIConfigVersion.cmake")
        (fake / "deal.IIConfig.cmake").write_text(
            f'include("{real}/deal.IIConfig.cmake")\n'
            + "".join(f"set(DEAL_II_WITH_{feature} OFF)\n" for feature in features))
        return ["cmake", "-G", "Ninja", "-S", str(ROOT), "-B", str(fake / "build"),
                f"-Ddeal.II_DIR={fake}"]

    def test_every_missing_feature_is_named(self) -> None:
        self.assert_refused(self.on_deal_ii_without("MPI", "UMFPACK"),
                            "DEAL_II_WITH_MPI and DEAL_II_WITH_UMFPACK")

    def test_missing_deal_ii_is_one_message_with_the_remedy(self) -> None:
        command = self.on_deal_ii_without()[:-1] + ["-DCMAKE_DISABLE_FIND_PACKAGE_deal.II=ON"]
        self.assert_refused(command, "needs deal.II 9.4 or later", "apt install libdeal.ii-dev")

    def test_what_only_the_tests_need_can_be_done_without(self) -> None:
        command = self.on_deal_ii_without("P4EST")
        options = ["-DSTRINGBEM_BUILD_TESTS=OFF", "-DSTRINGBEM_BUILD_EXAMPLES=OFF"]
        self.assert_refused(command, "DEAL_II_WITH_P4EST", *options)
        self.assertIn("Build files have been written", run(*command, *options))
