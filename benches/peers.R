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

results <- list(arima = timed(arima_orders), poisson = timed(poisson_lee_carter), smooth = timed(monotone_smooth))
cat(toJSON(results, digits = NA, auto_unbox = TRUE))
