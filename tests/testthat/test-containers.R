# Bioconductor's containers give the fit of the table that they hold.

held <- with_seed(1, {
  samples <- data.frame(
    batch = gl(2, 30), arm = c("a", "b"), secret = stats::runif(60), row.names = paste0("s", 1:60)
  )
  logs <- gaussian_rows(60, decaying(5, 0.5)) + as.integer(samples$batch)
  dimnames(logs) <- list(rownames(samples), paste("gene", 1:5))
  counts <- replace(logs, TRUE, stats::rpois(300, 5 * exp(logs)))
  list(samples = samples, logs = logs, counts = counts)
})

expect_same_fit <- function(container, values, ..., margins = "auto") {
  keys <- held$samples[c(all.vars(list(...)$covariates), list(...)$groups)]
  ours <- with_seed(2, brief_fit(container, ..., iter = 20))
  plain <- with_seed(2, brief_fit(cbind(values, keys), ..., margins = margins, iter = 20))
  testthat::expect_equal(as.data.frame(ours), as.data.frame(plain))
}

test_that("an ExpressionSet is read by its samples", {
  skip_if_not_installed("Biobase")
  set <- Biobase::ExpressionSet(t(held$logs), Biobase::AnnotatedDataFrame(held$samples))
  expect_same_fit(set, held$logs)
  expect_same_fit(set, held$logs, covariates = ~batch, groups = "arm")
  expect_refused(learn_graph(set, groups = "sex"), "data", "named: sex. It has batch")
})

test_that("a SummarizedExperiment gives its first assay, as counts if it is so named", {
  skip_if_not_installed("SummarizedExperiment")
  experiment <- function(...) {
    SummarizedExperiment::SummarizedExperiment(list(...), colData = held$samples)
  }
  expect_same_fit(experiment(logs = t(held$logs)), held$logs, covariates = ~batch)
  sparse <- Matrix::Matrix(t(held$counts), sparse = TRUE)
  expect_same_fit(experiment(counts = sparse), held$counts, groups = "arm", margins = "counts")
})

test_that("a phyloseq table is counts, whichever way round it is kept", {
  skip_if_not_installed("phyloseq")
  samples <- phyloseq::sample_data(held$samples[60:1, ])
  for (table in list(
    phyloseq::otu_table(t(held$counts), TRUE), phyloseq::otu_table(held$counts, FALSE)
  )) {
    expect_same_fit(table, held$counts, margins = "counts")
    whole <- phyloseq::phyloseq(table, samples)
    expect_same_fit(whole, held$counts, covariates = ~batch, margins = "counts")
  }
  relative <- proportions(held$counts, 1)
  expect_same_fit(phyloseq::otu_table(relative, FALSE), relative, margins = "shares")
})
