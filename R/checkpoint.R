# Checkpoint files: a line that names the format, a checksum of eight bytes, and a serialised list.

# One header for each format, of which new files get the last. docs/releasing.md says how to add
# one.
checkpoint_headers <- paste0("wishgraph checkpoint ", 1:2, "\n")

check_checkpoint_path <- function(path) {
  if (is.null(path)) {
    return(NULL)
  }
  if (!is.character(path) || length(path) != 1L || !isTRUE(nzchar(path, keepNA = TRUE))) {
    refuse(path, "checkpoint", "NULL, or the path of a file")
  }
  if (dir.exists(path) || !dir.exists(dirname(path))) {
    abort(
      "checkpoint", "`checkpoint` must name a file in a folder that exists, and ", path,
      " does not."
    )
  }
  file.path(normalizePath(dirname(path)), basename(path))
}

# The file is renamed into place, so a kill at any moment leaves either the old one or the new.
write_checkpoint <- function(contents, path) {
  bytes <- serialize(contents, NULL)
  header <- charToRaw(utils::tail(checkpoint_headers, 1L))
  draft <- paste0(path, ".part")
  on.exit(unlink(draft, expand = FALSE))
  fail <- function(condition) {
    abort(
      "checkpoint", "The checkpoint cannot be written to ", path, ": ", conditionMessage(condition)
    )
  }
  tryCatch(
    {
      writeBin(c(header, core_checksum(bytes), bytes), draft)
      file.rename(draft, path)
    },
    error = fail, warning = fail
  )
}

refuse_checkpoint <- function(path, fault) {
  abort(
    "checkpoint", "The checkpoint ", path, " ", fault,
    ". It has been left as it is: give another path, or delete it to start afresh."
  )
}

# NULL if there is no file.
read_checkpoint <- function(path) {
  if (is.null(path) || !file.exists(path)) {
    return(NULL)
  }
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  known <- lapply(checkpoint_headers, charToRaw)
  header <- readBin(connection, "raw", length(known[[1L]]))
  if (!list(header) %in% known) {
    is_ours <- identical(header[1:21], known[[1L]][1:21])
    refuse_checkpoint(
      path, paste("is damaged, or", if (is_ours) "from a later wishgraph" else "is no checkpoint")
    )
  }
  checksum <- readBin(connection, "raw", 8L)
  bytes <- readBin(connection, "raw", file.size(path))
  if (!identical(checksum, core_checksum(bytes))) refuse_checkpoint(path, "is damaged")
  unserialize(bytes)
}

# The default lengths of a run may have changed since its checkpoint was begun.
with_stored_lengths <- function(run, stored) {
  if (is.null(stored$chains)) {
    return(run)
  }
  # The thinning is left to us only when `iter` is.
  with_iter <- function(defaults) union(defaults, if ("thin" %in% defaults) "iter")
  theirs <- if ("defaults" %in% names(stored)) stored$defaults else format_1_defaults(stored)
  kept <- intersect(with_iter(run$defaults), with_iter(theirs))
  replace(run, kept, stored[kept])
}

# Checkpoints of release 0.1.0 lack these parts of a request.
later_settings <- c("means", "default_scale", "stopping rule")

# Another machine may round the same sums differently, and a regression for D magnifies that.
setting_tolerance <- 1e-9

differing_settings <- function(request, stored) {
  compared <- setdiff(names(request), c("defaults", setdiff(later_settings, names(stored))))
  units <- setting_units(request)
  Filter(function(name) !is_same_setting(request[[name]], stored[[name]], units[[name]]), compared)
}

# Numbers that can be zero but for rounding are compared in the units of their own variables.
setting_units <- function(request) {
  scatter <- request$data[[4L]]
  spreads <- sqrt(diag(scatter) / request$data[[3L]])
  rows <- NROW(request$data[[5L]]$values)
  list(
    data = list(
      0, 0, 0, tcrossprod(sqrt(diag(scatter))), list(rep(spreads, each = rows), 0),
      rep(spreads, each = NROW(request$data$centred))
    ),
    means = if (rows > 0L) spreads, D = tcrossprod(sqrt(diag(request$D))),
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
    return(all(vapply(
      seq_along(ours), function(i) is_same_setting(ours[[i]], theirs[[i]], units[[i]]), NA
    )))
  }
  if (!is.numeric(ours)) {
    return(identical(ours, theirs))
  }
  sizes <- abs(ours) + if (is.null(units)) 0 else units
  all(is.na(ours) == is.na(theirs), abs(ours - theirs) <= setting_tolerance * sizes, na.rm = TRUE)
}
