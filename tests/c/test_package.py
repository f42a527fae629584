"""Holds the installed library, its header and abi.txt together."""

import re
from pathlib import Path

import pytest

KEPT = Path(__file__).with_name("abi.txt")


def declarations(package):
    """Returns the header without comments, directives and inline functions, on one line."""
    text = (package.prefix / "include" / "lacunary.h").read_text()
    for noise in [r"/\*.*?\*/", r"^#[^\n]*", r"^static inline.*?^}", r'^extern "C" {']:
        text = re.sub(noise, "", text, flags=re.DOTALL | re.MULTILINE)
    return " ".join(text.split())


def prototypes(package):
    return re.findall(
        r"(?:lac_status |const char \*|typedef int \(\*)lac_\w+\)?\(.*?\);", declarations(package)
    )


def layouts(package):
    """Returns the constants and the structs' layouts, as the compiler sees them."""
    text, prints = declarations(package), []
    for name in re.findall(r"\b(LAC_\w+) =", text):
        prints.append(f'"{name} = %d", {name}')
    for name, body in re.findall(r"typedef struct (\w+) {(.*?)}", text):
        prints.append(f'"{name}: %zu bytes", sizeof({name})')
        for declaration in body.split(";")[:-1]:
            for field in re.findall(r"(\w+)(?:\[\d+\])?(?:,|$)", declaration):
                line = f"{name}.{field} at %zu: {declaration.strip()}"
                prints.append(f'"{line}", offsetof({name}, {field})')
    body = "".join(f'printf({arguments}); puts("");\n' for arguments in prints)
    source = f"#include <lacunary.h>\n#include <stdio.h>\nint main(void) {{\n{body}}}\n"
    return package.run(package.compile(package.write("layouts.c", source))).splitlines()


def test_only_the_headers_functions_are_exported(package):
    table = package.run("nm", "--dynamic", "--defined-only", package.libdir / "liblacunary.so")
    exported = {line.split()[-1] for line in table.splitlines()}
    assert exported == set(re.findall(r"\b(lac_\w+)\(", declarations(package)))


def test_the_interface_is_the_kept_one(package):
    actual = prototypes(package) + layouts(package)
    path = package.write("abi.txt", "\n".join(actual) + "\n")
    kept = [line for line in KEPT.read_text().splitlines() if not line.startswith("#")]
    assert actual == kept, f"the build's own list is {path}"


def test_names_and_versions(package):
    (version,) = package.pkg_config("--modversion")
    soname = f"liblacunary.so.{version.split('.')[0]}"
    assert f"soname: [{soname}]" in package.run(
        "readelf", "-d", package.libdir / soname, LC_ALL="C"
    )
    assert (package.libdir / "liblacunary.so").resolve().name == f"liblacunary.so.{version}"


@pytest.mark.parametrize(
    ("header", "suffix"),
    [
        ("lacunary.h", "c"),
        ("lacunary_gmp.h", "c"),
        ("lacunary.h", "cpp"),
        ("lacunary_gmp.hpp", "cpp"),
    ],
)
def test_headers_stand_alone_without_warnings(package, header, suffix):
    body = "lac_options o = LAC_INIT(lac_options); return o.size != sizeof o || !lac_version();"
    source = package.write(f"alone.{suffix}", f"#include <{header}>\nint main(void) {{ {body} }}\n")
    assert package.run(package.compile(source, "-Wconversion", "-Wcast-qual", "-Wundef")) == ""


def test_as_a_subdirectory(package):
    package.write("user.c", "#include <lacunary.h>\nint main(void) { return !lac_version(); }\n")
    lines = [
        "cmake_minimum_required(VERSION 3.18)",
        "project(user C)",
        f'add_subdirectory("{package.root}" lacunary)',
        "add_executable(user user.c)",
        "target_link_libraries(user PRIVATE lacunary::lacunary)",
    ]
    package.write("CMakeLists.txt", "\n".join(lines))
    package.run("cmake", "-B", "build")
    workspace = package.write("go.work", "go 1.26.0\n")  # the user's own, which does not list ours
    package.run("cmake", "--build", "build", "--target", "user", GOWORK=str(workspace))
    assert package.run(package.work / "build" / "user") == ""
