# The paper's lemmas and theorems, in its order. The keys are those of claims.yaml, but `algorithms` names a check of
# experiment/theory.yaml, and the measures are in experiments/report/theory_measures.py.
#
#   an identity holds          to a relative error of 1e-9
#   an inequality holds        to 1e-9; a strict one, by more than that
#   a share says something     if it is at least 1%
#   a real size                2,000 nodes, the smallest of the paper's medium graphs

marginal_decrease:
  claim: The printed formula in L⁺, L²⁺ and L³⁺ gives the decrease of B from one new edge.
  paper: Lemma 3.1
  experiment: theory
  measure: marginal_error
  datasets: &one_edge_graphs [five_nodes, all_3, all_4, all_5, all_6, karate, les_miserables]
  algorithms: [one_edge]
  at_most: 1.0e-9
  remark: A case is a graph, with all its non-edges, or 500 drawn at random where it has more.

monotonicity:
  claim: Every new edge lowers B.
  paper: Lemma 3.2
  experiment: theory
  measure: least_decrease
  datasets: *one_edge_graphs
  algorithms: [one_edge]
  at_least: 1.0e-9

not_supermodular:
  claim: B is not supermodular.
  paper: Lemma 3.3
  experiment: theory
  measure: largest_gain_growth
  datasets: [five_nodes]
  algorithms: [subsets]
  at_least: 1.000000001
  remark: One graph suffices. The two numbers of the paper's example are judged with Figure 1.

ratio_bound:
  claim: The submodularity ratio is at least (λ₂/n)⁵, where λ₂ is the Laplacian's second eigenvalue.
  paper: Lemma 3.6
  experiment: theory
  measure: ratio_over_bound
  datasets: &enumerated_graphs [five_nodes, all_3, all_4, all_5, all_6]
  algorithms: [subsets]
  at_least: 0.999999999
  other_readings:
    real_size: &bound_at_a_real_size
      reading: On a generated graph of 2,000 nodes
      role: usefulness
      measure: ratio_bound
      datasets: [synthetic_2k]
      algorithms: [greedy]
      at_least: 0.01
    figure1: {reading: On Figure 1's graph, role: aside, measure: ratio_bound, datasets: [five_nodes], algorithms: [greedy]}
  remark: >-
    "All graphs" are the connected ones to which an edge can be added, each once up to isomorphism. The five-node graph
    of Figure 1 is one of them, and is also listed alone.

curvature_bound:
  claim: The curvature is at most 1 − (λ₂/n)⁵.
  paper: Lemma 3.6
  experiment: theory
  measure: curvature_slack
  datasets: *enumerated_graphs
  algorithms: [subsets]
  at_least: 0.999999999
  other_readings:
    real_size: *bound_at_a_real_size

ratio_below_one:
  claim: The submodularity ratio is strictly below 1.
  paper: Lemma 3.6
  experiment: theory
  measure: submodularity_ratio
  datasets: &all_small_graphs [all_3, all_4, all_5, all_6]
  algorithms: [subsets]
  at_most: 0.999999999
  other_readings:
    guarantee: &guarantee_holds
      reading: Theorem 3.7 on the same graphs
      role: harmlessness
      measure: greedy_over_guarantee
      algorithms: [greedy]
      at_least: 0.999999999
    figure1: {reading: On Figure 1's graph, role: aside, datasets: [five_nodes]}
  remark: Nothing else in the paper rests on this. A ratio of 1 only makes the guarantee stronger.

curvature_above_zero:
  claim: The curvature is strictly above 0.
  paper: Lemma 3.6
  experiment: theory
  measure: curvature
  datasets: *all_small_graphs
  algorithms: [subsets]
  at_least: 1.0e-9
  other_readings:
    guarantee: *guarantee_holds
    others:
      reading: Except on complete graphs less a matching
      role: harmlessness
      measure: curvature_of_the_others
      datasets: [all_4, all_5, all_6]
    figure1: {reading: On Figure 1's graph, role: aside, datasets: [five_nodes]}
  remark: Theorem 3.7 divides by the curvature. Where that is 0, we take the formula's limit, which is the ratio.

square_update:
  claim: The printed updates give L⁺ and L²⁺ of the graph with one more edge.
  paper: Algorithms 1 and 2
  experiment: theory
  measure: square_update_error
  datasets: *one_edge_graphs
  algorithms: [one_edge]
  at_most: 1.0e-9

cube_update:
  claim: The printed update gives L³⁺ of the graph with one more edge.
  paper: Algorithms 1 and 2
  experiment: theory
  measure: cube_update_error
  datasets: *one_edge_graphs
  algorithms: [one_edge]
  at_most: 1.0e-9
  reading: As printed
  other_readings:
    corrected: {reading: Corrected, role: correction, measure: corrected_cube_error}
    effect:
      reading: DeterDiff with the printed update
      role: harmlessness
      experiment: causes
      measure: excess
      datasets: [karate, dolphins, hamster, facebook]
      algorithms: [printed_deter_diff]
      baseline: deter_diff
      k: 5
      at_most: 0.05
    trace: {reading: Its trace as printed, role: aside, measure: cube_trace_error, at_most: 1.0e-9}
  remark: >-
    The printed formula gathers products of matrices as if they commuted, which only their trace allows. The corrected
    one also takes O(n²) operations, so DeterDiff and DeterGrad keep their cost; an implementation must use it.

greedy_guarantee:
  claim: DeterDiff reaches at least (1 − exp(−αγ))/α of the best decrease, for ratio γ and curvature α.
  paper: Theorem 3.7
  experiment: theory
  measure: greedy_over_guarantee
  datasets: *enumerated_graphs
  algorithms: [greedy]
  at_least: 0.999999999
  reading: With the exact γ and α
  other_readings:
    real_size:
      reading: With Lemma 3.6's bounds, on a generated graph of 2,000 nodes
      role: usefulness
      measure: guarantee_from_bounds
      datasets: [synthetic_2k]
      at_least: 0.01
    reached:
      reading: Really reached
      role: aside
      measure: greedy_share
      datasets: [all_3, all_4, all_5, all_6, karate, les_miserables]
    certified:
      reading: Certified by this project
      role: aside
      measure: certified_share
      datasets: [all_3, all_4, all_5, all_6, karate, les_miserables, synthetic_150, synthetic_2k]
  remark: >-
    The exact γ and α need every set of new edges, so beyond a few nodes only Lemma 3.6's bounds are known. A case is a
    graph and a number of edges: any number on the graphs of up to six nodes, and up to two on the larger ones.

gradient:
  claim: The derivative of B by a new edge's weight is 2n bᵀL³⁺b.
  paper: Lemma 3.8
  experiment: theory
  measure: gradient_ratio
  datasets: *one_edge_graphs
  algorithms: [one_edge]
  at_least: 0.999999999
  at_most: 1.000000001
  reading: As printed
  other_readings:
    negated: {reading: With a minus sign, role: correction, measure: negated_gradient_error, at_most: 1.0e-9}
  remark: The algorithms take the edge with the largest bᵀL³⁺b, which is the steepest descent all the same.

sketch_lemma:
  claim: A random sketch of 24 ln n / β² rows keeps every squared distance to within a factor of 1 ± β.
  paper: Lemma 4.1
  experiment: theory
  measure: sketch_distortion
  datasets: &sketched_graphs [karate, les_miserables, synthetic_150]
  algorithms: [sketch]
  settings: {sketch: {sketch_size: theorem}}
  at_most: 1
  reading: Printed sketch size
  other_readings:
    ours: &with_our_sketch {reading: Our sketch size, role: aside, settings: {sketch: {sketch_size: default}}}
  remark: >-
    As in the paper's experiments, ε = 0.4, and β = 3ε/14. The lemma lets one draw in n fail; we let none. Our size,
    ln n / ε², is about 500 times smaller. It is the one that fits the paper's times, and the lemma does not cover it.

solver_lemma:
  claim: A Laplacian solver can reach a relative error of δ in the L-norm, which is the square root of xᵀLx.
  paper: Lemma 4.2
  experiment: theory
  measure: solve_error
  datasets: &solved_graphs [karate, les_miserables, synthetic_150, synthetic_2k]
  algorithms: [solver_error]
  at_most: 1
  remark: >-
    The lemma says that such a solver exists, so this checks one: conjugate gradients with an approximate Cholesky
    factor, the kind that the paper uses, at δ = 0.1, 0.001 and 1e-6. Its time is part of Theorem 4.9's.

norm_lemma:
  claim: Applying L⁺ multiplies a vector's L-norm by at most 2n⁴.
  paper: Lemma 4.3
  experiment: theory
  measure: norm_growth
  datasets: *solved_graphs
  algorithms: [solver_error]
  at_most: 1
  remark: This is measured at the worst vector, the Fiedler vector. The slack here carries into the next two lemmas.

two_solves_lemma:
  claim: Two solves in a row, each of accuracy δ, err by at most δ' = 2n⁴(δ² + 2δ).
  paper: Lemma 4.4
  experiment: theory
  measure: two_solve_error
  datasets: *solved_graphs
  algorithms: [solver_error]
  at_most: 1
  other_readings:
    real_size:
      reading: At 2,000 nodes and the usual δ = 1e-6
      role: usefulness
      measure: two_solve_bound
      datasets: [synthetic_2k]
      at_most: 1
  remark: Each solve is given all the error that it may have, along the vector that L⁺ stretches most.

inexact_sketch_lemma:
  claim: If the solves are accurate enough, the computed sketch keeps every squared distance to within 1 ± 7β/3.
  paper: Lemma 4.5
  experiment: theory
  measure: inexact_sketch_distortion
  datasets: *sketched_graphs
  algorithms: [sketch]
  settings: {sketch: {sketch_size: theorem}}
  at_most: 1
  reading: Printed sketch size
  other_readings:
    ours: *with_our_sketch
    real_size:
      reading: Accuracy needed at 2,000 nodes
      role: usefulness
      measure: required_accuracy
      datasets: [synthetic_2k]
      algorithms: [solver_error]
      at_least: 2.2e-16
  remark: >-
    Each row is given all the error that the lemma allows, aimed at the pair of nodes that it harms most. The lemma's
    premise cannot be met once δ is below the rounding error of double precision, 2.2e-16.

hull_lemma:
  claim: FastHull's vertices span a hull that is within μ times the diameter of every point.
  paper: Lemma 4.7
  experiment: theory
  measure: hull_distance
  datasets: *sketched_graphs
  algorithms: [sketch]
  settings: {sketch: {sketch_size: theorem}}
  at_most: 1
  reading: Printed sketch size
  other_readings:
    ours: {reading: Our sketch size, settings: {sketch: {sketch_size: default}}}
    diameter: {reading: "Its diameter, against 1 − 2μ", role: aside, measure: hull_diameter, at_least: 0.9}
  remark: >-
    This runs a plain FastHull with μ = ε/8, and finds each distance by non-negative least squares. The lemma's count of
    operations is not checked apart; the hull's time is part of Theorem 4.9's.

round_guarantee:
  claim: In each round, ApproxFast's edge has at least 1 − ε of the largest gradient.
  paper: Theorem 4.8
  experiment: theory
  measure: gradient_share
  datasets: [seven_nodes]
  algorithms: [stale_sketch]
  at_least: 0.999999999
  reading: As printed, with QB formed once, as ε goes to 0
  other_readings:
    repaired: &with_a_fresh_column
      reading: With a fresh column of Q for each new edge, at ε = 0.4 and the printed sketch size
      role: correction
      datasets: *sketched_graphs
      algorithms: [rounds]
      settings: {rounds: {sketch_size: theorem}}
      at_least: 0.6
    ours:
      <<: *with_a_fresh_column
      reading: The same, at our sketch size
      role: aside
      settings: {rounds: {sketch_size: default}}
    effect:
      reading: An exact sketch with QB formed once
      role: harmlessness
      experiment: causes
      measure: excess
      datasets: [hamster, facebook, grqc, hepth]
      algorithms: [qb_once]
      baseline: deter_grad
      k: 10
      at_most: 0.05
  remark: >-
    As ε goes to 0 the sketch becomes exact, and the theorem promises the largest gradient itself. It does not cover our
    sketch size, with which Figures 3 and 4 and Table 2 are made.

running_time:
  claim: ApproxFast's time for a round grows as nl + m, for a hull of l vertices, which makes it nearly linear in m.
  paper: Theorem 4.9
  experiment: theory
  measure: exponent_in_bound
  datasets: [growing]
  algorithms: [running_time]
  at_most: 1.2
  reading: Against the bound nl + m
  other_readings:
    largest: {reading: Against m alone, measure: last_exponent_in_m}
    all: {reading: "Against m, with the small graphs too", role: aside, measure: exponent_in_m}
    hull: {reading: The hull when n doubles, role: aside, measure: hull_growth_per_doubling}
  remark: >-
    The bound is k(nl + m)/ε² up to logarithms. It is nearly linear only while l stays small. The verdict rests on the
    three largest graphs, since a fixed overhead flattens the slope on the small ones. These are generated graphs of mean
    degree 6, not the paper's. Growth in k and in ε is judged with Figure 4 and Table 2.
