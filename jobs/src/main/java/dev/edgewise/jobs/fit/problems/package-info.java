/** The kinds of penalised problem, and how their work is handed to tasks. */
package dev.edgewise.jobs.fit.problems;
