#' The weight of each row under heavy tails
#'
#' With `tails = "t"`, [learn_graph()] gives each row a weight, by which its covariance matrix is
#' divided. The weights average about 1, and a row far from the pattern of the others gets a small
#' one. `plot(fit, "weights")` shows them, and names the rows that were discounted most.
#'
#' @param object A `graph_posterior`, from [learn_graph()] with `tails = "t"`.
#' @param ... Unused; an unknown argument is an error.
#' @return A numeric vector of posterior means, with an element for each row of the data as they
#'   were given, and their names if they had any. It is `NA` for a row that was left out or, with
#'   `lags`, had no past.
#' @examples
#' fit <- learn_graph(stackloss, tails = "t", iter = 1000)
#' round(weights(fit), 2)
#' plot(fit, "weights")
#' @export
weights.graph_posterior <- function(object, ...) {
  check_dots_empty(...)
  model <- check_posterior(object, "object")$model
  design <- model$design
  if (!has_heavy_tails(design)) {
    abort(
      "argument", "The rows of this fit have no weights. Fit with `tails = \"t\"` to let the ",
      "model discount some."
    )
  }
  places <- design$places[series_windows(design$series, lags_of(design))[, 1L]]
  weights <- replace(rep(NA_real_, design$table_rows), places, row_average(object, "weights"))
  stats::setNames(weights, design$row_names)
}

# A row is called discounted below this weight.
discounted_weight <- 0.25
# From here on, a t distribution is hard to tell from a normal one.
nearly_normal_nu <- 30

describe_tails <- function(fit) {
  if (!has_heavy_tails(fit$model$design)) {
    return(NULL)
  }
  nu <- stats::quantile(posterior_draws(fit)[["nu"]], c(0.5, 0.025, 0.975), names = FALSE)
  shown <- formatC(signif(nu, 2L), format = "fg", big.mark = ",")
  paste0(
    "Tails: Student's t with nu = ", shown[1L], " (95% interval ", shown[2L], " to ", shown[3L],
    ")", if (nu[1L] > nearly_normal_nu) ", which is close to normal",
    ". Rows with a weight below ", discounted_weight, ": ",
    with_commas(sum(weights(fit) < discounted_weight, na.rm = TRUE)),
    "; see weights(fit). A missing edge is a zero ",
    tolower(model_terms(fit$model$type)$effect_label), ", not independence."
  )
}

# Where a column has this share of one value, a t distribution with so low a nu gains by shrinking
# onto that value, and takes all the other rows for outliers.
collapsing <- c(share = 0.4, nu = 2)

ties_text <- function(fit) {
  model <- fit$model
  if (!isTRUE(stats::median(fit$draws[["nu"]]) < collapsing[["nu"]])) {
    return(NULL)
  }
  shares <- apply(model_rows(model), 2L, function(x) {
    x <- x[!is.na(x)]
    max(tabulate(match(x, x))) / length(x)
  })
  tied <- which(shares > collapsing[["share"]] & !is_ranked(model))
  if (length(tied) > 0L) {
    paste0(
      "Many rows share one value in ", list_of(model$variables[tied]), ". The t distribution has ",
      "shrunk onto those rows, which can make false edges look certain. Do not trust this fit: ",
      "use `margins = \"rank\"`."
    )
  }
}

# At most this many of the lowest weights are named.
named_weights <- 8L

plot_weights <- function(fit, main) {
  weights <- weights(fit)
  table <- data.frame(row = seq_along(weights), weight = unname(weights))
  table$name <- if (is.null(names(weights))) as.character(table$row) else names(weights)
  table <- table[!is.na(table$weight), ]
  is_low <- table$weight < discounted_weight
  old <- saved_settings()
  graphics::par(mar = c(4, 4.5, 3.7, 1))
  on.exit(graphics::par(old))
  graphics::plot(
    table$row, table$weight,
    type = "n", ylim = c(0, max(table$weight, 1.1)), las = 1L, bty = "l", xlab = "Row",
    ylab = "Mean weight"
  )
  graphics::abline(h = c(1, discounted_weight), col = colours$muted, lty = c("solid", "dotted"))
  graphics::points(
    table$row, table$weight,
    pch = 19L, cex = max(min(0.9, 12 / sqrt(nrow(table))), 0.2),
    col = ifelse(is_low, colours$negative, colours$positive)
  )
  lowest <- utils::head(table[order(table$weight), ], named_weights)
  label_apart(lowest[lowest$weight < 2 * discounted_weight, ])
  paint_title(title_or(main, "The weight of each row"), line = 2)
  note <- paste(
    count_of(sum(is_low), "row"), "of", with_commas(nrow(table)), "below the dotted line"
  )
  paint_title(note, line = 0.6, font = 3L, largest = 1)
  table
}

# Labels each point, on the side of the middle, unless that would cover an earlier label.
label_apart <- function(points) {
  labels <- shorten(points$name)
  sides <- ifelse(points$row > mean(graphics::par("usr")[1:2]), -1, 1)
  widths <- graphics::strwidth(paste0(labels, "nn"), cex = 0.8)
  centres <- points$row + sides * widths / 2
  kept <- integer()
  for (i in seq_along(labels)) {
    covers <- abs(centres[kept] - centres[i]) < (widths[kept] + widths[i]) / 2 &
      abs(points$weight[kept] - points$weight[i]) < 1.2 * graphics::strheight("M", cex = 0.8)
    if (any(covers)) next
    kept <- c(kept, i)
    graphics::points(points$row[i], points$weight[i], cex = 1.3)
    graphics::text(
      points$row[i], points$weight[i], labels[i], pos = 3 + sides[i], cex = 0.8, xpd = NA
    )
  }
}
