package org.luxrig.lab;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.link.Reception;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Sounding;
import org.luxrig.report.Report;
import org.luxrig.report.RoomView;
import org.luxrig.report.Row;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Quality;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/** Error rates in recordings, beside what their calibrations predict. */
public final class MeasureRecorded {
  private static final int CHIPS_A_BLOCK = 1 << 15;
  private static final int QUALITY_BURSTS = 8;

  /** Chips on either side of a block that are decoded and not counted, for receivers to settle. */
  private static final int RUN_IN_CHIPS = 256;

  /** How far a level of tx may be from the scheme's. */
  private static final double TOLERANCE = 0.02;

  private MeasureRecorded() {}

  /** Counts every frame in a capture of one of luxrig's waveforms, repeats too. */
  public static Report capture(Setup asked, CaptureSpec capture, Job job) {
    Take take = Take.open(capture, 0, job);
    Setup setup = asked.on(take.calibration().channel());
    Scheme scheme = setup.scheme();
    if (scheme instanceof Model model
        && model.history().stream().anyMatch(step -> step.command().endsWith(take.fingerprint()))) {
      throw new InputException(
          capture.name()
              + ": "
              + setup.name()
              + " was adapted on these very samples, so they would flatter it; record another"
              + " capture to measure on");
    }
    Sounding sounding = take.waveform().sounding();
    Reception reception = take.receive(scheme, setup.channel(sounding, take.calibration()), job);
    byte[] sent = take.sentBits(scheme, job);
    Receiver receiver = scheme.receiver(setup.receiver(), reception.model());
    long began = System.nanoTime();
    Tally[] counted = new Tally[reception.stretches().size()];
    job.workers()
        .forEach(
            counted.length,
            i -> {
              Reception.Stretch stretch = reception.stretches().get(i);
              counted[i] =
                  Tally.of(
                      Take.bitsOf(stretch.indices(), sent, scheme),
                      Optional.of(receiver.decode(stretch.frames())),
                      scheme.bitsPerFrame());
            });
    Tally total =
        Stream.concat(
                Arrays.stream(counted),
                reception.lost().stream()
                    .map(
                        lost ->
                            Tally.of(
                                Take.bitsOf(lost, sent, scheme),
                                Optional.empty(),
                                scheme.bitsPerFrame())))
            .reduce(Tally::plus)
            .orElseThrow();
    double frameRate =
        take.waveform().manifest().frames() * capture.symbolRateHz() / reception.periodChips();
    Point point =
        new Forecast(take.calibration(), Double.NaN)
            .beside(
                setup,
                count(total, began, frameRate),
                new ErrorCounter(scheme, receiver, new SimulatedLink(reception.model())),
                job);
    setup.warn(reception.model(), job);
    asked.adviseAfter(point, job);
    Optional<Quality> quality =
        scheme.quality(
            setup.receiver(),
            reception.model(),
            () ->
                reception.stretches().stream()
                    .limit(QUALITY_BURSTS)
                    .map(
                        one ->
                            new KnownFrames(Take.bitsOf(one.indices(), sent, scheme), one.frames()))
                    .toList());
    RoomView room =
        new RoomView(
            capture.name(),
            take.calibration(),
            sounding.eye(),
            sounding.equalisedEye(take.calibration()));
    return report(setup, capture.name(), point.with(quality), List.of(room), job);
  }

  /**
   * Counts errors in any recorded pair whose tx is the scheme's frames, back to back and one value
   * a chip. The channel is fitted to the first half, and only the second is counted.
   */
  public static Report pair(
      Setup asked, Calibrate.Recording tx, Calibrate.Recording rx, boolean linear, Job job) {
    Setup.require(asked.scheme(), Medium.LIGHT);
    RecordedPair pair = Calibrate.pair(tx, rx, job.progress());
    RecordedPair.Halves halves = pair.halves(!linear);
    Calibration calibration = halves.calibration();
    calibration.measured().warnings().forEach(job.progress()::warn);
    Setup setup = asked.on(calibration.channel());
    Scheme scheme = setup.scheme();
    int chips = scheme.chipsPerFrame();
    Framing framing = new Framing(chips, 0, ChipStatistics.of(scheme).mean());
    Channel channel = setup.aligned(calibration.channel());
    int delay = channel.response().precursors() - calibration.response().precursors();
    LinkModel model = new LinkModel(channel, framing);
    int runIn = 1 + RUN_IN_CHIPS / chips;
    int from = halves.unseen().from() / chips + 1 + runIn;
    int to = halves.unseen().to() / chips - 2 * runIn;
    if (to <= from) {
      throw new InputException(
          pair.rxName()
              + ": too short to fit a channel to one half and count frames in the other; record for"
              + " longer");
    }
    Receiver receiver = scheme.receiver(setup.receiver(), model);
    // What was sent is read by a receiver that follows its link, and not by a network for another.
    String plain =
        scheme.receivers().stream()
            .filter(name -> scheme.expectedResponse(name).isEmpty())
            .findFirst()
            .orElse(setup.receiver());
    Receiver ideal =
        scheme.receiver(plain, new LinkModel(new Channel(Fir.identity(), 1e-4, 0), framing));
    List<Span> blocks =
        new Span(from, to).split(1 + (to - from - 1) / Math.max(1, CHIPS_A_BLOCK / chips));
    Tally[] counted = new Tally[blocks.size()];
    long began = System.nanoTime();
    job.workers()
        .forEach(
            counted.length,
            i -> {
              Span block = blocks.get(i);
              Span padded = new Span(block.from() - runIn, block.to() + runIn);
              Span inner = new Span(runIn, runIn + block.length());
              byte[] sent =
                  Take.bitsOf(
                      inner,
                      ideal.decode(frames(halves.sent(), new float[0], padded, 0, framing)),
                      scheme);
              float[] errors =
                  Signals.plus(
                      scheme.encode(sent),
                      -1,
                      Arrays.copyOfRange(halves.sent(), block.from() * chips, block.to() * chips));
              if (Math.max(Signals.max(errors), -Signals.min(errors)) > TOLERANCE) {
                throw new InputException(
                    "%s: is not frames of %s, back to back and one value a chip. For a waveform from 'luxrig encode', leave out --tx"
                        .formatted(pair.txName(), scheme.spec()));
              }
              byte[] decoded =
                  receiver.decode(frames(halves.received(), halves.fine(), padded, delay, framing));
              counted[i] =
                  Tally.of(
                      sent,
                      Optional.of(Take.bitsOf(inner, decoded, scheme)),
                      scheme.bitsPerFrame());
            });
    Double rateHz = calibration.tapRateHz();
    ErrorCounter.Count count =
        count(
            Arrays.stream(counted).reduce(Tally::plus).orElseThrow(),
            began,
            rateHz == null ? Double.NaN : rateHz / chips);
    return report(
        setup,
        pair.rxName(),
        new Forecast(calibration, Double.NaN)
            .beside(
                setup, count, new ErrorCounter(scheme, receiver, new SimulatedLink(model)), job),
        List.of(),
        job);
  }

  private static Frames frames(
      float[] stream, float[] fine, Span indices, int delay, Framing framing) {
    int first = Math.max(0, indices.from() * framing.stride() + delay);
    int end = first + indices.length() * framing.stride();
    int each = fine.length / stream.length;
    return new Frames(
        Arrays.copyOfRange(stream, first, end),
        IntStream.range(0, indices.length()).map(frame -> frame * framing.stride()).toArray(),
        framing,
        Arrays.copyOfRange(fine, each * first, each * end));
  }

  private static ErrorCounter.Count count(Tally tally, long beganNanos, double framesPerSecond) {
    double goodBits = (1 - tally.frameErrorRate().value()) * tally.bits() / tally.frames();
    return new ErrorCounter.Count(
        tally, (System.nanoTime() - beganNanos) / 1e9, goodBits * framesPerSecond);
  }

  private static Report report(
      Setup setup, String source, Point point, List<RoomView> rooms, Job job) {
    String summary =
        "%s with the receiver %s, in the recording %s. Seed %s, luxrig %s."
            .formatted(setup.name(), setup.receiver(), source, job.seed(), Version.current());
    return new Report(
        "luxrig measurement",
        List.of(summary),
        "source",
        List.of(new Row("recording", point)),
        rooms);
  }
}
