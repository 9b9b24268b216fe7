package dev.edgewise.jobs.source;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import java.io.Serializable;

/** A scan whose reader reaches every executor, so that any task can read any part. */
public record SharedScan(int parts, SharedScan.PartReader reader) implements Scan, Serializable {
  /** Opens a part, wherever it is called. */
  @FunctionalInterface
  public interface PartReader extends Serializable {
    Rows read(int part, Projection projection);
  }

  private record Projected(PartReader reader, Projection projection) implements Serializable {}

  /** The reader stays shared until the engine is closed. */
  @Override
  public Partitions<Part> open(Engine engine, Projection projection) {
    Shared<Projected> shared = engine.share(new Projected(reader, projection));
    return engine
        .numbers(parts)
        .<Part>map((index, part) -> () -> shared.get().reader.read(part, shared.get().projection));
  }

  @Override
  public Rows read(int part, Projection projection) {
    return reader.read(part, projection);
  }
}
