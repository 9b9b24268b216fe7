\name{read_network}
\alias{read_network}
\alias{as_igraph}
\alias{as.matrix.edgewise_network}
\alias{plot.edgewise_network}
\alias{print.edgewise_network}
\alias{summary.edgewise_network}
\title{Networks}
\description{
  A network is a list of data frames, among them \code{edges} and \code{vertices}, and its
  \code{manifest}. \code{as.matrix} gives the weights with the source as the row, which is the
  form that \code{qgraph::qgraph} takes.
}
\usage{
read_network(path)
as_igraph(x, period = NULL)
\method{as.matrix}{edgewise_network}(x, period = NULL, ...)
\method{plot}{edgewise_network}(x, period = NULL, ...)
\method{print}{edgewise_network}(x, ...)
\method{summary}{edgewise_network}(object, ...)
}
\arguments{
  \item{path}{A folder that \code{learn} wrote with CSV among its formats.}
  \item{x, object}{A network.}
  \item{period}{Which graph, if there is one for each period.}
  \item{...}{For \code{plot}, settings of \code{igraph::plot.igraph}.}
}
\value{A network, an igraph graph, a matrix, or a list of facts.}
