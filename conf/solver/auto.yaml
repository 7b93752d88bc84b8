# Laplacians.jl where it is set up, otherwise native. Work that is not the paper's stays on the faster native solver.
name: auto
project_methods: native
large_graphs: native
