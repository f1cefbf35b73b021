# A user's code, kept without the environments that it was written in. Those can hold a whole
# workspace, which would be saved with a fit.

# The code without the text of its file, and without any closure or environment spliced in.
bare_code <- function(code) {
  if (is.call(code)) {
    if (identical(code[[1L]], as.name("function"))) code <- code[1:3]
    as.call(lapply(as.list(code), bare_code))
  } else if (is.pairlist(code)) {
    as.pairlist(lapply(code, bare_code))
  } else if (is.list(code)) {
    lapply(code, bare_code)
  } else if (is.name(code) || is.atomic(code)) {
    code
  }
}

# The `functions` and `variables` that the code uses and does not define.
free_names <- function(code) {
  codetools::findGlobals(as.function(list(code), baseenv()), merge = FALSE)
}

# A longer vector that a function uses is probably data.
max_constant_length <- 100L

# For each name that `code` takes from `env` rather than from base R or its `columns`, the code that
# makes it again. Data are left out, but can be looked up again in the global environment.
captured_names <- function(code, env, columns = NULL, found = list(), most = max_constant_length) {
  used <- free_names(code)
  for (name in c(used$functions, setdiff(used$variables, columns))) {
    mode <- if (name %in% used$functions) "function" else "any"
    value <- get0(name, env, mode)
    if (name %in% names(found) || identical(value, get0(name, baseenv(), mode))) next
    found[[name]] <- remaking_code(value, name, most)
    if (is.call(found[[name]]) && identical(found[[name]][[1L]], as.name("function"))) {
      found <- captured_names(found[[name]], environment(value), NULL, found, most)
    }
  }
  found
}

remaking_code <- function(value, name, most) {
  home <- if (is.function(value)) environment(value) %||% .BaseNamespaceEnv
  own_name <- if (isNamespace(home)) {
    Find(function(own) identical(home[[own]], value), c(name, names(home)))
  }
  if (!is.null(own_name)) {
    call("get", own_name, call("asNamespace", getNamespaceName(home)))
  } else if (is.function(value)) {
    bare_code(call("function", formals(value), body(value)))
  } else if (is.atomic(value) && length(value) <= most) {
    value
  } else if (identical(value, globalenv()[[name]])) {
    call("get0", name, quote(globalenv()))
  }
}

# An environment with the names from captured_names().
remade_names <- function(captured) {
  env <- new.env(parent = baseenv())
  list2env(lapply(captured, eval, env), env)
}
