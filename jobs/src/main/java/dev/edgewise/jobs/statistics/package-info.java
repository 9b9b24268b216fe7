/**
 * What a method may ask of its input, and the inputs that answer: a table, stored moments, a
 * matrix, events, or a part of one of those. The passes themselves are in the packages below.
 */
package dev.edgewise.jobs.statistics;
