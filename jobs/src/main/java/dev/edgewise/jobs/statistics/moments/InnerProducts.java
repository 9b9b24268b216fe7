package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.panels.LargePairs;
import dev.edgewise.panels.VectorPanel;

/** The wide plan's inner products. A scan passes on at least those of the {@code least} size. */
record InnerProducts(Engine engine, Partitions<VectorPanel> panels, int nodes, double least)
    implements Pairs {
  @Override
  public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
    LargePairs large = new LargePairs(least);
    return Panels.paired(engine, panels, nodes, least > 0 ? large::scan : VectorPanel::products)
        .scan(collectors);
  }

  @Override
  public Pairs atLeast(double size) {
    return new InnerProducts(engine, panels, nodes, Math.max(least, size));
  }
}
