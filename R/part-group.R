# One of several groups: the `column`, its own `label`, and the `labels` of all.

group_part <- function() {
  list(
    arguments = function(request) if (!is.null(request$roles$keys$groups)) c(groups = "`groups`"),
    new = function(table, request) {
      if (!is.null(table$keys$groups)) c(column = request$roles$keys$groups, table$group)
    },
    request = function(spec) NULL, loo_fault = function(spec) NULL,
    describe = function(spec, ...) {
      group <- spec$parts$group
      paste0(
        "Group: ", group$column, " = ", group$label, ". Its graph borrows strength from ",
        list_of(setdiff(group$labels, group$label), max_groups), "; its Bayes factors do not."
      )
    }
  )
}
