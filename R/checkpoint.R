# Checkpoint files: a line that names the format, a checksum of eight bytes, and a serialised list.

# Raise the number whenever the steps of a run change, since a checkpoint replays them.
checkpoint_header <- "wishgraph checkpoint 1\n"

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
  draft <- paste0(path, ".part")
  on.exit(unlink(draft))
  fail <- function(condition) {
    abort(
      "checkpoint", "The checkpoint cannot be written to ", path, ": ", conditionMessage(condition)
    )
  }
  tryCatch(
    {
      writeBin(c(charToRaw(checkpoint_header), core_checksum(bytes), bytes), draft)
      file.rename(draft, path)
    },
    error = fail, warning = fail
  )
}

read_checkpoint <- function(path, request) {
  refuse_file <- function(fault) {
    abort(
      "checkpoint", "The checkpoint ", path, " ", fault,
      ". It has been left as it is: give another ",
      "path, or delete it to start afresh."
    )
  }
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  expected <- charToRaw(checkpoint_header)
  header <- readBin(connection, "raw", length(expected))
  if (!identical(header, expected)) {
    is_ours <- identical(header[1:21], expected[1:21])
    refuse_file(
      if (is_ours) {
        "is damaged, or from a later version of wishgraph"
      } else {
        "is damaged, or is no checkpoint"
      }
    )
  }
  checksum <- readBin(connection, "raw", 8L)
  bytes <- readBin(connection, "raw", file.size(path))
  if (!identical(checksum, core_checksum(bytes))) refuse_file("is damaged")
  contents <- unserialize(bytes)
  differs <- !mapply(is_same_setting, request, contents$request[names(request)])
  if (any(differs)) {
    refuse_file(paste("is from a run with other", list_of(names(request)[differs])))
  }
  contents
}

# Another machine may round the same sums differently.
is_same_setting <- function(ours, theirs) isTRUE(all.equal(ours, theirs, tolerance = 1e-12))
