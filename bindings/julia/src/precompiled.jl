# What a precompiled package or a system image may hold: polynomials, and the code of a `@cfunction`.
#
# Julia saves objects with null in place of their pointers, and gives no notice before it does. So a
# Poly that is made during precompilation keeps a copy of its terms in Julia's heap, from which its
# first use in another process makes a new handle. A RationalFunction gets one from its two parts.

precompiling() = ccall(:jl_generating_output, Cint, ()) != 0

save_terms(f::Poly) =
    SavedTerms(variables(f), join_blocks(term_blocks(f, :coefficients)), join_blocks(term_blocks(f, :exponents)))

const RESTORING = ReentrantLock()

"Has the library's function `make` give the owner its handle, unless another thread was first."
function restore_handle!(owner, make, arguments)
    @nospecialize owner make arguments
    lock(RESTORING) do
        # This may be within == or hash, which do not yield.
        owner.handle == C_NULL && compute(make, (Output(owner), arguments...), Options(; yields=false))
    end
    return owner.handle::Address
end

@noinline function restored_handle(f::Poly)
    saved = f.saved
    saved === nothing && return C_NULL
    names = c_names(saved.variables)
    arguments = (names, c_length(names), CIntegers(saved.coefficients), CIntegers(saved.exponents))
    return restore_handle!(f, lac_poly_new, arguments)
end

@noinline function restored_handle(r::RationalFunction)
    r.numerator.saved === nothing && return C_NULL
    return restore_handle!(r, lac_rational_new, (r.numerator, r.denominator))
end

"The path and the base address of the shared object that holds an address, or `nothing`."
function shared_object(place::Address)
    info = fill(C_NULL, 4) # a Dl_info
    ccall(:dladdr, Cint, (Address, Ptr{Address}), place, info) == 0 && return nothing
    return (path=unsafe_string(Ptr{UInt8}(info[1])), base=info[2])
end

# Each of Julia's images defines one of these. A package's may keep its data in a file of its own.
const IMAGE_SYMBOLS = (:jl_system_image_data, :jl_image_pointers)

"""
Whether code belongs to a shared library, and is not what Julia compiled. System images are shared
objects too, as are precompiled packages from Julia 1.9 on.
"""
function is_native(code::Address)
    object = shared_object(code)
    object === nothing && return false
    library = Libdl.dlopen(object.path, Libdl.RTLD_LAZY | Libdl.RTLD_NOLOAD; throw_error=false)
    library === nothing && return true # the main program
    marks = [Libdl.dlsym(library, name; throw_error=false) for name in IMAGE_SYMBOLS]
    Libdl.dlclose(library)
    is_own(mark) = mark !== nothing && shared_object(mark) == object # dlsym also searches what a library links
    return !any(is_own, marks)
end
