package dev.edgewise.jobs.options;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a record component that is itself a record of options, which several commands share. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Group {
  /** Other defaults for some of them, each as {@code name=value}. An empty value means none. */
  String[] defaults() default {};
}
