template:
  bootstrap: 5
# docs/ holds the manual's own pages.
destination: build/site

reference:
  - title: Learn a graph
    contents:
      - wishgraph-package
      - learn_graph
      - wishgraph-tables
      - wishgraph-choices
      - wishgraph-rows
      - wishgraph-people
      - wishgraph-biology
      - wishgraph-wide
      - wishgraph-priors
      - wishgraph-models
      - wishgraph-chain
      - beta_bernoulli
      - edge_probs
      - summary.graph_posterior
      - plot.graph_posterior
      - coef.graph_posterior
      - predict.graph_posterior
      - as_draws_array.graph_posterior
      - imputations
      - weights.graph_posterior
      - check_fit
      - differences
      - summary.group_posterior
      - loo.graph_posterior
      - select_graph
      - wishgraph-data-checks
  - title: Report a network
    contents: [node_centrality, node_clusters, map_draws, prior_sensitivity,
               as.matrix.graph_posterior]
  - title: Graphs and data
    contents: [ugraph, plot.ugraph, prime_components, hasse_diagram, pd_complete, cov_data,
               simulate_data, anxiety, yeast, wishgraph-ptsd, wishgraph-studying]
  - title: Priors on a known graph
    contents: [hiw, mean.hiw, rgwishart, dgwishart, cov_wishart, rcovwishart, dcovwishart,
               coef.hiw, log_constant, plot.log_estimate]
  - title: Gaussian maximum likelihood
    contents: [fit_concentration, summary.gaussian_fit, predict.gaussian_fit]
  - title: Skew-normal models
    contents: [esn, desn, plot.esn, conditional, mardia, skew_patterns, marked_graph,
               fit_skew_normal, summary.skew_normal_fit, predict.skew_normal_fit]
  - title: Printing
    contents: [wishgraph-printing]
