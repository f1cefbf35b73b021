# A user's code, kept without the environments that it was written in. Those can hold a whole
# workspace, which would be saved with a fit.

# The code or value without the text of its file, and without any closure, environment or stray
# attribute that was spliced in.
bare_code <- function(code) {
  if (is.call(code)) {
    if (identical(code[[1L]], as.name("function"))) code <- code[1:3]
    as.call(lapply(as.list(code), bare_code))
  } else if (is.list(code) || is.null(code)) {
    as.vector(lapply(code, bare_code), if (is.pairlist(code)) "pairlist" else "list")
  } else if (is.atomic(code)) {
    kept <- c("names", "dim", "dimnames", "levels", "class", "tzone", "units")
    `attributes<-`(code, attributes(code)[names(attributes(code)) %in% kept])
  } else if (is.name(code)) {
    code
  }
}

# The `functions` and `variables` that the code uses and does not define. Those in a formula count,
# as dplyr::case_when() evaluates them.
free_names <- function(code) {
  code <- do.call(substitute, list(code, list("~" = quote(c))))
  codetools::findGlobals(as.function(list(code), baseenv()), merge = FALSE)
}

# A longer vector is probably data.
max_constant_length <- 100L

# For each name that `code` takes from `env`, the code that makes it again. What cannot be kept is
# looked up in the global environment if it is there, and is otherwise an error. `callers` are the
# functions that are being kept already.
captured_names <- function(code, env, columns, most = max_constant_length, callers = list()) {
  used <- free_names(code)
  # A package's closure may alter its own copy of what it keeps, as that of splinefun() does.
  altered <- if (length(callers) > 0L && isNamespace(parent.env(env))) names(env)
  variables <- union(used$variables, intersect(all.vars(code), altered))
  modes <- list("function" = used$functions, any = setdiff(variables, columns))
  found <- list()
  for (mode in names(modes)) {
    for (name in modes[[mode]]) {
      value <- get0(name, env, mode)
      if (identical(value, callers[[name]] %||% get0(name, baseenv(), mode))) next
      is_global <- identical(value, get0(name, globalenv(), mode))
      found[[name]] <- remaking_code(value, name, code, env, most, callers) %||%
        if (!is_global) call("stop", paste(name, "was not kept"))
    }
  }
  found
}

# The code that takes the value from the package that it belongs to; NULL if there is none.
package_code <- function(value, name, env) {
  home <- topenv(if (is.function(value)) environment(value) %||% .BaseNamespaceEnv else env)
  if (isNamespace(home)) {
    names <- c(intersect(name, names(home)), if (is.function(value)) names(home))
    own <- Find(function(own) identical(home[[own]], value), names)
    if (!is.null(own)) call("get", own, call("asNamespace", unname(getNamespaceName(home))))
  }
}

# NULL if the value cannot be kept. Of a list, only the entries that the `code` names can.
remaking_code <- function(value, name, code, env, most, callers) {
  from_package <- package_code(value, name, env)
  if (!is.null(from_package)) {
    from_package
  } else if (is.function(value)) {
    own <- bare_code(call("function", formals(value), body(value)))
    names <- captured_names(own, environment(value), NULL, most, replace(callers, name, c(value)))
    if (!"stop" %in% lapply(Filter(is.call, names), `[[`, 1L)) list(code = own, names = names)
  } else if (is.list(value) && !is.object(value)) {
    entries <- value[named_entries(name, code) %||% (most == Inf)]
    entries <- lapply(entries, remaking_code, "", code, env, most, callers)
    if (length(entries) > 0L && all(lengths(entries) > 0L)) list(entries = entries)
  } else if (is.atomic(value) && max(length(value), nlevels(value)) <= most) {
    bare_code(value)
  }
}

# The entries that the code takes from a list with `$`; NULL if it uses the list in any other way.
named_entries <- function(name, code) {
  names <- all.names(code)
  at <- which(names == name)
  if (length(at) > 0L && all(c("", names)[at] == "$")) unique(names[at + 1L])
}

# An environment with the names from captured_names(), each made when it is first used.
remade_names <- function(captured, parent = globalenv()) {
  env <- new.env(parent = parent)
  remade <- function(kept) {
    if (!is.list(kept)) {
      eval(kept, baseenv())
    } else if (is.null(kept$code)) {
      lapply(kept$entries, remade)
    } else {
      eval(kept$code, remade_names(kept$names, env))
    }
  }
  define <- function(name) delayedAssign(name, remade(captured[[name]]), assign.env = env)
  lapply(names(captured), define)
  env
}

# The terms of a formula as plain data, with the `helpers` that their variables need.
bare_terms <- function(terms, columns, most = max_constant_length) {
  kept <- attributes(terms)[c("factors", "term.labels", "order", "intercept", "response")]
  code <- lapply(attributes(terms)[c("variables", "predvars")], bare_code)
  c(kept, code, list(helpers = captured_names(code$predvars, environment(terms), columns, most)))
}

remade_terms <- function(bare) {
  terms <- do.call(structure, c(list(quote(~1)), bare[names(bare) != "helpers"]), quote = TRUE)
  structure(terms, class = c("terms", "formula"), .Environment = remade_names(bare$helpers))
}
