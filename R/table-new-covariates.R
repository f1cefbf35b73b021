# The covariates of new rows, from the recipe that R/table-covariates.R describes.

# The model matrix of `newdata`, without its intercept.
new_covariates <- function(newdata, recipe) {
  optional <- intersect(all.vars(recipe$terms$predvars), colnames(newdata))
  read <- named_columns(newdata, union(recipe$columns, optional), "covariates", "newdata")
  columns <- as_frame(Map(covariate_values, read, names(read) %in% recipe$texts), nrow(newdata))
  check_new_units(columns[names(recipe$units)], recipe$units)
  refuse_unmade(recipe$unmade)
  recipe$labels <- c(recipe$labels, without_null(lapply(read, `[[`, "labels")))
  frame <- model_frame(remade_terms(recipe$terms), columns, recipe$labels, "newdata")
  check_new_known(frame, columns)
  refuse_unmade(unmade_variables(recipe, columns, frame))
  frame <- with_categories(frame, recipe)
  for (name in names(recipe$levels)) {
    given <- label_text(frame[[name]])
    frame[[name]] <- factor(given, recipe$levels[[name]])
    refuse_columns(
      unique(given), !unique(given) %in% recipe$levels[[name]], "newdata",
      paste("has new levels of", name), paste0("The fit has ", list_of(recipe$levels[[name]]), ".")
    )
  }
  others <- setdiff(names(frame), names(recipe$levels))
  attempt_covariates("newdata", stats::.checkMFClasses(recipe$classes[others], frame[others]))
  model_matrix(frame, recipe$contrasts, "newdata")[, -1L, drop = FALSE]
}

refuse_unmade <- function(unmade) {
  if (length(unmade) > 0L) {
    abort(
      "argument", "The covariate ", list_of(unmade), " would mean something else in `newdata`: it ",
      "depends on all the rows, as `x - mean(x)` does, or on data that the fit does not keep. Use ",
      "scale(), or compute the term as a column and fit again."
    )
  }
}
