package dev.edgewise.jobs;

import dev.edgewise.jobs.analysis.ClustersJob;
import dev.edgewise.jobs.analysis.FilterJob;
import dev.edgewise.jobs.analysis.GftJob;
import dev.edgewise.jobs.analysis.SmoothnessJob;
import dev.edgewise.jobs.analysis.SpectrumJob;
import dev.edgewise.jobs.analysis.StationarityJob;
import dev.edgewise.jobs.cascades.CascadeLikelihoodJob;
import dev.edgewise.jobs.cascades.CascadeSemJob;
import dev.edgewise.jobs.cli.Catalogue;
import dev.edgewise.jobs.cli.Invocation;
import dev.edgewise.jobs.cli.PublishJob;
import dev.edgewise.jobs.cli.StepsJob;
import dev.edgewise.jobs.comparison.CompareJob;
import dev.edgewise.jobs.diffusion.DeconvolutionJob;
import dev.edgewise.jobs.diffusion.HeatJob;
import dev.edgewise.jobs.diffusion.NonstationaryJob;
import dev.edgewise.jobs.diffusion.TemplatesJob;
import dev.edgewise.jobs.directed.CgpJob;
import dev.edgewise.jobs.directed.GrangerJob;
import dev.edgewise.jobs.directed.KernelSvarmJob;
import dev.edgewise.jobs.directed.SemJob;
import dev.edgewise.jobs.directed.SvarmJob;
import dev.edgewise.jobs.engine.SparkStart;
import dev.edgewise.jobs.engine.Termination;
import dev.edgewise.jobs.evaluation.EvaluateJob;
import dev.edgewise.jobs.report.ReportJob;
import dev.edgewise.jobs.simulation.SimulateJob;
import dev.edgewise.jobs.smooth.EdgeSelectionJob;
import dev.edgewise.jobs.smooth.FactorAnalysisJob;
import dev.edgewise.jobs.smooth.KnnJob;
import dev.edgewise.jobs.smooth.SmoothJob;
import dev.edgewise.jobs.statistical.CorrelationJob;
import dev.edgewise.jobs.statistical.GlassoJob;
import dev.edgewise.jobs.statistical.IsingJob;
import dev.edgewise.jobs.statistical.KernelPartialJob;
import dev.edgewise.jobs.statistical.LaplacianGmrfJob;
import dev.edgewise.jobs.statistical.MixedJob;
import dev.edgewise.jobs.statistical.NeighborhoodJob;
import dev.edgewise.jobs.statistical.PartialCorrelationJob;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.updates.MomentsJob;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The main class, for the launcher and for spark-submit. */
public final class Main {
  /** Every command. */
  public static final Catalogue CATALOGUE =
      new Catalogue(
          List.of(
              CorrelationJob::new,
              PartialCorrelationJob::new,
              NeighborhoodJob::new,
              GlassoJob::new,
              LaplacianGmrfJob::new,
              IsingJob::new,
              MixedJob::new,
              SmoothJob::new,
              FactorAnalysisJob::new,
              EdgeSelectionJob::new,
              KnnJob::new,
              SvarmJob::new,
              GrangerJob::new,
              SemJob::new,
              CascadeSemJob::new,
              CascadeLikelihoodJob::new,
              CgpJob::new,
              TemplatesJob::new,
              NonstationaryJob::new,
              DeconvolutionJob::new,
              HeatJob::new,
              KernelPartialJob::new,
              KernelSvarmJob::new),
          List.of(
              SpectrumJob::new,
              GftJob::new,
              FilterJob::new,
              SmoothnessJob::new,
              StationarityJob::new,
              ClustersJob::new),
          List.of(
              MomentsJob::new,
              SimulateJob::new,
              EvaluateJob::new,
              CompareJob::new,
              ReportJob::new,
              StepsJob::new,
              PublishJob::new));

  private Main() {}

  public static void main(String[] words) {
    // This takes as long as parsing the command, and needs nothing from it.
    Thread early = new Thread(Storage::warmUp, "edgewise-warm-up");
    early.setDaemon(true);
    early.start();
    int status =
        Termination.guard(
            () ->
                execute(
                    List.of(words),
                    new PrintWriter(System.out, false, StandardCharsets.UTF_8),
                    new PrintWriter(System.err, false, StandardCharsets.UTF_8)));
    SparkStart.stop();
    // YARN counts any call of exit from an application as its failure, so success just returns.
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs a command in this process, and returns its exit status. Spark stays up for the next. */
  public static int execute(List<String> words, PrintWriter out, PrintWriter err) {
    return Invocation.execute(CATALOGUE, words, out, err);
  }
}
