/** What the commands do. Each is written once, over the interface of a method. */
package dev.edgewise.jobs.workflows;
