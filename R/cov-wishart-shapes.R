# The shapes `alpha` of a cov_wishart.

# For each vertex, the number of its neighbours that precede it.
earlier_counts <- function(graph, order) {
  tabulate(subgraph(graph, order)$edges[, 2L], graph$size)[order(order)]
}

read_shapes <- function(alpha, delta, graph, order) {
  earlier <- earlier_counts(graph, order)
  if (is.null(alpha)) {
    later <- degrees_of(graph) - earlier
    return(if (is.null(delta)) 2 * earlier + 5 else check_delta(delta) + 2 * (graph$size - later))
  }
  if (!is.null(delta)) abort("argument", "Give `alpha` or `delta`, not both.")
  if (is.list(alpha)) alpha <- letac_massam_shapes(alpha, graph, order)
  if (!is.numeric(alpha) || !isTRUE(all(alpha >= 0 & alpha <= max_shape))) {
    refuse(alpha, "alpha", paste("numbers from 0 to", max_shape))
  }
  if (length(alpha) == 1L) alpha <- rep(unname(alpha), graph$size)
  names <- check_names(names(alpha), "alpha")
  as.double(
    alpha[match_variables(names, length(alpha), "alpha", graph$names, graph$size, "the graph")]
  )
}

# Letac and Massam's IW_QG family, as a covariance Wishart: Khare and Rajaratnam's section 3.2.
#
# Its density has a power of the determinant of Sigma^-1 on each clique and separator. In a Hasse
# order each such determinant is the product of 1 / D_i over the set, so the powers add up.
letac_massam_shapes <- function(shapes, graph, order) {
  if (length(shapes) != 2L || !setequal(names(shapes), c("cliques", "separators"))) {
    abort("argument", "A list for `alpha` must have the two elements `cliques` and `separators`.")
  }
  if (!is_hasse_order(graph, order)) {
    abort(
      "not_homogeneous", "Letac and Massam's shapes give a covariance Wishart distribution only ",
      "in a Hasse order of a homogeneous graph. Give `alpha` a number for each variable."
    )
  }
  powers <- function(name, sets) {
    given <- shapes[[name]]
    if (!is.numeric(given) || !all(is.finite(given)) || !length(given) %in% c(1L, length(sets))) {
      wanted <- paste0("one finite number, or one for each of the ", name, " (", length(sets), ")")
      refuse(given, paste0("alpha$", name), wanted)
    }
    each <- 2 * given + lengths(sets) + 1
    sum_by(rep(each, lengths(sets)), as.integer(unlist(sets)), graph$size)
  }
  parts <- core(core_prime_components(graph))
  later <- degrees_of(graph) - earlier_counts(graph, order)
  alpha <- powers("cliques", parts$components) -
    powers("separators", Filter(length, parts$separators)) - 2 * later
  if (any(alpha < 0)) {
    abort(
      "argument", "These shapes make `alpha` negative for ",
      list_of(vertex_ids(graph, which(alpha < 0))),
      ". Raise those of their cliques, or lower those of their separators."
    )
  }
  alpha
}
