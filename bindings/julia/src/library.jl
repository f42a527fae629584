# The functions of lacunary.h. The library is loaded at the first call.
#
# While a thread is in the library, Go's frames lie on its stack, and Go would not survive their
# being unwound or left behind. Yet Julia code can run on top of them: GMP allocates through Julia's
# collector, which may deliver Ctrl-C and run finalizers. So both wait until the call returns, no
# call blocks for long (job.jl), and the library never calls back into Julia (probing.jl).

const SIGNATURES = let P = Address, N = Csize_t
    (
        lac_integers_free = (P,),
        lac_text_free = (P,),
        lac_job_wait = (P, Cdouble, P, P),
        lac_job_warning = (P, P, P),
        lac_job_cancel = (P, P),
        lac_job_free = (P,),
        lac_job_claim = (P, N, Cdouble, Cint, P, P),
        lac_job_release = (P, UInt64, N, Cdouble, P),
        lac_job_tell_all = (P, UInt64, N, P, P, P),
        lac_poly_new = (P, P, N, P, P, P, P),
        lac_poly_int = (P, Int64, P),
        lac_poly_free = (P,),
        lac_poly_embed = (P, P, P, N, P, P),
        lac_poly_describe = (P, P, P),
        lac_poly_names = (P, P, P),
        lac_poly_terms = (P, P, P, N, N, P, P),
        lac_poly_coefficient = (P, P, P, P),
        lac_poly_degrees = (P, P, P),
        lac_poly_total_degree = (P, P, P, P),
        lac_equal = (P, P, P, P, P),
        lac_evaluate = (P, P, P, P, P, P),
        lac_negate = (P, P, P, P),
        lac_add = (P, P, P, P, P),
        lac_subtract = (P, P, P, P, P),
        lac_multiply = (P, P, P, P, P),
        lac_divide = (P, P, P, P, P),
        lac_power = (P, P, P, P, P),
        lac_verify_product = (P, P, P, P, P, P, P),
        lac_parse = (P, P, N, P, N, P, P),
        lac_read = (P, P, P, N, P, P),
        lac_format = (P, P, Cint, N, P, P),
        lac_expand = (P, P, P, P),
        lac_determinant = (P, P, N, P, N, P, P),
        lac_resultant = (P, P, P, P, P, P),
        lac_discriminant = (P, P, P, P, P),
        lac_list_length = (P, P, P),
        lac_list_rational = (P, P, N, P),
        lac_list_poly = (P, P, N, P),
        lac_gcd = (P, P, P, P, P),
        lac_lcm = (P, P, P, P, P),
        lac_cofactors = (P, P, P, P, P, P, P),
        lac_content = (P, P, P, P),
        lac_derivative = (P, P, P, P, P),
        lac_collect = (P, P, P, P, P, P),
        lac_substitute = (P, P, P, P, N, P, P),
        lac_rational_new = (P, P, P, P, P),
        lac_rational_parts = (P, P, P, P),
        lac_rational_equal = (P, P, P, P, P),
        lac_rational_negate = (P, P, P, P),
        lac_rational_add = (P, P, P, P, P),
        lac_rational_subtract = (P, P, P, P, P),
        lac_rational_multiply = (P, P, P, P, P),
        lac_rational_divide = (P, P, P, P, P),
        lac_rational_power = (P, P, P, P, P),
        lac_rational_derivative = (P, P, P, P, P),
        lac_rational_substitute = (P, P, P, P, N, P, P),
        lac_rational_format = (P, P, Cint, N, P, P),
        lac_rational_parse = (P, P, N, P, N, P, P),
        lac_cancel = (P, P, P, P),
        lac_parse_all = (P, P, P, N, P, N, P, P),
        lac_read_all = (P, P, P, P, N, P, P),
        lac_parse_matrix = (P, P, N, P, N, P, P),
        lac_rational_determinant = (P, P, N, P, N, P, P),
        lac_rational_resultant = (P, P, P, P, P, P),
        lac_rational_discriminant = (P, P, P, P, P),
        lac_list_kind = (P, P, N, P),
        lac_list_list = (P, P, N, P),
        lac_rational_free = (P,),
        lac_list_free = (P,),
        lac_interpolate_all = (P, P, P, P, P, P),
        lac_interpolate_all_word = (P, P, P, P, P, P),
        lac_interpolate_all_batch = (P, P, P, P, P, P),
        lac_reconstruct = (P, P, P, P, P, P),
        lac_reconstruct_batch = (P, P, P, P, P, P),
        lac_reconstruct_job = (P, P, P, P),
        lac_interpolate_all_job = (P, P, P, P),
    )
end

const ENTRIES = fill(C_NULL, length(SIGNATURES))
const LOADING = ReentrantLock()

# A signal can make Julia exit from the middle of a call, and the finalizers then run on that thread.
const EXITING = Ref(false)

function __init__()
    # A system image holds these as they were at the exit of the process that made it.
    fill!(ENTRIES, C_NULL)
    EXITING[] = false
    PACKAGE_DIRECTORY[] = pkgdir(@__MODULE__)
end

entry(i) = ENTRIES[i] == C_NULL ? load_library()[i] : ENTRIES[i]

@noinline function load_library()
    lock(LOADING) do
        last(ENTRIES) == C_NULL || return
        path = locate_library()::String
        library = Libdl.dlopen(path)
        check_release(library, path)
        atexit(() -> EXITING[] = true)
        copyto!(ENTRIES, [Libdl.dlsym(library, name) for name in collect(keys(SIGNATURES))])
    end
    return ENTRIES
end

function check_release(library, path)
    version = Libdl.dlsym(library, :lac_version; throw_error=false)
    version === nothing && error("$path is not liblacunary")
    release = unsafe_string(ccall(version, Cstring, ()))
    release == RELEASE || error(
        "$path is liblacunary $release, but this package needs $RELEASE. Restart Julia with that release in ",
        "LACUNARY_LIBRARY, or without this variable, so that the package builds its own.")
end

if isdefined(GC, :enable_finalizers)
    enable_finalizers(on) = GC.enable_finalizers(on)
else
    enable_finalizers(on) = ccall(:jl_gc_enable_finalizers, Cvoid, (Address, Cint), Core.getptls(), on)
end

for (i, (name, types)) in enumerate(pairs(SIGNATURES))
    given = [Symbol(:given, k) for k in eachindex(types)]
    passed = [Symbol(:passed, k) for k in eachindex(types)]
    conversions = [:($p = $(T === Address ? address : T)($g)) for (p, T, g) in zip(passed, types, given)]
    @eval function $name($(given...))
        f = entry($i)
        GC.@preserve $(given...) begin
            $(conversions...)
            return disable_sigint() do
                enable_finalizers(false)
                status = ccall(f, Int32, ($(types...),), $(passed...))
                enable_finalizers(true)
                return status
            end
        end
    end
end

const POLY_FREE = findfirst(==(:lac_poly_free), keys(SIGNATURES))
const RATIONAL_FREE = findfirst(==(:lac_rational_free), keys(SIGNATURES))

"""
Frees a handle from a finalizer. It does not reach GMP, and so needs no guard. Lifting one would
raise a pending Ctrl-C here, where it is lost.
"""
free_quietly(handle::Address, free::Int=POLY_FREE) = EXITING[] || ccall(ENTRIES[free], Int32, (Address,), handle) == 0
