package org.luxrig.internal.measure;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.InputException;
import org.luxrig.calibration.Calibration;
import org.luxrig.calibration.RecordedPair;
import org.luxrig.channel.Channel;
import org.luxrig.channel.Medium;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.Version;
import org.luxrig.link.BurstReport;
import org.luxrig.link.Eye;
import org.luxrig.link.Reception;
import org.luxrig.link.SimulatedLink;
import org.luxrig.link.Sounding;
import org.luxrig.report.Report;
import org.luxrig.report.RoomView;
import org.luxrig.report.Row;
import org.luxrig.run.ErrorCounter;
import org.luxrig.run.Point;
import org.luxrig.run.Tally;
import org.luxrig.run.Timeline;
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

/** Counts errors in a recording, and predicts them from its calibration. */
public final class RecordingMeasurement {
  private static final int CHIPS_A_BLOCK = 1 << 15;
  private static final int QUALITY_BURSTS = 8;

  /** Chips on either side of a block that are decoded and not counted, for receivers to settle. */
  private static final int RUN_IN_CHIPS = 256;

  /** How far a level of tx may be from the scheme's. */
  private static final double TOLERANCE = 0.02;

  private RecordingMeasurement() {}

  /** Counts every frame in a capture of one of luxrig's waveforms, repeats too. */
  public static Report capture(SchemeSetup asked, CaptureSpec capture, Job job) {
    CalibratedCapture recorded = CalibratedCapture.open(capture, 0, job);
    SchemeSetup setup = asked.forMeasured(recorded.waveform().sounding(), recorded.calibration());
    Scheme scheme = setup.scheme();
    Stream<Model.Origin> history =
        scheme.asModel().stream().flatMap(model -> model.history().stream());
    if (history.anyMatch(step -> step.command().endsWith(recorded.fingerprint()))) {
      throw new InputException(
          ("%s: %s was adapted on these very samples, so they would flatter it; record"
                  + " another capture to measure on")
              .formatted(recorded.name(), setup.name()));
    }
    Sounding sounding = recorded.waveform().sounding();
    Reception reception =
        recorded.receive(
            scheme, setup.channel(sounding, recorded.calibration()), setup.tracks(), job);
    byte[] sent = recorded.sentBits(scheme, job);
    Receiver receiver = setup.receiver(reception.model());
    long began = System.nanoTime();
    List<KnownFrames> known = CalibratedCapture.knownFrames(reception, sent, scheme);
    List<Counted> bursts = counted(reception, sent, receiver, scheme, job);
    Tally total =
        bursts.stream()
            .map(burst -> Tally.of(burst.sent, burst.decoded, scheme.bitsPerFrame()))
            .reduce(Tally::plus)
            .orElseThrow();
    Timeline timeline = Timeline.EMPTY;
    for (Counted burst : bursts) {
      timeline = timeline.plus(burst.report, burst.sent, burst.decoded, scheme);
    }
    double frameRate =
        recorded.waveform().manifest().frames() * capture.symbolRateHz() / reception.periodChips();
    ErrorCounter simulated =
        new ErrorCounter(scheme, receiver, new SimulatedLink(reception.model()));
    ErrorRatePrediction forecast = new ErrorRatePrediction(recorded.calibration(), Double.NaN);
    Point point = forecast.compare(setup, count(total, began, frameRate), timeline, simulated, job);
    setup.warn(reception.model(), job);
    asked.suggestAdapting(
        point,
        adapt ->
            adapt.with("--in", "ANOTHER_CAPTURE").with("--symbol-rate", capture.symbolRateHz()),
        job);
    List<KnownFrames> first = known.stream().limit(QUALITY_BURSTS).toList();
    Optional<Quality> quality = setup.quality(reception.model(), () -> first);
    List<Eye> eyes =
        bursts.stream()
            .map(burst -> burst.report.eyes().get())
            .filter(drawn -> !drawn.isEmpty())
            .findFirst()
            .orElseGet(
                () -> List.of(sounding.eye(), sounding.equalisedEye(recorded.calibration())));
    RoomView room = new RoomView(recorded.name(), recorded.calibration(), eyes.get(0), eyes.get(1));
    return report(setup, recorded.name(), point.with(quality), List.of(room), job);
  }

  /**
   * Counts errors in any recorded pair whose tx is the scheme's frames, back to back and one value
   * a chip. The channel is fitted to the first half, and only the second is counted.
   */
  public static Report pair(
      SchemeSetup asked, Calibrate.Recording tx, Calibrate.Recording rx, boolean linear, Job job) {
    SchemeSetup.requireMedium(asked.scheme(), Medium.LIGHT);
    if (asked.scheme().interleavedFrames() > 1) {
      throw new InputException(
          asked.name()
              + ": frames that are interleaved with each other need the bursts of 'luxrig encode';"
              + " record those, and leave out --tx");
    }
    RecordedPair pair = Recordings.pair(tx, rx, job.progress());
    RecordedPair.Halves halves = pair.halves(!linear);
    Calibration calibration = halves.calibration();
    calibration.measured().warnings().forEach(job.progress()::warn);
    SchemeSetup setup = asked.forMeasured(calibration.channel());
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
    // The sent bits are read by a receiver that suits any link, not by a trained network.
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
    IntConsumer countBlock =
        i -> {
          Span block = blocks.get(i);
          Span padded = new Span(block.from() - runIn, block.to() + runIn);
          Span inner = new Span(runIn, runIn + block.length());
          Frames asSent = frames(halves.sent(), new float[0], padded, 0, framing);
          byte[] sent = CalibratedCapture.bitsOf(inner, ideal.decode(asSent), scheme);
          float[] levels =
              Arrays.copyOfRange(halves.sent(), block.from() * chips, block.to() * chips);
          float[] errors = Signals.plus(scheme.encode(sent), -1, levels);
          if (Math.max(Signals.max(errors), -Signals.min(errors)) > TOLERANCE) {
            throw new InputException(
                "%s: is not frames of %s, back to back and one value a chip. For a waveform from 'luxrig encode', leave out --tx"
                    .formatted(pair.txName(), scheme.spec()));
          }
          Frames arrived = frames(halves.received(), halves.fine(), padded, delay, framing);
          byte[] decoded = CalibratedCapture.bitsOf(inner, receiver.decode(arrived), scheme);
          counted[i] = Tally.of(sent, Optional.of(decoded), scheme.bitsPerFrame());
        };
    job.workers().forEach(counted.length, countBlock);
    Double rateHz = calibration.tapRateHz();
    Tally total = Arrays.stream(counted).reduce(Tally::plus).orElseThrow();
    ErrorCounter.Count count = count(total, began, rateHz == null ? Double.NaN : rateHz / chips);
    ErrorCounter simulated = new ErrorCounter(scheme, receiver, new SimulatedLink(model));
    Point point =
        new ErrorRatePrediction(calibration, Double.NaN)
            .compare(setup, count, Timeline.EMPTY, simulated, job);
    return report(setup, pair.rxName(), point, List.of(), job);
  }

  private static Frames frames(
      float[] stream, float[] fine, Span indices, int delay, Framing framing) {
    int first = Math.max(0, indices.from() * framing.stride() + delay);
    int end = first + indices.length() * framing.stride();
    int perChip = fine.length / stream.length;
    return new Frames(
        Arrays.copyOfRange(stream, first, end),
        IntStream.range(0, indices.length()).map(frame -> frame * framing.stride()).toArray(),
        framing,
        Arrays.copyOfRange(fine, perChip * first, perChip * end));
  }

  private static ErrorCounter.Count count(Tally tally, long beganNanos, double framesPerSecond) {
    double goodBits = (1 - tally.frameErrorRate().value()) * tally.bits() / tally.frames();
    return new ErrorCounter.Count(
        tally, (System.nanoTime() - beganNanos) / 1e9, goodBits * framesPerSecond);
  }

  private static Report report(
      SchemeSetup setup, String source, Point point, List<RoomView> rooms, Job job) {
    String summary =
        "%s with the receiver %s, in the recording %s. Seed %s, luxrig %s."
            .formatted(setup.name(), setup.receiver(), source, job.seed(), Version.current());
    List<Row> rows = List.of(new Row("recording", point));
    return new Report("luxrig measurement", List.of(summary), "source", rows, rooms);
  }

  /** One burst of a capture, which has no decoded bits if it was lost. */
  private record Counted(BurstReport report, byte[] sent, Optional<byte[]> decoded) {}

  /** Decodes every burst, and returns them in the order of the recording. */
  private static List<Counted> counted(
      Reception reception, byte[] sent, Receiver receiver, Scheme scheme, Job job) {
    Counted[] found = new Counted[reception.stretches().size()];
    job.workers()
        .forEach(
            found.length,
            i -> {
              Reception.Stretch one = reception.stretches().get(i);
              byte[] bits = CalibratedCapture.bitsOf(one.indices(), sent, scheme);
              found[i] =
                  new Counted(one.report(), bits, Optional.of(receiver.decode(one.frames())));
            });
    Stream<Counted> lost =
        IntStream.range(0, reception.lost().size())
            .mapToObj(
                i ->
                    new Counted(
                        reception.lostReports().get(i),
                        CalibratedCapture.bitsOf(reception.lost().get(i), sent, scheme),
                        Optional.empty()));
    return Stream.concat(Arrays.stream(found), lost)
        .sorted(Comparator.comparingDouble(burst -> burst.report.startSeconds()))
        .toList();
  }
}
