/** Choosing edges among all pairs, by their size or by tests, however many they are. */
package dev.edgewise.jobs.fit.pairs;
