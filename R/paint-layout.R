# Where the vertices of a network go.
#
# Each connected component is laid out by itself, in units in which a vertex has an area of about 1,
# and the components are then packed. src/drawing/layout.h has the cost that a layout minimises.

max_circle_size <- 12L
# Beyond this many vertices, the distances between all of them take too long.
max_annealed_size <- 1500L
# The width over the height that suits a figure with a title and a legend.
layout_aspect <- 1.15

# `effects` are the weights of the edges, if they have any. A `layout` of the user's may hold more
# vertices than the graph, if both have names.
network_layout <- function(graph, layout = NULL, effects = NULL) {
  if (identical(layout, "circle")) {
    layout <- circle_layout(graph$size)
  } else if (!is.null(layout)) {
    layout <- read_layout(layout, graph)
  } else if (graph$size <= max_circle_size && length(effects) == 0L) {
    layout <- circle_layout(graph$size)
  } else if (graph$size > max_annealed_size) {
    layout <- with_fixed_stream(igraph::layout_with_fr(igraph::as.igraph(graph)))
  } else {
    if (is.null(effects)) effects <- rep(1, nrow(graph$edges))
    layout <- packed_layout(graph, abs(effects))
  }
  dimnames(layout) <- list(graph$names, c("x", "y"))
  layout
}

read_layout <- function(layout, graph) {
  if (!is.numeric(layout) || !identical(ncol(layout), 2L) || !all(is.finite(layout))) {
    refuse(layout, "layout", "\"circle\", or a matrix of finite numbers with two columns")
  }
  if (!is.null(graph$names) && all(graph$names %in% rownames(layout))) {
    return(layout[graph$names, , drop = FALSE])
  }
  layout[graph_positions(layout, graph, "layout"), , drop = FALSE]
}

circle_layout <- function(size) {
  angle <- 2 * pi * (seq_len(size) - 1 - if (size %in% c(2L, 4L)) 0.5 else 0) / size
  round(cbind(sin(angle), cos(angle)), 10L)
}

# An edge of this weight or more is never left behind a node if that can be helped.
strong_weight <- 0.2

packed_layout <- function(graph, weights) {
  component <- igraph::components(igraph::as.igraph(graph))$membership
  members <- unname(split(seq_len(graph$size), component))
  members <- members[order(-lengths(members))]
  pieces <- lapply(members, function(vertices) {
    is_inside <- component[graph$edges[, 1L]] == component[vertices[1L]]
    component_layout(subgraph(graph, vertices), weights[is_inside])
  })
  if (length(pieces) > 1L) pieces[[1L]] <- dominant_piece(pieces[[1L]], graph$size)
  do.call(rbind, packed_pieces(pieces))[order(unlist(members)), , drop = FALSE]
}

# A component with this share of the vertices is enlarged to at least this width, in the shape of
# the figure. The gap that a stray vertex needs is then small beside it.
dominant_share <- 0.6
least_dominant_width <- 6

dominant_piece <- function(piece, size) {
  spans <- spans_of(piece)
  if (nrow(piece) < dominant_share * size || min(spans) == 0) {
    return(piece)
  }
  width <- max(spans * c(1, layout_aspect), least_dominant_width)
  t(t(piece) * width / c(1, layout_aspect) / spans)
}

# The weakest edge wants to be this many times as long as a strong one.
weak_edge_length <- 4
# Each vertex gets this much area, which leaves room for gaps between clusters.
vertex_area <- 1.7
# Only so many edges for each vertex, the strongest, are kept clear of vertices and of one another.
cleared_edges <- 5L

component_layout <- function(graph, weights) {
  size <- graph$size
  if (size <= 2L) {
    return(cbind(1.25 * seq_len(size), 0))
  }
  network <- igraph::as.igraph(graph)
  strengths <- pmin(weights / max(stats::quantile(weights, 0.9), 1e-8), 1)
  distances <- igraph::distances(network, weights = weak_edge_length^(1 - strengths))
  # Points that fill a square have a mean squared distance of a third of its area.
  area <- vertex_area * size
  distances <- distances * sqrt(area / 3 / mean(distances^2))
  starts <- lapply(layout_starts(network, strengths, distances), function(x) {
    x <- scale(x, scale = FALSE)
    x * sqrt(area / 6 / max(mean(rowSums(x^2)), 1e-12))
  })
  most <- if (size > max_labelled_size) 0L else cleared_edges * size
  cleared <- utils::head(order(-weights), most)
  importance <- pmax(pmin(weights / strong_weight, 1)^2, 0.02)
  best_rotation(core(core_anneal_layout(
    starts, distances, graph$edges[cleared, , drop = FALSE], importance[cleared], sqrt(area) / 2,
    default_threads()
  )))
}

# Small graphs are cheap, and every flaw shows in them, so they get more tries.
layout_starts <- function(network, strengths, distances) {
  with_fixed_stream(c(
    list(igraph::layout_with_mds(network, distances)),
    replicate(if (nrow(distances) <= 30L) 3L else 1L, simplify = FALSE, {
      igraph::layout_with_fr(network, weights = pmax(strengths, 0.03)^2, grid = "nogrid")
    })
  ))
}

spans_of <- function(points) apply(points, 2L, function(x) diff(range(x)))

# The turn that gives the points the smallest box that is wider than it is tall. Points that are
# nearly on a line are put on it, since the panel would magnify what is left.
best_rotation <- function(points) {
  turned <- lapply(seq(0, pi, length.out = 181L), function(angle) {
    points %*% rbind(c(cos(angle), sin(angle)), c(-sin(angle), cos(angle)))
  })
  spans <- vapply(turned, spans_of, numeric(2L))
  best <- order(spans[1L, ] < spans[2L, ], (spans[1L, ] + 1) * (spans[2L, ] + 1))[1L]
  turned[[best]] * rep(spans[, best] > 0.2, each = nrow(points))
}

# Components keep this far from one another. They are placed on a grid whose step is a fraction of
# that, and single vertices on one of whole steps, which puts them in rows.
packing_gap <- 1.2
packing_steps <- 3L

# Moves each piece in turn, from the largest down, to the free place where it least enlarges the
# drawing. So small pieces fill the corners that the first leaves.
packed_pieces <- function(pieces) {
  pieces <- lapply(pieces, function(x) t(t(x) - apply(x, 2L, min)))
  if (length(pieces) == 1L) {
    return(pieces)
  }
  sizes <- vapply(pieces, spans_of, numeric(2L))
  reach <- max(sizes) + sqrt(sum((sizes[1L, -1L] + packing_gap) * (sizes[2L, -1L] + packing_gap))) +
    max(sizes[, -1L]) + 2 * packing_gap
  step <- 1.001 * packing_gap / packing_steps
  # The grid runs right and down from the top left of the first piece, and has a column of single
  # vertices just beside that.
  across <- seq(sizes[1L, 1L] %% (packing_steps * step), reach * layout_aspect + 2, by = step)
  down <- sizes[2L, 1L] - seq(0, reach, by = step)
  places <- cbind(rep(across, length(down)), rep(down, each = length(across)))
  is_whole <- function(x) seq_along(x) %% packing_steps == 1L
  in_rows <- places[c(outer(is_whole(across), is_whole(down), "&")), , drop = FALSE]
  box <- cbind(0, sizes[, 1L])
  placed <- list(hull_of(pieces[[1L]]))
  for (k in seq_along(pieces)[-1L]) {
    piece <- t(t(pieces[[k]]) - c(0, sizes[2L, k]))
    # Equal pieces, such as single vertices, share what is known of the free places.
    is_repeat <- k > 2L && identical(pieces[[k]], previous)
    previous <- pieces[[k]]
    if (!is_repeat) free <- if (nrow(piece) == 1L) in_rows else places
    for (hull in if (is_repeat) placed[k - 1L] else placed) {
      free <- free[is_clear_of(hull, hull_of(piece), free), , drop = FALSE]
    }
    width <- pmax(free[, 1L] + sizes[1L, k], box[1L, 2L])
    height <- box[2L, 2L] - pmin(free[, 2L] - sizes[2L, k], box[2L, 1L])
    best <- order(pmax(width / layout_aspect, height), width * height, free[, 2L], free[, 1L])[1L]
    pieces[[k]] <- t(t(piece) + free[best, ])
    placed[[k]] <- hull_of(pieces[[k]])
    box <- t(apply(cbind(box, t(pieces[[k]])), 1L, range))
  }
  pieces
}

hull_directions <- rbind(cos(0:7 * pi / 8), sin(0:7 * pi / 8))

# The least and the greatest extent of the points in each direction.
hull_of <- function(points) apply(points %*% hull_directions, 2L, range)

# For each row of `shifts`, whether some direction separates `moved`, so shifted, from `fixed`.
is_clear_of <- function(fixed, moved, shifts) {
  along <- t(shifts %*% hull_directions)
  is_beyond <- along > fixed[2L, ] - moved[1L, ] + packing_gap
  colSums(is_beyond | along < fixed[1L, ] - moved[2L, ] - packing_gap) > 0
}
