package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.coupled.Joint;
import dev.edgewise.coupled.WeightedLayer;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how strongly periods are coupled: fits to two thirds of each period predict the other
 * third, from the strongest coupling down.
 */
final class EtaSearch {
  private static final double WINDOW_RATIO = 2.5;
  private static final Stopping ROUGHLY = new Stopping(1e-3, 100);

  /** Enough for a large graphical lasso under l1, whose scores settle sooner. */
  private static final Stopping MORE_ROUGHLY = new Stopping(5e-3, 100);

  /**
   * With fewer operations a step costs less than a task does, and all three thirds are held out in
   * turn.
   */
  private static final double SMALL = 3e7;

  private final Engine engine;
  private final CoupledMethod.Model model;
  private final List<Moments> wholes;
  private final Coupling asked;
  private final double curvature;
  private final double noise;
  private final boolean small;
  private final Stopping stopping;
  private final boolean weighed;
  private final double meanSize;
  private final Milestones milestones;

  /** A coupling, with about how many periods it averages over. */
  record Candidate(double eta, double window, double loss) {}

  EtaSearch(
      Engine engine,
      CoupledMethod.Model model,
      List<Moments> wholes,
      Coupling asked,
      boolean weighed,
      Milestones milestones) {
    this.milestones = milestones;
    this.weighed = weighed;
    meanSize = wholes.stream().mapToLong(Moments::count).average().orElseThrow();
    this.engine = engine;
    this.model = model;
    this.wholes = wholes;
    this.asked = asked;
    Moments typical =
        wholes.stream()
            .sorted(Comparator.comparingLong(Moments::count))
            .toList()
            .get(wholes.size() / 2);
    Layer layer = model.layer(typical, typical, (double) typical.count(), 1);
    curvature = layer.curvature();
    noise = layer.slope() / Math.sqrt((double) typical.count());
    small = wholes.size() * Math.pow(typical.size(), 3) < SMALL;
    boolean settles =
        asked.kind() == Coupling.Kind.L1 && asked.ordered() && layer.entrywiseWeight() > 0;
    stopping = settles && !small ? MORE_ROUGHLY : ROUGHLY;
  }

  /** The eta that was asked for. */
  Candidate given() {
    return new Candidate(
        asked.eta(),
        DoubleStream.iterate(1, window -> window * 1.01)
            .filter(window -> window >= wholes.size() || eta(window) >= asked.eta())
            .findFirst()
            .orElseThrow(),
        Double.NaN);
  }

  /**
   * The problem on some samples of each period. The merged form is faster, but ends at another
   * point within the tolerance, so a problem that is quick anyway does without it.
   */
  Joint joint(List<Moments> parts, Candidate candidate) {
    Joint joint =
        new Joint(
            IntStream.range(0, parts.size())
                .mapToObj(t -> layer(parts.get(t), t, candidate.window))
                .toList(),
            new Coupling(asked.kind(), candidate.eta, asked.ordered()),
            small ? Workers.SERIAL : engine.workers("stepping the periods"),
            engine.resources().slots());
    return small ? joint : joint.merging();
  }

  /** The candidates; for a large problem, until two in a row are no better than the best. */
  List<Candidate> run(Journal journal, List<List<NodeMoments>> parts) throws IOException {
    List<List<Moments>> thirds =
        parts.stream().map(third -> third.stream().map(NodeMoments::moments).toList()).toList();
    List<Fold> folds =
        (small ? IntStream.range(0, Division.THIRDS) : IntStream.of(1))
            .mapToObj(held -> new Fold(thirds, held))
            .filter(fold -> !fold.judges.isEmpty())
            .toList();
    if (folds.isEmpty()) {
      throw new Refusal(
          "choosing eta needs some periods of at least 6 rows, to hold a third of them out. Give"
              + " --eta.");
    }
    return journal.stage(
        "eta",
        () -> {
          List<Candidate> tried = new ArrayList<>();
          int best = 0;
          for (double window = 6.0 * wholes.size();
              window > 1.1 && (small || tried.size() <= best + 2);
              window /= WINDOW_RATIO) {
            Candidate candidate = new Candidate(eta(window), window, Double.NaN);
            tried.add(
                new Candidate(
                    candidate.eta,
                    window,
                    Math.min(
                        Double.MAX_VALUE,
                        folds.stream()
                            .mapToDouble(fold -> fold.loss(candidate))
                            .average()
                            .orElseThrow())));
            // Couplings that fuse all periods differ only by the solver's tolerance, and are no
            // turn.
            best =
                tried.get(tried.size() - 1).loss
                        < tried.get(best).loss + 1e-4 * Math.abs(tried.get(best).loss)
                    ? tried.size() - 1
                    : best;
          }
          return tried;
        });
  }

  private Layer layer(Moments part, int period, double window) {
    Moments whole = wholes.get(period);
    return weighed
        ? new WeightedLayer(
            model.layer(part, whole, meanSize, window), (double) whole.count() / meanSize)
        : model.layer(part, whole, (double) whole.count(), window);
  }

  private double eta(double window) {
    return asked.over(window, wholes.size(), wholes.get(0).size(), curvature, noise).eta();
  }

  /**
   * One third held out. Each fit starts from the last. A period too short to divide is fitted
   * whole, and not judged.
   */
  private final class Fold {
    private final List<Moments> trained = new ArrayList<>();
    private final Map<Integer, Layer> judges = new TreeMap<>();
    private final Milestones own;
    private Splitting.@Nullable Iterate last;

    Fold(List<List<Moments>> thirds, int held) {
      own = milestones.within("third " + held);
      for (int t = 0; t < wholes.size(); t++) {
        Moments rest =
            thirds
                .get((held + 1) % Division.THIRDS)
                .get(t)
                .merge(thirds.get((held + 2) % Division.THIRDS).get(t));
        boolean divided = thirds.get(held).get(t).count() >= 2 && rest.count() >= 2;
        trained.add(divided ? rest : wholes.get(t));
        if (divided) {
          judges.put(t, layer(thirds.get(held).get(t), t, 1));
        }
      }
    }

    double loss(Candidate candidate) {
      Joint joint = joint(trained, candidate);
      Splitting.Iterate end =
          joint.minimise(
              last == null ? joint.at(model.start()) : last,
              stopping,
              own.within("window " + candidate.window));
      last = end;
      return judges.entrySet().stream()
          .mapToDouble(judge -> judge.getValue().loss(joint.solution(end, judge.getKey())))
          .average()
          .orElseThrow();
    }
  }
}
