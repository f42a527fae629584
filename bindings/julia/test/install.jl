# A new user's first call, in an empty depot and with no path set.

const FIRST_CALL = "using Lacunary; print(expand(\"(x + 1)^2\"))"

"Runs a program in a depot of its own. Returns its output and its messages."
function as_new_user(program, depot; environment...)
    variables = filter(pair -> !occursin(r"^(LACUNARY|JULIA)_", pair.first), Dict(ENV))
    merge!(variables, Dict(string(name) => value for (name, value) in environment))
    variables["JULIA_DEPOT_PATH"] = depot
    log = tempname(SCRATCH)
    command = setenv(`$JULIA --compile=min -O0 -e $program`, variables)
    return read(pipeline(ignorestatus(command); stderr=log), String), read(log, String)
end

"A depot with an empty registry, so that Pkg does not fetch one."
function new_depot()
    depot = mktempdir(SCRATCH)
    registry = mkpath(joinpath(depot, "registries", "Empty"))
    write(joinpath(registry, "Registry.toml"), "name = \"Empty\"\nuuid = \"$(Base.UUID(UInt128(1)))\"\nrepo = \"\"\n[packages]\n")
    return depot
end

const PIN = joinpath("scripts", "pin-julia-library")

"The lines that library.lock should have in a copy of the repository."
function pins_of(copy)
    fresh = tempname(SCRATCH)
    run(`$(joinpath(copy, PIN)) $fresh`)
    return readlines(fresh)
end

@testset "library.lock lists today's sources" begin
    stale = symdiff(pins_of(REPOSITORY), readlines(joinpath(PACKAGE, "library.lock")))
    @test isempty(stale) || error("run $PIN, for ", join(unique(last.(split.(stale))), ", "))
end

function commit_all(clone)
    run(`$(joinpath(clone, PIN))`)
    run(`git -C $clone add .`)
    run(`git -C $clone -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -qm test`)
end

"A program that gives Pkg a command, whose messages stay out of the output."
with_pkg(command) = "using Pkg; redirect_stdout(() -> $command, stderr); "

"A library that has nothing but a version, and says when it is opened."
function impostor(version)
    source = joinpath(SCRATCH, "impostor.c")
    write(source, """
        #include <stdio.h>
        const char *lac_version(void) { return "$version"; }
        __attribute__((constructor)) static void opened(void) { puts("opened"); fflush(stdout); }
        """)
    return compile_c(source, "impostor-$version.so", `-shared -fPIC`)
end

let clone = mkdir(joinpath(SCRATCH, "clone")), depot = new_depot()
    for part in ("CMakeLists.txt", "go.mod", "go.sum", "capi", "cmake", "core", "include", "bindings/julia", PIN,
                 ".gitignore")
        mkpath(dirname(joinpath(clone, part)))
        cp(joinpath(REPOSITORY, part), joinpath(clone, part))
    end

    @testset "the pins are the same in a tarball, within another repository, and beside ignored files" begin
        expected = pins_of(REPOSITORY)
        @test pins_of(clone) == expected
        run(`git -C $SCRATCH init -q`)
        @test pins_of(clone) == expected
        rm(joinpath(SCRATCH, ".git"); recursive=true)
        run(`git -C $clone init -q`)
        write(joinpath(clone, "core", "core.test"), "no commit has this, so no user could build from its id")
        @test pins_of(clone) == expected
    end

    commit_all(clone)
    libraries() = [joinpath(root, name) for (root, _, names) in walkdir(joinpath(depot, "lacunary")) for name in names]

    @testset "Pkg.add builds from its clone" begin
        add = with_pkg("Pkg.add(url=$(repr("file://" * clone)), subdir=\"bindings/julia\")")
        output, messages = as_new_user(add * FIRST_CALL, depot)
        @test output == "x^2 + 2*x + 1" || error(messages)
        @test length(libraries()) == 1
    end

    @testset "another version of Julia finds that library" begin
        @test Lacunary.lasting_hash("foobar") == 0x85944171f73967e8 # a published value
        name = string(Lacunary.lasting_hash(read(joinpath(clone, "bindings", "julia", "library.lock"), String)); base=16)
        @test dirname.(libraries()) == [joinpath(depot, "lacunary", "$(Sys.KERNEL)-$(Sys.ARCH)", "added-$name")]
    end

    @testset "Pkg.update delivers a change in C alone, whatever the refs are called" begin
        open(joinpath(clone, "capi", "entry.c"), "a") do io
            println(io, "#include <stdio.h>")
            println(io, "__attribute__((constructor)) static void mended(void) { puts(\"mended\"); fflush(stdout); }")
        end
        commit_all(clone)
        drop_refs = """
        for clone in readdir(joinpath(DEPOT_PATH[1], "clones"); join=true)
            foreach(ref -> run(`git -C \$clone update-ref --no-deref -d \$ref`),
                    readlines(`git -C \$clone for-each-ref "--format=%(refname)"`))
        end
        """
        output, messages = as_new_user(with_pkg("Pkg.update()") * drop_refs * FIRST_CALL, depot)
        @test output == "mended\nx^2 + 2*x + 1" || error(messages)
    end

    @testset "the library outlasts Pkg.gc, the clones and a move of the depot" begin
        depot = mv(depot, depot * "-moved")
        rm(joinpath(depot, "clones"); recursive=true)
        output, messages = as_new_user("using Dates; " * with_pkg("Pkg.gc(collect_delay=Day(0))") * FIRST_CALL, depot)
        @test output == "mended\nx^2 + 2*x + 1" || error(messages)
        @test !occursin("Building", messages)
    end

    @testset "a clone is rebuilt when it changes" begin
        @test Lacunary.enclosing_checkout() == realpath(REPOSITORY)
        before = Lacunary.fingerprint(clone)
        for name in ("more_test.go", "core.test", "cpu.prof", ".poly.go.swp", "poly.go~")
            write(joinpath(clone, "core", name), "package core\n")
        end
        @test Lacunary.fingerprint(clone) == before
        open(io -> println(io), joinpath(clone, "include", "lacunary.h"), "a")
        @test Lacunary.fingerprint(clone) != before
    end

    @testset "without sources, an installed library serves if it is this release" begin
        home = mktempdir(SCRATCH)
        package = joinpath(mkpath(joinpath(home, ".local", "share")), "Lacunary")
        cp(PACKAGE, package)
        cp(joinpath(REPOSITORY, "include"), joinpath(home, ".local", "include")) # which makes it no checkout
        open(io -> println(io, "0"^40, " absent.go"), joinpath(package, "library.lock"), "a") # so none is cached
        installed = mkpath(joinpath(home, ".local", "lib"))
        for name in ("liblacunary.so", "liblacunary.so.1", "liblacunary.so.1.0.0")
            cp(impostor("1.0.0"), joinpath(installed, name))
        end
        program = """
        using Lacunary
        try Poly(1) catch e; println(e.msg) end
        cp(ENV["BUILT"], $(repr(joinpath(installed, Lacunary.RELEASE_NAME))))
        $FIRST_CALL"""
        output, messages = as_new_user(program, depot; HOME=home, JULIA_PROJECT=package, BUILT=first(libraries()))
        @test endswith(output, "x^2 + 2*x + 1") || error(messages)
        @test !occursin("opened", output)
        @test occursin("LACUNARY_LIBRARY", output) || Lacunary.installed_library() !== nothing
    end

    @testset "a named library of another release is refused" begin
        output, messages = as_new_user(FIRST_CALL, depot; LACUNARY_LIBRARY=impostor("1.0.0"))
        @test occursin("is liblacunary 1.0.0, but this package needs $(Lacunary.RELEASE)", messages)
    end
end
