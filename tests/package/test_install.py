"""cmake --install and find_package."""

import re

from user import BUILDS, OTHER, ROOT, SUFFIX, UserTest, flavour_of, run

INSTALLED = [flavour_of(build) for build in BUILDS]


class MovedPrefix(UserTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.link_quickly()
        cls.install()

    def test_program_solves_an_installed_model_with_the_installed_library(self) -> None:
        for flavour in INSTALLED:
            program = self.prefix / "bin" / f"stringbem{SUFFIX[flavour]}"
            libraries = run("ldd", program)
            self.assertIn(f"=> {self.prefix}/", libraries)
            self.assert_libraries(libraries, flavour)
            self.assert_program_solves(program, self.prefix / "share/doc/stringbem")

    def test_package_names_neither_the_checkout_nor_the_old_prefix(self) -> None:
        files = list(self.prefix.rglob("*.cmake"))
        self.assertIn("StringBEMConfig.cmake", [path.name for path in files])
        for path in files:
            for place in (ROOT, *BUILDS, self.scratch):
                self.assertNotIn(f"{place}/", path.read_text(encoding="utf-8"), path)

    def test_links_of_the_manual_hold(self) -> None:
        docs = self.prefix / "share/doc/stringbem"
        links = [(page, link) for page in docs.rglob("*.md")
                 for link in re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)",
                                        page.read_text(encoding="utf-8"))]
        self.assertIn((docs / "README.md", "doc/library.md"), links)
        for page, link in links:
            # The sources and the tests are not installed.
            target = (page.parent / link).resolve().relative_to(docs)
            if target.parts[0] in ("README.md", "doc", "examples"):
                self.assertTrue((docs / target).exists(), f"{page.name} links to {link}")

    def test_plain_project_solves(self) -> None:
        for flavour in INSTALLED:
            build_type = "Debug" if flavour == "Debug" else ""
            self.assert_solves(self.configure("plain", build_type), flavour)

    def test_project_with_the_macros_of_deal_ii_solves(self) -> None:
        for flavour in INSTALLED:
            self.assert_solves(self.configure("macros", flavour), flavour)

    def test_each_build_type_gets_its_flavour_or_is_told_what_to_do(self) -> None:
        for project, build_type, flavour in (
                ("plain", "", "Release"), ("plain", "RelWithDebInfo", "Release"),
                ("plain", "Debug", "Debug"), ("macros", "", "Debug"),
                ("macros", "Release", "Release")):
            with self.subTest(project=project, build_type=build_type):
                if flavour in INSTALLED:
                    self.assert_would_link(self.configure(project, build_type), flavour)
                else:
                    self.assert_refused(self.cmake(project, build_type),
                                        f"-DCMAKE_BUILD_TYPE={OTHER[flavour]}",
                                        f"install a {flavour} build")

    def test_both_libraries_of_deal_ii_in_one_target_are_refused(self) -> None:
        for flavour in INSTALLED:
            forced = f"-DFORCED_FLAVOUR={OTHER[flavour].upper()}"
            self.assert_refused(self.cmake("macros", flavour, forced),
                                "MUST_FOLLOW_CMAKE_BUILD_TYPE")

    def test_deal_ii_with_other_features_is_refused(self) -> None:
        self.assert_refused(self.cmake("plain", INSTALLED[0], "-DDEAL_II_WITH_SOMETHING_NEW=ON"),
                            "built on another deal.II", "SOMETHING_NEW")

    def test_only_the_same_major_version_is_accepted(self) -> None:
        self.configure("plain", INSTALLED[0], "-DWANTED_VERSION=1.0")
        self.assert_refused(self.cmake("plain", INSTALLED[0], "-DWANTED_VERSION=2"),
                            'requested version "2"')
