# The paper's empirical claims. Each names a measure (experiments/report/measures.py) and the range that every
# measured value must lie in. Randomised algorithms enter as the median over seeds.
# A ratio of 1.001 stands for "better": a tie does not count.

figure1:
  claim: On a five-node graph an edge can help more after another has been added, so B is not supermodular.
  paper: "-0.89 alone and -1.01 after T (printed as B; they are B/n)"
  experiment: fig1
  measure: counterexample_error
  datasets: [five_nodes]
  at_most: 0.005
  remark: The graph was found by searching for these two numbers, so it may differ from the one that the paper draws.

table1:
  claim: The small and medium graphs have the sizes in Table 1.
  paper: n and m of eight graphs
  experiment: table1
  measure: size_error
  datasets: [tribes, karate, dolphins, moreno, hamster, facebook, grqc, hepth]
  at_most: 0

table1_large:
  claim: The two large graphs have the sizes in Table 1.
  paper: n and m of two graphs
  experiment: table1
  measure: size_error
  datasets: [youtubesnap, livejournal]
  at_most: 0

deter_diff_near_optimum:
  claim: On the small graphs DeterDiff is all but optimal.
  paper: overlapping curves
  experiment: fig2
  measure: excess_over_optimum
  datasets: [tribes, karate, dolphins, moreno]
  algorithms: [deter_diff]
  at_most: 0.05

gradient_near_optimum:
  claim: On the small graphs DeterGrad and ApproxFast are all but optimal.
  paper: overlapping curves
  experiment: fig2
  measure: excess_over_optimum
  datasets: [tribes, karate, dolphins, moreno]
  algorithms: [deter_grad, approx_fast]
  at_most: 0.05

gradient_matches_exact_gain:
  claim: On the medium graphs DeterGrad does about as well as DeterDiff.
  paper: no number given
  experiment: fig3
  measure: excess
  datasets: [hamster, facebook, grqc, hepth]
  algorithms: [deter_grad]
  baseline: deter_diff
  k: 10
  at_most: 0.05

approx_fast_matches_gradient:
  claim: On the medium graphs ApproxFast does about as well as DeterGrad, which it approximates.
  paper: no number given
  experiment: fig3
  measure: excess
  datasets: [hamster, facebook, grqc, hepth]
  algorithms: [approx_fast]
  baseline: deter_grad
  k: 10
  at_most: 0.05

beats_random_small:
  claim: On the small graphs all three proposed algorithms beat Random.
  paper: no number given
  experiment: fig2
  measure: decrease_ratio
  datasets: [tribes, karate, dolphins, moreno]
  algorithms: [deter_diff, deter_grad, approx_fast]
  baseline: random
  k: 5
  at_least: 1.001

beats_random_medium:
  claim: On the medium graphs all three proposed algorithms beat Random.
  paper: no number given
  experiment: fig3
  measure: decrease_ratio
  datasets: [hamster, facebook, grqc, hepth]
  algorithms: [deter_diff, deter_grad, approx_fast]
  baseline: random
  k: 10
  at_least: 1.001

beats_ac_greedy_small:
  claim: On the small graphs all three proposed algorithms beat ACGreedy.
  paper: no number given
  experiment: fig2
  measure: decrease_ratio
  datasets: [tribes, karate, dolphins, moreno]
  algorithms: [deter_diff, deter_grad, approx_fast]
  baseline: ac_greedy
  k: 5
  at_least: 1.001
  remark: ACGreedy here recomputes an exact Fiedler vector every round; the paper does not say how often it does.

beats_ac_greedy_medium:
  claim: On the medium graphs all three proposed algorithms beat ACGreedy by a clear margin.
  paper: no number given
  experiment: fig3
  measure: decrease_ratio
  datasets: [hamster, facebook, grqc, hepth]
  algorithms: [deter_diff, deter_grad, approx_fast]
  baseline: ac_greedy
  k: 10
  at_least: 1.05
  remark: ACGreedy here recomputes an exact Fiedler vector every round; the paper does not say how often it does.

time_linear_in_k:
  claim: ApproxFast's time grows in proportion to k.
  paper: exponent 1
  experiment: fig4
  measure: exponent_in_k
  datasets: [facebook, hepth]
  algorithms: [approx_fast]
  k: 50
  at_least: 0.8
  at_most: 1.2

time_in_eps:
  claim: ApproxFast's time grows as the inverse square of eps.
  paper: exponent -2
  experiment: table2
  measure: exponent_in_eps
  datasets: [hamster, facebook, grqc, hepth, youtubesnap]
  algorithms: [approx_fast]
  k: 10
  at_least: -2.4
  at_most: -1.6
  remark: The solves follow the inverse square. A smaller eps also enlarges the hull, which can steepen the slope.

insensitive_to_eps:
  claim: ApproxFast's result changes little as eps goes from 0.2 to 0.5.
  paper: 0.1% to 3.1% in Table 2
  experiment: table2
  measure: spread_over_eps
  datasets: [hamster, facebook, grqc, hepth, youtubesnap]
  algorithms: [approx_fast]
  k: 10
  at_most: 0.05

table2_values:
  claim: ApproxFast reaches the values of B/n in Table 2.
  paper: twenty values, shown in the table
  experiment: table2
  measure: published_deviation
  datasets: [hamster, facebook, grqc, hepth, youtubesnap]
  algorithms: [approx_fast]
  k: 10
  at_least: -0.03
  at_most: 0.03

faster_than_dense:
  claim: ApproxFast is much faster than DeterDiff and DeterGrad.
  paper: over 900 times (118 s and 110 s against over 30 hours)
  experiment: fig4
  measure: time_ratio
  datasets: [facebook, hepth]
  algorithms: [deter_diff, deter_grad]
  baseline: approx_fast
  k: 50
  at_least: 2.0
  remark: Times depend on the implementation. The dense pair here takes O(n^2) a round, in compiled code.

faster_than_ac_greedy:
  claim: ApproxFast is much faster than ACGreedy.
  paper: 2.5 times on Facebook, 3.0 on Hepth, over 10 on Douban
  experiment: fig4
  measure: time_ratio
  datasets: [facebook, hepth, douban]
  algorithms: [ac_greedy]
  baseline: approx_fast
  k: 50
  at_least: 2.0
  remark: Times depend on the implementation. ACGreedy here uses the same solver as ApproxFast, with warm starts.

approx_fast_times:
  claim: ApproxFast picks 50 edges in about two minutes on Facebook and Hepth, and within an hour on Douban.
  paper: 118 s, 110 s and under 3,600 s
  experiment: fig4
  measure: published_time_ratio
  datasets: [facebook, hepth, douban]
  algorithms: [approx_fast]
  k: 50
  at_most: 2.0
  remark: >-
    The factor of two allows for a different machine. On Douban the hull outgrows its cap of 4,000 vertices in most
    rounds, and the exact search takes over; with no cap one round can take minutes.

million_nodes:
  claim: ApproxFast picks 50 edges on real graphs of one and four million nodes.
  paper: 11 hours and 44 hours
  experiment: fig4
  measure: published_time_ratio
  datasets: [youtubesnap, livejournal]
  algorithms: [approx_fast]
  k: 50
  at_most: 2.0
  remark: Generated graphs and the incremental variant do not count towards this verdict; Figure 4 shows them apart.
