package dev.edgewise.jobs.options;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Names and describes a method or another command, whose record components are its options. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Command {
  String name();

  String help();

  /** The words of a typical call, after the command's own. */
  String[] examples();

  /** Whether it takes the options on how tables are read. */
  boolean readsTables() default true;
}
