"""Configures a project that fetches Coffret, and looks at its targets. Compiling the SDK again would take minutes."""
import json
import shutil

from support import SOURCE, InScratchFolder

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES CXX)

set(COFFRET_WITH_ENCRYPTION OFF)
set(COFFRET_WITH_RECOVERY OFF)
set(COFFRET_WITH_UNICODE OFF)

include(FetchContent)
FetchContent_Declare(coffret GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(coffret)

add_executable(shared main.cpp)
target_link_libraries(shared PRIVATE coffret::coffret coffret::plugin)
add_executable(alone main.cpp)
target_link_libraries(alone PRIVATE coffret::baseline_codecs)
"""
UNWANTED_PACKAGES = ("Boost", "GTest", "rapidcheck", "nlohmann_json", "ZLIB")


class FetchContent(InScratchFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()

        # A repository of the files as they are now, committed or not. It lacks the archiver and the tests.
        for name in ("cmake", "sdk", "plugins"):
            shutil.copytree(SOURCE / name, cls.folder / "origin" / name)
        shutil.copy(SOURCE / "CMakeLists.txt", cls.folder / "origin")
        for command in ("init -b main", "add .", "-c user.name=test -c user.email=test@localhost commit -m all"):
            cls.execute("git", "-C", "origin", *command.split())

        cls.write("user/CMakeLists.txt", PROJECT)
        cls.write("user/main.cpp", "int main() {}\n")
        cls.write("build/.cmake/api/v1/query/codemodel-v2", "")
        cls.execute("cmake", "-S", "user", "-B", "build", f"-DURL={(cls.folder / 'origin').as_uri()}",
                    *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in UNWANTED_PACKAGES))

        replies = [json.loads(path.read_text()) for path in cls.folder.glob("build/.cmake/api/v1/reply/target-*")]
        cls.targets = {reply["name"]: reply for reply in replies}

    def link_line(self, name):
        return " ".join(part["fragment"] for part in self.targets[name]["link"]["commandFragments"])

    def test_adds_no_archiver_and_installs_nothing(self):
        programs = {name for name, target in self.targets.items() if target["type"] == "EXECUTABLE"}
        self.assertEqual(programs, {"shared", "alone", "coffret_plugin_probe"})

        self.execute("cmake", "--install", "build", "--prefix", self.folder / "prefix")
        self.assertFalse((self.folder / "prefix").exists())

    def test_leaves_the_settings_of_the_project_alone(self):
        flags = self.targets["shared"]["compileGroups"][0].get("compileCommandFragments", [])
        self.assertEqual([part["fragment"] for part in flags], ["-std=gnu++20"])

    def test_shared_library_brings_its_plugins(self):
        needed = {dependency["id"].split("::")[0] for dependency in self.targets["coffret"]["dependencies"]}
        self.assertIn("coffret_plugins", needed)

    def test_features_that_are_off_need_no_library(self):
        for library in ("libcoffret_baseline_codecs.a", "libcoffret.a", "zstd", "xxhash"):
            self.assertIn(library, self.link_line("alone"))
        for library in ("sodium", "isal", "utf8proc"):
            self.assertNotIn(library, self.link_line("alone") + self.link_line("coffret"))
