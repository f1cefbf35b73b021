#' People over time: diaries, panels and paired groups
#'
#' With `subject`, `time` and `lags`, [learn_graph()] fits a multilevel vector autoregression, as in
#' Epskamp et al. (2018). Ratings, missing values, covariates and heavy tails work as in any other
#' fit. `vignette("time-series")` analyses a diary.
#'
#' | network | table | plot | needs |
#' | --- | --- | --- | --- |
#' | contemporaneous | `as.data.frame(fit)` | `plot(fit)` | |
#' | temporal | `type = "temporal"` | `plot(fit, "temporal")` | `lags` |
#' | between subjects | `type = "between"` | `plot(fit, "between")` | 10 subjects |
#' | each subject's | `type = "subjects"` | `plot(fit, subject = )` | 6 rows a subject |
#'
#' @section Subjects differ:
#' Each subject's slopes are normal about the common ones, with a spread that is learned and may be
#' near zero. The temporal network is that of the average subject, and its errors allow for how few
#' subjects there are. Subjects share their slopes, and the printout says so, if most have only one
#' row with a past, or beyond about 40 variables times lags in 100 subjects.
#'
#' A subject's own networks are shrunk towards the common ones, the more so the less the subjects
#' differ. Their intervals are approximate. The contemporaneous ones take the amount of shrinkage as
#' known, and missing or ranked values as the common network fills them in.
#'
#' @section Between subjects:
#' This is the concentration graph of the subjects' true means, whatever the `model`. Do not fit the
#' observed means instead: they carry the edges within subjects. Its prior is fixed, and gives an
#' edge a probability of at most 1/3. It cannot take `weights`. Without `lags`, it is computed each
#' time that you ask, and allows for one lag if the rows are in time.
#'
#' @section A shared course:
#' Two variables that follow the same course seem to drive each other. So with `time`, each of these
#' is removed if the data show it, and the printout says which were:
#'
#' * a mean for each of up to 31 waves, or else a smooth trend;
#' * the same for the time since a subject began, if they began at different times;
#' * with dates, a mean for each day of the week;
#' * with several rows a day, a mean for each time of day, or a curve over the day.
#'
#' Any other cycle or shared event is left in. The printout notes it, and [check_fit()] gives a
#' cycle's period. `covariates = ~ factor(day)` removes it. A trend of one subject's own is left in
#' too, and makes their slopes on themselves too large.
#'
#' @section Days and prompts:
#' `time = c("day", "beep")` names the day and the time within it. No lag crosses a night or a
#' missed prompt, whether its row is empty or absent. One column of date-times serves too: a night
#' is then a stretch of 4 hours or more with hardly any row. Prompts may follow an uneven schedule
#' that all share, or be off by up to a quarter of their interval. If they are more random than
#' that, or the subjects have different intervals, number them.
#'
#' Up to 10 waves that all subjects share follow one another even if they are unevenly spaced, as at
#' 0, 6 and 18 months. That holds if over a third of the intervals would otherwise be gaps, and none
#' is over four times another.
#'
#' @section Two waves:
#' Two waves cannot tell a subject's mean from their past. They give a *cross-lagged* network, with
#' one mean for each wave, whose edges mix change within subjects with differences between them.
#' So does a panel in which under a third of the subjects reach a third wave.
#'
#' @section The same people in several groups:
#' `learn_graph(data, groups = "wave", subject = "id")` compares them as pairs; see [differences()].
#' Either everyone has one row in each group, or several. People may be missing from some groups.
#'
#' @section The model of version 0.2.0:
#' With both `design_effect = 1` and `delta`, all subjects share their slopes, and no course is
#' removed.
#'
#' @references Epskamp, S., Waldorp, L. J., Mottus, R. and Borsboom, D. (2018). The Gaussian
#'   graphical model in cross-sectional and time-series data. *Multivariate Behavioral Research* 53,
#'   453-480.
#' @seealso [wishgraph-rows]
#' @examples
#' diary <- read.csv(system.file("extdata", "studying.csv", package = "wishgraph"))
#' fit <- learn_graph(
#'   diary[diary$student <= 20, 1:6],
#'   subject = "student", time = c("day", "prompt"), lags = 1, iter = 1000
#' )
#' as.data.frame(fit, type = "between")
#' plot(fit, "temporal", subject = 17)
#' @name wishgraph-people
NULL
