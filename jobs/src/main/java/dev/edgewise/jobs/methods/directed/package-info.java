/** The methods that learn directed graphs, from time series or from exogenous inputs. */
package dev.edgewise.jobs.methods.directed;
