package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import java.util.Arrays;
import java.util.List;

/** Groups of another scan's parts, each with the filter that picks its rows. */
record PeriodScan(Scan whole, PeriodRule rule, List<int[]> groups, List<PeriodFilter> filters)
    implements Scan {
  @Override
  public int parts() {
    return groups.size();
  }

  @Override
  public Partitions<Part> open(Engine engine, Projection projection) {
    return openPeriods(engine, projection).<Part>map((index, part) -> part);
  }

  @Override
  public Rows read(int part, Projection projection) {
    Projection extended = rule.extend(projection);
    List<Part> parts =
        Arrays.stream(groups.get(part))
            .<Part>mapToObj(own -> () -> whole.read(own, extended))
            .toList();
    return filters.get(part).apply(parts, projection.texts().size());
  }

  Partitions<PeriodPart> openPeriods(Engine engine, Projection projection) {
    Shared<List<PeriodFilter>> shared = engine.share(filters);
    int cell = projection.texts().size();
    return whole
        .open(engine, rule.extend(projection))
        .grouped(groups)
        .<PeriodPart>map((index, parts) -> () -> shared.get().get(index).apply(parts, cell));
  }
}
