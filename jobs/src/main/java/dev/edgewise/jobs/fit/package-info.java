/**
 * What a method is, what it is given and what it returns; the options that methods share; and the
 * choice of a penalty, which is written once for all of them.
 */
package dev.edgewise.jobs.fit;
