package dev.edgewise.jobs.cli;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks options that settle the same question. At most one may be given, and a flag among them
 * beats all of them in a job file.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Alternative {
  /** The question. */
  String value();
}
