package org.luxrig.scheme.vlcnet;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.luxrig.internal.detect.Detectors;
import org.luxrig.internal.detect.ModelledLink;
import org.luxrig.internal.model.FineEqualiser;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.Phases;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.LinkModel;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * The learned link that a network was trained on. Distortion helps to tell codewords apart, so such
 * a network reads that link's own samples, usually two for each chip. Its modified MMSE adapter
 * estimates those samples from the samples of the link in use.
 */
record TrainedLink(LearnedLink model) {
  /** The lag at which a chip's pulse peaks, which leaves room in the window for its rise. */
  private static final int PEAK_LAG = 2;

  /** The link of some frames, if it is not linear. */
  static Optional<TrainedLink> of(LinkModel link) {
    return LearnedLink.in(link.channel())
        .filter(learned -> !learned.signal().branches().isEmpty())
        .map(TrainedLink::at);
  }

  static TrainedLink at(LearnedLink learned) {
    return new TrainedLink(learned.delayed(PEAK_LAG - learned.signal().peakLag()));
  }

  private int inputsPerChip() {
    return model.samplesPerChip() % 2 == 0 ? 2 : model.samplesPerChip();
  }

  /** The network's inputs within some chips. */
  Span inputs(Span chips) {
    return new Span(inputsPerChip() * chips.from(), inputsPerChip() * chips.to());
  }

  /** Designs the adapter. The frames that it gives are indexed by network inputs, not by chips. */
  UnaryOperator<Frames> adapter(LinkModel link, Codebook codebook) {
    UniformRandomProvider random = RandomStreams.of(0, "adapter", 0);
    int count = 1 + FineEqualiser.DESIGN_CHIPS / link.framing().stride();
    float[] chips = codebook.encode(random.ints(count, 0, codebook.words().length).toArray());
    Frames trial = link.transmit(chips, random);
    int perChip = inputsPerChip();
    float[] wanted =
        Phases.average(
            model.expect(ModelledLink.stream(trial, link.framing().idleLevel()).with(chips)),
            model.samplesPerChip() / perChip);
    float[] samples = withGuardLight(trial, link);
    Span lags = FineEqualiser.lagsFor(LearnedLink.of(link.channel()), PEAK_LAG);
    List<FineEqualiser> filters =
        FineEqualiser.fitEach(samples, Phases.split(wanted, perChip), lags);
    return frames -> {
      float[] received = withGuardLight(frames, link);
      return new Frames(
          Phases.join(
              filters.stream().map(filter -> filter.apply(received)).toArray(float[][]::new)),
          IntStream.of(frames.starts()).map(start -> perChip * start).toArray(),
          frames.framing());
    };
  }

  /**
   * The samples with the guards' light still in them. The link subtracts it from the chip-rate
   * samples, but not from the oversampled ones.
   */
  private static float[] withGuardLight(Frames frames, LinkModel link) {
    Framing framing = link.framing();
    if (Detectors.isLearned(link)) {
      return frames.fine();
    }
    double removed =
        framing.idleLevel() == framing.apparentIdleLevel()
            ? 0
            : link.channel().curve().at(framing.idleLevel());
    return Signals.plus(
        frames.samples(),
        1,
        ModelledLink.stream(frames, removed).idleThrough(link.channel().response()));
  }
}
