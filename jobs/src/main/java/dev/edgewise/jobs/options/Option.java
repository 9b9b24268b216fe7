package dev.edgewise.jobs.options;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Makes a record component an option. Its name is the component's, with dashes between words. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Option {
  /** Whole sentences. One on {@link #usual} is added to them. */
  String help();

  /** The name, where the component's cannot give it. */
  String name() default "";

  /** What help calls its value. A {@code boolean} without one is a switch. */
  String label() default "";

  /** The default, as a user would type it. Without one the value is null, false or empty. */
  String usual() default "";

  /** The allowed numbers as an interval, such as {@code [0,1)}, or {@code (0,)} for any above 0. */
  String range() default "";

  /** The question that it answers. Of the options that answer one, at most one may be given. */
  String settles() default "";

  boolean required() default false;

  /** The name of a required option that may be left out when this one is given. */
  String replaces() default "";

  /** Whether its items are {@code key=value}, and some values must not be recorded. */
  boolean secret() default false;

  /** Whether commas separate the items of a list, beside repeating the option. */
  boolean commas() default true;

  /** Whether the manifest spells a list as one text, as it did when the option took one value. */
  boolean joined() default false;

  /** Whether the command line takes its value without a flag. */
  boolean positional() default false;
}
