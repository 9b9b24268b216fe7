/** Output folders: claiming a path, writing in hiding, and putting the whole in place safely. */
package dev.edgewise.jobs.results;
