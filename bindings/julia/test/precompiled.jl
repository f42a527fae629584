# What precompiled packages and system images hold, and how the package lives beside others.

@testset "constants of a precompiled package" begin
    packages = mktempdir(SCRATCH)
    write(joinpath(packages, "Constants.jl"), """
        module Constants
        using Lacunary
        const MADE_BY = getpid()
        const X, Y = gens("x y")
        const F = (X - big(2)^70 * Y)^2
        const R = (X^2 - Y^2) // (2X + 2Y)
        const OTHERS = [zero(X), Poly(-5), X^big(10)^30, X + 1, X + 2]
        const TABLE = Dict(X + k => k for k in 1:20)
        end
        """)
    program = """
        push!(LOAD_PATH, $(repr(packages)))
        pushfirst!(DEPOT_PATH, $(repr(mktempdir(SCRATCH))))
        using Constants: MADE_BY, X, Y, F, R, OTHERS, TABLE
        println(MADE_BY != getpid())
        println(R)
        println(F)
        println(determinant([OTHERS[4] 1; 1 OTHERS[5]]))
        GC.gc()
        println(join(OTHERS, ", "))
        println(R * 2 + Y)
        println([get(TABLE, X + k, 0) for k in 1:20] == 1:20)
        """
    @test readlines(child(program)) == [
        "true", "(x - y)/2", "x^2 - $(big(2)^71)*x*y + $(big(2)^140)*y^2", "x^2 + 3*x + 1",
        "0, -5, x^$(big(10)^30), x + 1, x + 2", "x", "true",
    ]
end

@testset "the state that loading can leave" begin
    program = """
        Lacunary.EXITING[] = true # as in a system image
        Lacunary.__init__()
        println(Lacunary.EXITING[])
        Lacunary.PACKAGE_DIRECTORY[] = nothing # as under Julia 1.11.0, where `__init__` cannot know it
        println(Lacunary.enclosing_checkout())
        script = Module()
        included = Base.include(script, $(repr(joinpath(PACKAGE, "src", "Lacunary.jl"))))
        println(included.enclosing_checkout())
        """
    @test readlines(child(program)) == ["false", realpath(REPOSITORY), realpath(REPOSITORY)]
end

@testset "code in one of Julia's images is not native" begin
    system_image = dlopen(unsafe_string(Base.JLOptions().image_file))
    @test !Lacunary.is_native(dlsym(system_image, :jl_system_image_data))

    # These stand for precompiled packages of Julia 1.9 or later.
    for mark in ("jl_system_image_data", "jl_image_pointers")
        source = joinpath(SCRATCH, "$mark.c")
        write(source, "char $mark[8];\nint box(void) { return 1; }\n")
        image = compile_c(source, "$mark.so", `-shared -fPIC`)
        @fails ArgumentError "shared library" interpolate(dlsym(dlopen(image), :box); thread_safe=true)
    end
    @test Lacunary.is_native(c_box(:any_box))
end

@testset "no more names are exported" begin
    # A new export could clash with a name of Nemo's or Oscar's, and so break a program that uses both.
    exported = """
        Lacunary Poly gens variables coefficients exponents coeff degree degrees total_degree evaluate multiply
        divexact divides verify_product interpolate expand determinant resultant discriminant Stats LacunaryError
        NotDivisible BoundsExceeded LimitExceeded BoxError ParseError CheckpointError Cancelled BadPoint"""
    @test Set(names(Lacunary)) == Set(Symbol.(split(exported)))
end
