package dev.edgewise.jobs.signals;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.diagnosis.SymptomsAccumulator;
import java.io.Serializable;
import java.util.List;

/** Which of the rows' first variables a scan notes the symptoms of. */
public record Examination(int size, int[] probes) implements Serializable {
  public static final Examination NONE = new Examination(0, new int[0]);

  public static Examination of(List<String> nodes) {
    return new Examination(nodes.size(), Symptoms.probesAmong(nodes));
  }

  public SymptomsAccumulator begin() {
    return new SymptomsAccumulator(size, probes);
  }
}
