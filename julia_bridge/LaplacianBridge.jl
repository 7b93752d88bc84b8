# Only numbers and strings cross the bridge. Arrays stay in NumPy's memory and are passed by address,
# and solvers stay here under a key, so Python's garbage collector, which runs on any thread, never
# has to call Julia.
module LaplacianBridge

using Laplacians: Laplacians, ApproxCholParams, approxchol_lap
using LinearAlgebra: BLAS
using Random: seed!
using SparseArrays: SparseMatrixCSC

const SOLVERS = Dict{Int,Function}()

borrow(::Type{T}, address, dims...) where {T} = unsafe_wrap(Array, Ptr{T}(UInt(address)), dims)

julia_version() = string(VERSION)

laplacians_folder() = pkgdir(Laplacians)

"Factor the Laplacian of a symmetric adjacency matrix, given as SciPy's three zero-based arrays."
function factor!(key, n, entries, starts, indices, weights, seed)
    adjacency = SparseMatrixCSC(
        n,
        n,
        borrow(Int64, starts, n + 1) .+ 1,
        borrow(Int64, indices, entries) .+ 1,
        copy(borrow(Float64, weights, entries)),
    )
    seed!(seed)
    # The defaults, less the one stagnation test that prints to stdout. The silent ones remain.
    SOLVERS[key] = approxchol_lap(adjacency; params=ApproxCholParams(:deg, 0, 0, 0))
    return nothing
end

function release!(key)
    delete!(SOLVERS, key)
    return nothing
end

"Solve for the columns of an n x width block in order, until `seconds` have passed; return how many."
function solve!(key, n, width, rhs, solution, tolerance, seconds)
    solver = SOLVERS[key]
    b, x = borrow(Float64, rhs, n, width), borrow(Float64, solution, n, width)
    # Threaded dot products round differently for each thread count.
    BLAS.set_num_threads(1)
    deadline = time() + seconds
    for column in 1:width
        x[:, column] = solver(b[:, column]; tol=tolerance)
        time() >= deadline && return column
    end
    return width
end

end
