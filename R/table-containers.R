# Bioconductor's containers. Most keep a column for each sample, and a table of the samples beside
# it.

# The `data` as a table, with those of the samples' columns that have `roles`; and the `margins`
# that the container calls for, unless others were given.
from_container <- function(data, roles, margins) {
  parts <- if (isS4(data)) container_parts(data)
  if (is.null(parts)) {
    return(list(data = data, margins = margins))
  }
  values <- parts$values
  colnames(values) <- default_names(colnames(values), ncol(values))
  in_formula <- attr(roles$terms, "names_used")
  columns <- c(names(parts$samples), colnames(values))
  # A formula may also use constants.
  unknown <- setdiff(c(unlist(roles$keys), if (!any(in_formula %in% columns)) in_formula), columns)
  refuse_columns(
    unknown, rep(TRUE, length(unknown)), "data", "has no column of its samples named",
    paste0("It has ", list_of(c(names(parts$samples), "none"[length(parts$samples) == 0L])), ".")
  )
  used <- intersect(c(in_formula, unlist(roles$keys)), names(parts$samples))
  refuse_columns(
    used, used %in% colnames(values), "data",
    "has both a variable and a column of its samples named", "Rename one of them."
  )
  if (identical(margins, "auto") && parts$are_amounts) {
    margins <- if (all(values == round(values), na.rm = TRUE)) "counts" else "shares"
  }
  data <- if (length(used) > 0L) cbind(as.data.frame(values), parts$samples[used]) else values
  list(data = data, margins = margins)
}

# The `values` with a row for each sample, the table of `samples`, and whether they `are_amounts`.
container_parts <- function(data) {
  if (inherits(data, "SummarizedExperiment")) {
    list(
      values = t(as.matrix(SummarizedExperiment::assay(data))),
      samples = as.list(SummarizedExperiment::colData(data)),
      are_amounts = identical(SummarizedExperiment::assayNames(data)[1L], "counts")
    )
  } else if (inherits(data, "ExpressionSet")) {
    list(values = t(Biobase::exprs(data)), samples = Biobase::pData(data), are_amounts = FALSE)
  } else if (inherits(data, c("phyloseq", "otu_table"))) {
    values <- phyloseq::otu_table(data)@.Data
    if (phyloseq::taxa_are_rows(data)) values <- t(values)
    samples <- if (inherits(data, "phyloseq")) phyloseq::access(data, "sam_data")
    if (!is.null(samples)) {
      samples <- data.frame(samples, check.names = FALSE)[rownames(values), , drop = FALSE]
    }
    list(values = values, samples = samples, are_amounts = TRUE)
  }
}
