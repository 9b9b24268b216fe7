/** A sheet of an xlsx workbook as lines of CSV. Uses source. */
package dev.edgewise.jobs.source.xlsx;
