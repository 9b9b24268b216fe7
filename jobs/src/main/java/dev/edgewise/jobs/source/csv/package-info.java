/**
 * Delimited text: the scanner, and the detection of delimiter, header and column kinds. It reads a
 * sheet of a workbook as such text. Uses source and source.xlsx.
 */
package dev.edgewise.jobs.source.csv;
