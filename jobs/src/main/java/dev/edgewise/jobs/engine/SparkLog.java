package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Secrets;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Filter;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.filter.ThresholdFilter;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLoggerFactory;

/** The logging of Spark and its libraries in the driver. Executors keep the cluster's own. */
public final class SparkLog {
  private static volatile boolean verbose;
  private static volatile boolean deferred;

  private SparkLog() {}

  /**
   * Shows or hides the log. Starting log4j takes as long as a small job, so if nothing has logged
   * yet, hiding binds SLF4J to no logger for the rest of the process.
   */
  public static void setVerbose(boolean shown) {
    verbose = shown;
    if (!shown) {
      System.getProperties().putIfAbsent("slf4j.internal.verbosity", "WARN");
      System.getProperties()
          .putIfAbsent("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
    }
    deferred = LoggerFactory.getILoggerFactory() instanceof NOPLoggerFactory;
    if (!deferred) {
      Log4j.configure();
    }
  }

  /** Some of Spark's libraries find log4j without SLF4J. */
  static void beforeSpark() {
    if (deferred) {
      Log4j.configure();
    }
  }

  /** Loading this class starts log4j. */
  private static final class Log4j {
    private static final Filter NOTHING =
        ThresholdFilter.createFilter(Level.OFF, Filter.Result.NEUTRAL, Filter.Result.DENY);
    private static final Filter DISCREET = new Discreet();

    static {
      // Spark 4 loads its default configuration again as it starts, which would undo any setting.
      if (LogManager.getContext(false) instanceof LoggerContext logging) {
        logging.addPropertyChangeListener(change -> apply(logging));
      }
    }

    private Log4j() {}

    static void configure() {
      if (LogManager.getContext(false) instanceof LoggerContext logging) {
        apply(logging);
        if (verbose && !logging.getRootLogger().isInfoEnabled()) {
          Configurator.setRootLevel(Level.INFO);
        }
      }
    }

    private static void apply(LoggerContext logging) {
      logging.getConfiguration().removeFilter(NOTHING);
      logging.getConfiguration().getRootLogger().removeFilter(DISCREET);
      logging.getConfiguration().getRootLogger().addFilter(DISCREET);
      if (!verbose) {
        logging.getConfiguration().addFilter(NOTHING);
      }
    }
  }

  /** A filter cannot change an event, so one with credentials is printed here without them. */
  private static final class Discreet extends org.apache.logging.log4j.core.filter.AbstractFilter {
    @Override
    public Filter.Result filter(org.apache.logging.log4j.core.LogEvent event) {
      StringWriter text = new StringWriter().append(event.getMessage().getFormattedMessage());
      if (event.getThrown() != null) {
        event.getThrown().printStackTrace(new PrintWriter(text.append(' ')));
      }
      String hidden = Secrets.hide(text.toString());
      if (hidden.equals(text.toString())) {
        return Filter.Result.NEUTRAL;
      }
      System.err.println(event.getLevel() + " " + event.getLoggerName() + ": " + hidden);
      return Filter.Result.DENY;
    }
  }
}
