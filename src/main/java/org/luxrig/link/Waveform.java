package org.luxrig.link;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Framing;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Fir;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * Bursts for a generator to play, once or in a loop. Each begins with a heading, which is a fixed
 * probe and a header, so a capture can be decoded wherever it starts. In all but short waveforms a
 * different probe follows each heading, since one repeated probe shows too little of a non-linear
 * link.
 */
public final class Waveform {
  private static final int PROBE_CHIPS = 1880;
  static final Probe HEADING_PROBE = Probe.of(PROBE_CHIPS, RandomStreams.of(0, "lead", 0));
  static final int HEADING_CHIPS = PROBE_CHIPS + Header.CHIPS;

  /** In a waveform for calibration, this many more probes follow each heading. */
  private static final int MORE_PROBES = 3;

  /** The chips of one burst of a waveform for calibration. */
  public static final int PROBE_BURST_CHIPS = HEADING_CHIPS + MORE_PROBES * PROBE_CHIPS;

  private static final int FRAME_CHIPS_A_BURST = 1 << 15;

  /** A waveform with fewer chips in its frames stays short, for generators with little memory. */
  private static final int LONG_WAVEFORM_CHIPS = 1 << 14;

  private final Manifest manifest;
  private final int version;
  private final Scheme scheme;
  private final Framing framing;
  private final int framesPerBurst;

  public Waveform(Manifest manifest, Scheme scheme) {
    this(
        manifest,
        scheme,
        (long) manifest.frames() * (scheme.chipsPerFrame() + manifest.guardChips())
                < LONG_WAVEFORM_CHIPS
            ? 1
            : Header.NEWEST);
  }

  /** A waveform of the version that its headers state. */
  Waveform(Manifest manifest, Scheme scheme, int version) {
    this.manifest = manifest;
    this.version = version;
    this.scheme = scheme;
    framing =
        new Framing(
            scheme.chipsPerFrame(), manifest.guardChips(), ChipStatistics.of(scheme).mean());
    int group = scheme.interleavedFrames();
    framesPerBurst = group * Math.max(1, FRAME_CHIPS_A_BURST / framing.stride() / group);
  }

  /** The chips of a waveform for calibration. */
  public static float[] probe(int bursts) {
    Manifest manifest = new Manifest(Manifest.Kind.PROBE, 0, 0, bursts, 0);
    FloatBuffer chips = FloatBuffer.allocate(bursts * PROBE_BURST_CHIPS);
    for (int burst = 0; burst < bursts; burst++) {
      Header header = new Header(manifest, burst, 1);
      chips.put(HEADING_PROBE.chips()).put(header.chips());
      probesAfter(header).forEach(probe -> chips.put(probe.chips()));
    }
    return chips.array();
  }

  /** The probes that follow a header. Each is as long as the heading's own. */
  static List<Probe> probesAfter(Header header) {
    if (header.manifest().kind() == Manifest.Kind.PROBE) {
      long first = (long) header.burst() * MORE_PROBES;
      return IntStream.range(0, MORE_PROBES)
          .mapToObj(i -> Probe.ofStretches(PROBE_CHIPS, RandomStreams.of(0, "probe", first + i)))
          .toList();
    }
    return header.version() == 1
        ? List.of()
        : List.of(Probe.ofLevels(PROBE_CHIPS, RandomStreams.of(0, "levels", header.burst())));
  }

  /** How many chips of a burst come before its layout. */
  int layoutOffset() {
    return HEADING_CHIPS + (version == 1 ? 0 : PROBE_CHIPS);
  }

  Framing framing() {
    return framing;
  }

  int bursts() {
    return (manifest.frames() - 1) / framesPerBurst + 1;
  }

  /** Which of the waveform's frames a burst has. */
  Span frames(int burst) {
    int first = burst * framesPerBurst;
    return new Span(first, first + Math.min(framesPerBurst, manifest.frames() - first));
  }

  /** What follows a burst's heading. */
  BurstLayout layout(int burst) {
    return BurstLayout.of(frames(burst).length(), framing, Fir.identity());
  }

  /** Its length in chips. */
  public long length() {
    int last = bursts() - 1;
    return (long) last * layout(0).overhead().length
        + layout(last).overhead().length
        + (long) bursts() * layoutOffset();
  }

  /** Its chips, for the bits of all its frames. */
  public float[] chips(byte[] bits) {
    FloatBuffer chips = FloatBuffer.allocate(Math.toIntExact(length()));
    int frameBits = scheme.bitsPerFrame();
    for (int burst = 0; burst < bursts(); burst++) {
      Span frames = frames(burst);
      float[] encoded =
          scheme.encode(
              Arrays.copyOfRange(bits, frames.from() * frameBits, frames.to() * frameBits));
      Header header = new Header(manifest, burst, version);
      chips.put(HEADING_PROBE.chips()).put(header.chips());
      probesAfter(header).forEach(probe -> chips.put(probe.chips()));
      chips.put(layout(burst).with(encoded, framing.frameChips()));
    }
    return chips.array();
  }
}
