# The *request* of a checkpoint: everything but the seed that determines its result, under the names
# that a user would know.

# Imputed cells are stored on the data's scale, so their origin counts too.
request_of <- function(specs) {
  requests <- lapply(unname(specs), function(spec) {
    own <- each_part("request", spec, spec)
    parts <- without_null(replace(spec$parts, names(own), own))
    list(
      data = c(
        spec[c("variables", "n", "df", if (is_wide(spec)) "root" else "scatter")],
        list(if (needs_rows(spec)) spec$values)
      ),
      means = if (has_cells(spec)) spec$centres, model = spec$family,
      "kinds of row" = if (needs_rows(spec)) parts, delta = spec$prior$delta, D = spec$prior$D,
      edge_prior = spec$prior$edges, prior_only = spec$prior_only,
      design_effect = design_effect_of(spec), "edges' odds" = spec$prior$boosts
    )
  })
  c(requests[[1L]], list(
    "groups' labels" = specs[[1L]]$parts$group$labels, groups = requests[-1L],
    choices = specs[[1L]]$choices, effect_size = effects_of(specs)
  ), without_null(list("listed pairs" = specs[[1L]]$listed)))
}

# What was learned of the effects, as in R/run-pilot.R. NULL where `delta` and `D` say it all.
effects_of <- function(specs) {
  prior <- specs[[1L]]$prior
  if (!is.null(prior$is_learned) || !is.null(attributes(prior$effect_size))) {
    list(
      effect_size = prior$effect_size, attributes = attributes(prior$effect_size),
      slabs = if (has_slab(specs[[1L]])) lapply(unname(specs), function(spec) spec$prior$slab),
      is_learned = prior$is_learned
    )
  }
}

# Those of a checkpoint, if they could be this call's. Any other checkpoint is refused later.
stored_effects <- function(stored, specs, given) {
  effects <- stored[["effect_size"]]
  spec <- specs[[1L]]
  is_alike <- identical(
    list(stored$data$variables, stored$model, stored[["groups' labels"]], effects$is_learned),
    list(spec$variables, spec$family, spec$parts$group$labels, is.null(given))
  )
  if (is_alike) {
    effects$listed <- stored_listed(stored, specs)
    replace(effects, "effect_size", list(given %||% effects$effect_size))
  }
}

stored_listed <- function(stored, specs) {
  if (identical(stored$data$variables, specs[[1L]]$variables)) stored[["listed pairs"]]
}

# The default lengths of a run may have changed since its checkpoint was begun.
with_stored_lengths <- function(lengths, stored) {
  # The thinning is left to us only when `iter` is.
  with_iter <- function(defaults) union(defaults, if ("thin" %in% defaults) "iter")
  kept <- intersect(with_iter(lengths$defaults), with_iter(stored$defaults))
  replace(lengths, kept, stored[kept])
}

# Another machine may round the same sums differently, and a regression for D magnifies that.
setting_tolerance <- 1e-9

differing_settings <- function(request, stored) {
  compared <- setdiff(names(request), c("defaults", "choices", stored$unrecorded))
  units <- setting_units(request)
  Filter(function(name) !is_same_setting(request[[name]], stored[[name]], units[[name]]), compared)
}

# Numbers that can be zero but for rounding are compared in the units of their own variables.
setting_units <- function(request) {
  root <- request$data$root
  roots <- sqrt(scatter_diagonal(request$data))
  spreads <- roots / sqrt(request$data$df)
  of_cells <- function(cells) rep(spreads, each = NROW(cells))
  sums <- if (is.null(root)) tcrossprod(roots) else of_cells(root)
  list(
    data = list(0, 0, 0, sums, of_cells(request$data[[5L]])),
    means = spreads, D = if (is.null(root)) tcrossprod(sqrt(diag(request$D))),
    groups = lapply(request[["groups"]], function(own) setting_units(own)[names(own)])
  )
}

# Entry by entry, each against its own size or its unit. all.equal() would average over entries, and
# take all small numbers as equal.
is_same_setting <- function(ours, theirs, units = NULL) {
  if (length(ours) != length(theirs) || mode(ours) != mode(theirs)) {
    return(FALSE)
  }
  if (is.list(ours)) {
    return(identical(names(ours), names(theirs)) && all(vapply(
      seq_along(ours), function(i) is_same_setting(ours[[i]], theirs[[i]], units[[i]]), NA
    )))
  }
  if (!is.numeric(ours)) {
    return(identical(ours, theirs))
  }
  limits <- setting_tolerance * (abs(ours) + (units %||% 0))
  all(is.na(ours) == is.na(c(theirs)), abs(ours - c(theirs)) <= limits, na.rm = TRUE)
}
