# Checkpoint files: a line that names the format, a checksum of eight bytes, and a serialised list.

checkpoint_header <- function(format) charToRaw(paste0("wishgraph checkpoint ", format, "\n"))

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
  on.exit(unlink(draft, expand = FALSE))
  fail <- function(condition) {
    abort(
      "checkpoint", "The checkpoint cannot be written to ", path, ": ", conditionMessage(condition)
    )
  }
  tryCatch(
    {
      writeBin(c(checkpoint_header(latest_format), core_checksum(bytes), bytes), draft)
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
  known <- lapply(seq_len(latest_format), checkpoint_header)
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
  upgraded_checkpoint(unserialize(bytes), match(list(header), known))
}
