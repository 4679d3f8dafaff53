# R's side of `make bench`: Rscript peers.R inputs.json prints times and answers as JSON.

suppressMessages({ library(forecast); library(gnm); library(mgcv); library(jsonlite) })

inputs <- fromJSON(commandArgs(TRUE)[1], simplifyMatrix = FALSE)
deaths <- do.call(rbind, inputs$deaths)
exposure <- do.call(rbind, inputs$exposure)

timed <- function(work) {
  spent <- system.time(answer <- suppressWarnings(work()))
  c(list(seconds = spent[["user.self"]] + spent[["sys.self"]]), answer)
}

arima_orders <- function() {
  list(orders = lapply(inputs$series, function(values) unname(arimaorder(auto.arima(values)))))
}

# With the age levels eliminated and a start from the singular value decomposition, as gnm's manual advises.
poisson_lee_carter <- function() {
  cells <- data.frame(d = c(deaths), e = c(exposure), age = factor(c(row(deaths))), year = factor(c(col(deaths))))
  logs <- log((deaths + 0.5) / exposure)
  leading <- svd(logs - rowMeans(logs), 1, 1)
  fit <- gnm(d ~ Mult(age, year), eliminate = age, offset = log(e), family = quasipoisson, data = cells,
             start = c(leading$u, leading$v * leading$d[1]), verbose = FALSE)
  list(deviance = deviance(fit))
}

# The penalty by cross-validation, then a constrained refit only in the years that need one.
monotone_smooth <- function() {
  x <- (seq_len(nrow(deaths)) - 1)^0.4
  spline <- smoothCon(s(x, k = 30, bs = "cr"), data.frame(x), scale.penalty = FALSE)[[1]]
  rises <- diff(spline$X[66:length(x), ])
  one_year <- function(t) {
    w <- deaths[, t] / mean(deaths[, t])
    y <- ifelse(w > 0, log(deaths[, t] / exposure[, t]), 0)
    free <- gam(y ~ s(x, k = 30, bs = "cr"), weights = w)
    if (!is.unsorted(fitted(free)[66:length(x)])) return(unname(fitted(free)))
    problem <- list(X = spline$X, y = y, w = w, S = spline$S, off = 0, sp = free$sp / free$smooth[[1]]$S.scale,
                    C = matrix(0, 0, 0), Ain = rises, bin = rep(0, nrow(rises)), p = spline$xp)
    drop(spline$X %*% pcls(problem))
  }
  list(log_rates = sapply(seq_len(ncol(deaths)), one_year))
}

# The library's own model: the same P-splines, with infants apart, REML and standard errors. bam on discrete
# covariates is mgcv's fastest way to fit it.
graduation <- function() {
  d <- do.call(rbind, inputs$surface$deaths)
  e <- do.call(rbind, inputs$surface$exposure)
  cells <- data.frame(d = c(d), e = c(e), age = c(row(d)) - 1, year = c(col(d)))
  cells$age[cells$age == 100] <- 101.5 # Where the library stands 100+.
  infant <- cells$age == 0
  even_knots <- function(x, spacing) {
    intervals <- ceiling(diff(range(x)) / spacing)
    min(x) - 1e-9 + (-3:(intervals + 3)) * (diff(range(x)) + 2e-9) / intervals
  }
  knots <- list(age = even_knots(cells$age[!infant], 3), year = even_knots(cells$year, 4))
  k <- unname(lengths(knots)) - 4
  surface <- bam(d ~ te(age, year, bs = "ps", k = k, np = FALSE) + offset(log(e)), family = poisson,
                 data = cells[!infant, ], knots = knots, discrete = TRUE)
  curve <- bam(d ~ s(year, bs = "ps", k = k[2]) + offset(log(e)), family = poisson,
               data = cells[infant, ], knots = knots["year"], discrete = TRUE)
  fits <- list(predict(curve, se.fit = TRUE), predict(surface, se.fit = TRUE))
  by_age <- function(part) rbind(c(fits[[1]][[part]]), matrix(fits[[2]][[part]], ncol = ncol(d)))
  list(log_rates = by_age("fit") - log(e), errors = by_age("se.fit"))
}

# gnm's first fit also loads its code, so a second is timed too.
results <- list(arima = timed(arima_orders), poisson = timed(poisson_lee_carter),
                poisson_again = timed(poisson_lee_carter), smooth = timed(monotone_smooth),
                graduation = timed(graduation))
cat(toJSON(results, digits = NA, auto_unbox = TRUE))
