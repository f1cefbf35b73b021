# Package bit64 keeps the bits of a whole number in a double, which only its own methods read. They
# are absent when a table comes from readRDS(), so the bits are decoded here.
without_integer64 <- function(x) {
  if (is.data.frame(x)) {
    is_wide <- vapply(x, inherits, NA, "integer64")
    if (any(is_wide)) {
      x <- as.data.frame(x)
      x[is_wide] <- lapply(x[is_wide], without_integer64)
    }
  } else if (inherits(x, "integer64")) {
    x <- unclass(x)
    bytes <- writeBin(as.vector(x), raw(), endian = "little")
    words <- matrix(readBin(bytes, "integer", 4L * length(x), 2L, FALSE, "little"), 4L)
    high <- (words[4L, ] - 2^16 * (words[4L, ] >= 2^15)) * 2^16 + words[3L, ]
    low <- words[2L, ] * 2^16 + words[1L, ]
    # The least number stands for NA.
    x[] <- ifelse(high == -2^31 & low == 0, NA, high * 2^32 + low)
  }
  x
}
