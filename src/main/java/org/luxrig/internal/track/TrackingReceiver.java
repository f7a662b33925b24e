package org.luxrig.internal.track;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.detect.ModelledLink;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.Phases;
import org.luxrig.internal.signal.Vectors;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Frames;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Signals;
import org.luxrig.signal.Span;

/**
 * Decodes a burst during which the link changed, with any receiver of any scheme. The response is
 * estimated from the pilots, and the burst is decoded in segments, each by a receiver that is built
 * for its own response. The decisions then serve as more pilots, and it is decoded again.
 *
 * <p>Nothing is carried from one burst to the next. A burst's own pilots and decisions give the
 * response as well as more would, and so a count does not depend on the order in which threads
 * decode, nor on which bursts a run has kept.
 */
public final class TrackingReceiver implements Receiver {
  /** Within a segment, the change of the response may add this part to the noise. */
  private static final double FINAL_TOLERANCE = 0.006;

  /** The first decisions only have to be mostly right, so their segments are longer. */
  private static final double FIRST_TOLERANCE = 0.06;

  /** On a nearly noiseless link, the tolerances are parts of this much of the signal's power. */
  private static final double LEAST_NOISE = 0.01;

  private static final int MOST_PASSES = 4;

  /** Another pass is made while the last one changed more than this part of the bits. */
  private static final double SETTLED = 0.02;

  /** Decisions with more than this many times the usual squared error are not learned from. */
  private static final double OUTLIER = 2;

  /** Decisions are poor if the response that they give leaves this much more at the pilots. */
  private static final double POOR = 1.25;

  /** Responses of unit energy that are further apart than this are those of different rooms. */
  private static final double SAME_ROOM = 0.02;

  private static final int BLOCK_CHIPS = 80;
  private static final int LEAST_SEGMENT_CHIPS = 256;

  /** Frames that cover this many chips on either side are decoded with a segment, and dropped. */
  private static final int OVERLAP_CHIPS = 48;

  private static final int MARGIN_CHIPS = 128;

  private final Scheme scheme;
  private final String name;
  private final LinkModel link;
  private final Receiver calibrated;

  /** False for a network that was trained for another response than the calibrated one. */
  private final boolean suitsCalibration;

  private final int perChip;

  /**
   * Prepares one of a scheme's receivers. On a steady burst it is that receiver.
   *
   * @param moving whether the calibration is only of one moment. A network then follows it too
   */
  public TrackingReceiver(Scheme scheme, String name, LinkModel link, boolean moving) {
    this.scheme = scheme;
    this.name = name;
    this.link = link;
    calibrated = moving ? receiverFor(link) : scheme.receiver(name, link);
    suitsCalibration = moving || suits(scheme, name, link);
    perChip = LearnedLink.of(link.channel()).samplesPerChip();
  }

  /** False for a network that was trained for a response unlike a link's. */
  public static boolean suits(Scheme scheme, String receiver, LinkModel link) {
    Fir response = link.channel().response();
    return distance(scheme.expectedResponse(receiver).orElse(response), response) < SAME_ROOM;
  }

  @Override
  public byte[] decode(Frames frames) {
    Frames.Unsteady burst = frames.unsteady();
    return burst == null ? calibrated.decode(frames) : new Passes(frames, burst).decode();
  }

  /** The squared error that the decisions leave at each chip of a burst. */
  public float[] squaredErrors(Frames frames) {
    Frames.Unsteady burst = frames.unsteady();
    float[] errors;
    if (burst == null) {
      ModelledLink modelled = ModelledLink.of(link);
      errors = modelled.residual(frames, scheme.encode(calibrated.decode(frames)));
    } else {
      Passes passes = new Passes(frames, burst);
      errors =
          passes.residual(
              passes.fromPilots, passes.drive(passes.pass(passes.fromPilots, FIRST_TOLERANCE)));
    }
    float[] chips = Phases.average(errors, perChip);
    return Vectors.product(chips, chips);
  }

  private Receiver receiverFor(LinkModel moved) {
    Optional<Model> model =
        scheme.asModel().filter(found -> found.learned().expectedResponse(name).isPresent());
    if (model.isEmpty()) {
      return scheme.receiver(name, moved);
    }
    return model.get().learned() instanceof FollowingNetwork network
        ? network.solvedFor(moved)
        : model.get().adaptedTo(moved).receiver(name, moved);
  }

  /** The passes over one burst. */
  private final class Passes {
    private final Frames frames;
    private final Frames.Unsteady burst;
    private final int stride = link.framing().stride();
    private final List<Span> pilots;
    private final ResponseTrack fromPilots;
    private final double chipVariance;
    private final double calibratedNoise;
    private final @Nullable LightDips dips;

    Passes(Frames frames, Frames.Unsteady burst) {
      this.frames = frames;
      this.burst = burst;
      pilots = blocks(burst.pilots());
      fromPilots = new ResponseTrack(link, burst.samples(), burst.drive(), pilots);
      ChipStatistics chips = ChipStatistics.of(scheme);
      chipVariance = chips.meanSquare() - chips.mean() * chips.mean();
      LearnedLink model = LearnedLink.of(link.channel());
      float[] idle = Vectors.of(1 << 12, n -> link.framing().idleLevel());
      float[] noise =
          Signals.plus(
              model.transmit(idle, RandomStreams.of(0, "idle noise", 0)), -1, model.expect(idle));
      calibratedNoise = Vectors.energy(noise) / noise.length;
      dips = frames.reliability().length == 0 ? null : new LightDips(scheme, link);
    }

    private List<Span> blocks(List<Span> spans) {
      return spans.stream()
          .flatMap(span -> span.split(1 + (span.length() - 1) / BLOCK_CHIPS).stream())
          .toList();
    }

    byte[] decode() {
      byte[] bits = pass(fromPilots, FIRST_TOLERANCE);
      ResponseTrack track = fromPilots;
      for (int pass = 2; pass <= MOST_PASSES; pass++) {
        float[] drive = drive(bits);
        track = fromDecisions(track, drive);
        boolean poor = meanSquare(residual(track, drive), pilots) > POOR * fromPilots.variance();
        byte[] before = bits;
        byte[] after = pass(poor ? fromPilots : track, FINAL_TOLERANCE);
        bits = after;
        if (poor
            || IntStream.range(0, after.length).filter(i -> after[i] != before[i]).count()
                < SETTLED * after.length) {
          break;
        }
      }
      return bits;
    }

    float[] drive(byte[] bits) {
      float[] chips = scheme.encode(bits);
      float[] drive = burst.drive().clone();
      int length = scheme.chipsPerFrame();
      for (int frame = 0; frame < frames.count(); frame++) {
        System.arraycopy(chips, frame * length, drive, frames.starts()[frame], length);
      }
      return drive;
    }

    float[] residual(ResponseTrack track, float[] drive) {
      return Signals.plus(burst.samples(), -1, track.expect(drive));
    }

    private double meanSquare(float[] residual, List<Span> spans) {
      double sum = 0;
      for (Span span : spans) {
        for (int n = perChip * span.from(); n < perChip * span.to(); n++) {
          sum += residual[n] * residual[n];
        }
      }
      return sum / perChip / spans.stream().mapToInt(Span::length).sum();
    }

    /** Refits the response to the pilots and to the decisions that fit the samples. */
    private ResponseTrack fromDecisions(ResponseTrack last, float[] drive) {
      BitSet decided = new BitSet();
      IntStream.of(frames.starts())
          .forEach(start -> decided.set(start, Math.min(drive.length, start + stride)));
      IntStream.range(0, frames.reliability().length)
          .filter(n -> frames.reliability()[n] < 1)
          .forEach(decided::clear);
      List<Span> blocks = blocks(Vectors.runs(decided));
      float[] residual = residual(last, drive);
      double[] errors =
          blocks.stream().mapToDouble(block -> meanSquare(residual, List.of(block))).toArray();
      double usual =
          Math.max(
              fromPilots.variance(),
              Math.min(OUTLIER * fromPilots.variance(), StatUtils.percentile(errors, 50)));
      Stream<Span> confident =
          IntStream.range(0, errors.length)
              .filter(i -> errors[i] < OUTLIER * usual)
              .mapToObj(blocks::get);
      return new ResponseTrack(
          link, burst.samples(), drive, Stream.concat(pilots.stream(), confident).toList());
    }

    /** Decodes the burst in segments, over each of which the response is nearly the same. */
    byte[] pass(ResponseTrack track, double tolerance) {
      float[] data = residual(track, burst.drive());
      int frameBits = scheme.bitsPerFrame();
      byte[] bits = new byte[frames.count() * frameBits];
      int overlap = wholeGroups(OVERLAP_CHIPS);
      for (Span segment : segments(track, tolerance)) {
        Span wider =
            new Span(
                Math.max(0, segment.from() - overlap),
                Math.min(frames.count(), segment.to() + overlap));
        Span chips = chips(segment);
        Fir response = track.response(chips.centre());
        double noiseFactor = track.variance() / response.energy() / calibratedNoise;
        double allowed = allowedEnergy(track, response, tolerance);
        boolean unchanged =
            suitsCalibration
                && distance(response, link.channel().response()) < allowed
                && Math.abs(Math.log(noiseFactor)) < 1;
        LinkModel moved = unchanged ? link : track.link(chips.centre(), noiseFactor, allowed / 2);
        byte[] decoded =
            (unchanged ? calibrated : receiverFor(moved))
                .decode(levelled(data, track, moved, wider));
        System.arraycopy(
            decoded,
            (segment.from() - wider.from()) * frameBits,
            bits,
            segment.from() * frameBits,
            segment.length() * frameBits);
      }
      return bits;
    }

    /** The fewest frames that cover some chips, in whole groups of an interleaver. */
    private int wholeGroups(int chips) {
      int group = scheme.interleavedFrames();
      return group * (1 + (chips - 1) / (group * stride));
    }

    private Span chips(Span ofFrames) {
      return new Span(
          frames.starts()[ofFrames.from()], frames.starts()[ofFrames.to() - 1] + stride);
    }

    /** The squared error that a response of unit energy may have. */
    private double allowedEnergy(ResponseTrack track, Fir response, double tolerance) {
      return tolerance
          * Math.max(LEAST_NOISE, track.variance() / perChip / response.energy() / chipVariance);
    }

    private List<Span> segments(ResponseTrack track, double tolerance) {
      int step = wholeGroups(LEAST_SEGMENT_CHIPS);
      List<Span> segments = new ArrayList<>();
      for (int from = 0, to = 0; from < frames.count(); from = to) {
        Fir first = track.response(frames.starts()[from]);
        // A steady change across a segment has a mean square of a twelfth of its square.
        double limit = 12 * allowedEnergy(track, first, tolerance);
        for (to = Math.min(frames.count(), from + step);
            to < frames.count();
            to = Math.min(frames.count(), to + step)) {
          Fir last = track.response(frames.starts()[Math.min(frames.count() - 1, to + step)]);
          if (distance(first, last) > limit
              || Math.abs(Math.log(last.energy() / first.energy())) > 1) {
            break;
          }
        }
        segments.add(new Span(from, to));
      }
      return segments;
    }

    /**
     * Some frames on the scale of a link, with the gain and the offset of each moment taken out.
     *
     * @param data what the frames add to the pilots and the idle light
     */
    private Frames levelled(float[] data, ResponseTrack track, LinkModel moved, Span some) {
      Span own = chips(some);
      int margin = MARGIN_CHIPS + moved.channel().response().memory();
      int first = Math.max(0, own.from() - margin);
      int end = Math.min(burst.drive().length, own.to() + margin);
      float[] idle =
          LearnedLink.of(moved.channel()).expect(new float[] {(float) link.framing().idleLevel()});
      float[] samples = new float[perChip * (end - first)];
      for (Span block : blocks(List.of(new Span(first, end)))) {
        double gain =
            Math.max(1e-3, Vectors.dot(track.response(block.centre()), moved.channel().response()));
        for (int n = perChip * block.from(); n < perChip * block.to(); n++) {
          samples[n - perChip * first] = (float) (idle[n % perChip] + data[n] / gain);
        }
      }
      int[] starts =
          IntStream.range(some.from(), some.to())
              .map(frame -> frames.starts()[frame] - first)
              .toArray();
      Frames result = LightDips.framesOf(samples, starts, moved);
      return dips == null
          ? result
          : dips.repaired(result, moved, Arrays.copyOfRange(frames.reliability(), first, end));
    }
  }

  /** The squared distance between two responses, each scaled to unit energy. */
  private static double distance(Fir a, Fir b) {
    return 2 - 2 * Vectors.dot(a, b) / Math.sqrt(a.energy() * b.energy());
  }
}
