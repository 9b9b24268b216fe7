\name{learn}
\alias{learn}
\title{Learn a Network}
\description{
  Runs \code{edgewise learn} on a table, and reads its result. The command is found on the PATH, or
  in \code{options(edgewise.command = )}. Its warnings and errors become R's.
}
\usage{learn(x, method, ...)}
\arguments{
  \item{x}{A data frame or a matrix with a row per sample and a column per node, or a path.}
  \item{method}{The name of one of the methods, such as \code{"glasso"}.}
  \item{...}{Its options, with underscores for dashes: see \code{\link{glasso}}. An option that
    takes a table also takes a data frame.}
}
\value{A network, as from \code{\link{read_network}}.}
\examples{
if (nzchar(Sys.which("edgewise"))) {
  learn(mtcars, "glasso", lambda = 0.3)
}
}
