# Finds the liblacunary that belongs to this package, or builds it.
#
# `Pkg.add(url=…, subdir=…)` installs this directory alone, and `Pkg.update` sees no change outside
# it. So library.lock lists the library's sources by their Git ids: a fix in Go or C changes the
# package, and the list says what to build. See scripts/pin-julia-library.

"Reads a file of the package while it is compiled, and has it compiled again when that changes."
function embedded_file(name)
    path = joinpath(dirname(@__DIR__), name)
    include_dependency(path)
    return read(path, String)
end

const PACKAGE = Base.PkgId(@__MODULE__)
const PINNED_SOURCES = embedded_file("library.lock")
const RELEASE = String(match(r"^version = \"(.*)\""m, embedded_file("Project.toml"))[1])

const LIBRARY_NAME = "liblacunary.$(Libdl.dlext)"
const RELEASE_NAME = Sys.isapple() ? "liblacunary.$RELEASE.dylib" : "liblacunary.so.$RELEASE"

# Set when the package is loaded, since compiled code may have moved with its depot, and since Julia 1.5
# answers `pkgdir` from the environment that is active, which may change.
const PACKAGE_DIRECTORY = Ref{Union{Nothing,String}}(nothing)

# Some versions, such as 1.11.0, record a package's path only after its `__init__` has run. A module that
# was loaded by `include` has no such path, and no compiled code that could have moved.
package_directory() = something(PACKAGE_DIRECTORY[], pkgdir(@__MODULE__), dirname(@__DIR__))

"Returns a path or name for `dlopen`."
function locate_library()
    named = get(ENV, "LACUNARY_LIBRARY", "")
    isempty(named) || return named

    checkout = enclosing_checkout()
    library = cached_library(checkout)
    isfile(library) && return library

    lacking = filter(!have_tool, checkout === nothing ? ["go", "cmake", "git"] : ["go", "cmake"])
    if isempty(lacking)
        origin = checkout === nothing ? find_pinned_files() : checkout
        origin === nothing || return build_library(library, origin)
    end
    installed = installed_library()
    installed === nothing || return installed
    reason = isempty(lacking) ? "its sources are neither with the package nor among Pkg's clones" :
             "building it needs $(join(lacking, " and ")) on the PATH"
    error("$RELEASE_NAME is not installed, and $reason. Run Pkg.develop on bindings/julia in a clone of the ",
          "repository, install the library with CMake, or name its file in the environment variable LACUNARY_LIBRARY.")
end

"The copy of the repository that holds the package, or `nothing`."
function enclosing_checkout()
    isdir(package_directory()) || return nothing
    checkout = dirname(dirname(realpath(package_directory())))
    has(path...) = isfile(joinpath(checkout, path...))
    return has("include", "lacunary.h") && has("go.mod") ? checkout : nothing # an installation has the header too
end

hex(x) = string(hash(x); base=16)

"The 64-bit FNV-1a hash. Unlike `hash`, it is the same in every version of Julia."
function lasting_hash(text::String)
    offset_basis = 0xcbf29ce484222325
    prime = 0x00000100000001b3
    return foldl((state, byte) -> xor(state, byte) * prime, codeunits(text); init=offset_basis)
end

const PINNED_NAME = string(lasting_hash(PINNED_SOURCES); base=16)

"""
Where the library is kept once it is built. Its name depends on all its sources, and the builds of
one checkout share a directory. It is no scratch space, which `Pkg.gc` would delete.

After `Pkg.add`, nothing in the path depends on the version of Julia. The `Pkg.gc` of another version
may delete the clone, and the library could then not be built again.
"""
function cached_library(checkout)
    sources = checkout === nothing ? PINNED_NAME : fingerprint(checkout)
    directory = checkout === nothing ? "added-$sources" : "checkout-$(hex(checkout))"
    system = "$(Sys.KERNEL)-$(Sys.ARCH)"
    return joinpath(first(DEPOT_PATH), "lacunary", system, directory, "liblacunary-$sources.$(Libdl.dlext)")
end

have_tool(name) = Sys.which(name) !== nothing || name == "go" && isfile("/usr/local/go/bin/go")

"Goes by the release's full name, because a library that was opened to ask for its version would stay."
function installed_library()
    prefixes = (joinpath(homedir(), ".local"), "/usr/local")
    paths = [joinpath(prefix, lib, RELEASE_NAME) for prefix in prefixes for lib in ("lib", "lib64")]
    for candidate in [RELEASE_NAME; paths]
        Libdl.dlopen(candidate; throw_error=false) === nothing || return candidate
    end
    return nothing
end

"Whether a file may go into the library. Tests, and what they and editors leave behind, do not."
is_source(name) = !startswith(name, r"[.#]") && !endswith(name, r"_test\.go|\.test|\.prof|~")

"A hash of all that goes into the library."
function fingerprint(checkout)
    paths = [joinpath(checkout, name) for name in ("CMakeLists.txt", "go.mod", "go.sum")]
    for part in ("capi", "cmake", "core", "include")
        for (directory, _, names) in walkdir(joinpath(checkout, part)), name in names
            is_source(name) && push!(paths, joinpath(directory, name))
        end
    end
    return hex(join(hash(read(path, String)) for path in paths if isfile(path)))
end

# Pkg keeps a clone of the whole repository under clones/ in a depot. That is all that is assumed of
# Pkg: the files are asked for by their ids, so no manifest, revision or name of a ref is needed.

"The contents of the pinned sources, by their paths."
const PinnedFiles = Dict{String,Vector{UInt8}}

"The pinned sources from the first clone that has them all, or `nothing`."
function find_pinned_files()
    for clones in filter(isdir, joinpath.(DEPOT_PATH, "clones")), clone in readdir(clones; join=true)
        files = pinned_files(clone)
        files === nothing || return files
    end
    return nothing
end

function pinned_files(clone)
    pins = [split(line, ' '; limit=2) for line in split(PINNED_SOURCES, r"\r?\n"; keepempty=false)]
    repository = isdir(joinpath(clone, ".git")) ? joinpath(clone, ".git") : clone
    answers = mktemp() do request, io
        foreach(pin -> println(io, first(pin)), pins)
        close(io)
        command = ignorestatus(`git --git-dir=$repository cat-file --batch`)
        return IOBuffer(read(pipeline(command; stdin=request, stderr=devnull)))
    end
    files = PinnedFiles()
    for (id, path) in pins
        # Git answers "ID missing", or "ID blob SIZE" and then the contents and a newline.
        header = match(r"^(\w+) blob (\d+)$", readline(answers))
        (header === nothing || header[1] != id) && return nothing
        files[path] = read(answers, parse(Int, header[2]))
        readline(answers)
    end
    return files
end

source_directory(checkout::String, work) = checkout

function source_directory(files::PinnedFiles, work)
    directory = joinpath(work, "sources")
    for (path, contents) in files
        mkpath(dirname(joinpath(directory, path)))
        write(joinpath(directory, path), contents)
    end
    return directory
end

# Several processes may build at once: each has its own directory, and the file appears in one step.
function build_library(library, origin)
    @info "Building liblacunary. This happens once."
    cache = dirname(library)
    mkpath(cache)
    mktempdir(cache) do work
        build = joinpath(work, "build")
        build_step(`cmake -S $(source_directory(origin, work)) -B $build`, work)
        build_step(`cmake --build $build`, work)
        built = realpath(joinpath(build, LIBRARY_NAME))
        systemerror(library, ccall(:rename, Cint, (Cstring, Cstring), built, library) != 0)
    end
    for path in readdir(cache; join=true)
        endswith(path, ".$(Libdl.dlext)") && path != library && rm(path; force=true)
    end
    return library
end

function build_step(command, work)
    log = joinpath(work, "log")
    open(io -> success(pipeline(command; stdout=io, stderr=io)), log, "w") ||
        error("building liblacunary failed at $command:\n", read(log, String))
end
