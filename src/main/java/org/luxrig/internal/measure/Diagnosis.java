package org.luxrig.internal.measure;

import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Quantities;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.LinkSpectrum;
import org.luxrig.link.LinkEvent;

/**
 * Names what is wrong with a link, from its calibration and from what its bursts showed. Every
 * command takes its words from here, and leaves out the warnings that merely follow from a cause.
 */
public record Diagnosis(Calibration calibration, List<LinkEvent> events) {
  /** Behind an equaliser, on-off keying loses little up to this many times the bandwidth. */
  private static final double RATE_OVER_BANDWIDTH = 4.5;

  /** With this signal-to-noise ratio for slow blinks, there is light enough. */
  private static final double AMPLE_DB = 22;

  /** With this ratio there is enough if the response costs more than {@link #SEVERE_LOSS_DB}. */
  private static final double ENOUGH_DB = 14;

  private static final double SEVERE_LOSS_DB = 12;

  /** With less than this behind the best equaliser, on-off keying errs on one bit in twenty. */
  private static final double HOPELESS_DB = 4.3;

  /** A tone is to blame if the link would be this much better without it. */
  private static final double TONE_DB = 2;

  /** Its peak must also be this many times the noise at the lowest frequencies. */
  private static final double TONE_PEAK = 4;

  private static final int BINS_PER_CHIP_RATE = 1000;

  /** From this frame error rate on, a measurement is told why. */
  private static final double POOR = 0.1;

  private static final String CLIPPING = "saturation";
  private static final String LIGHT = "too little light";

  /** How the warnings begin that any gross fault brings about. */
  private static final List<String> CONSEQUENCES =
      List.of("poor fit", "the noise ", "the LED's curve", LIGHT + " for a good fit");

  /** The diagnosis of a calibration alone. */
  public static Diagnosis of(Calibration calibration) {
    return new Diagnosis(calibration, List.of());
  }

  /** The highest symbol rate, up to the calibrated one, that the link's bandwidth suits. */
  public double usableRateHz() {
    double rateHz = Objects.requireNonNullElse(calibration.tapRateHz(), Double.NaN);
    double usableHz = RATE_OVER_BANDWIDTH * calibration.bandwidthHz().orElse(rateHz);
    return Double.isNaN(rateHz) ? rateHz : Math.min(rateHz, toTwoDigits(usableHz));
  }

  private static double toTwoDigits(double value) {
    return Double.parseDouble(Quantities.digits(value, 2));
  }

  /** Whether the calibration shows a fault that spoils the fit itself. */
  boolean isGross() {
    return clipping().isPresent()
        || (bandwidth().isPresent() && equalisedSnrDb() < HOPELESS_DB)
        || (tone().isPresent() && warned(LIGHT).isPresent());
  }

  /** What to say as soon as the link is calibrated. */
  public List<String> calibrationWarnings() {
    boolean gross = isGross();
    return Stream.concat(
            ofStillLink().filter(unused -> gross && clipping().isEmpty()).stream(),
            calibration.measured().warnings().stream()
                .filter(warning -> !gross || CONSEQUENCES.stream().noneMatch(warning::startsWith)))
        .toList();
  }

  /** What to say of the events: one sentence for each cause. */
  public List<String> eventWarnings() {
    boolean knownToMove =
        calibration.measured().warnings().stream()
            .anyMatch(
                warning ->
                    warning.contains(LinkEvent.CHANGED) || warning.contains(LinkEvent.FADED));
    return Stream.of(gaps(), interruptions(), motion().filter(unused -> !knownToMove))
        .flatMap(Optional::stream)
        .toList();
  }

  /** What to say of a count, besides the {@link #calibrationWarnings}. */
  public List<String> warnings(double frameErrorRate) {
    if (!events.isEmpty() || frameErrorRate < POOR) {
      return eventWarnings();
    }
    return ofStillLink().filter(cause -> !calibrationWarnings().contains(cause)).stream().toList();
  }

  /** The likeliest reason why packets failed, with its remedy. */
  public String cause() {
    return gaps()
        .or(this::interruptions)
        .or(this::ofStillLink)
        .or(this::motion)
        .orElse(
            "the samples show no fault, so the scheme may be too weak for this link; add a code, or"
                + " lower the symbol rate");
  }

  private Optional<String> ofStillLink() {
    return clipping().or(this::bandwidth).or(this::tone).or(this::light);
  }

  private Optional<String> of(Set<LinkEvent.Kind> kinds, String remedy) {
    List<LinkEvent> some = events.stream().filter(event -> kinds.contains(event.kind())).toList();
    return some.isEmpty() ? Optional.empty() : Optional.of(LinkEvent.summary(some) + remedy);
  }

  private Optional<String> gaps() {
    return of(
            EnumSet.of(LinkEvent.Kind.DROPPED_SAMPLES, LinkEvent.Kind.REPEATED_SAMPLES),
            ". Lower the sample rate, or give the recorder a larger buffer")
        .map(text -> "the recorder dropped samples or repeated them: " + text);
  }

  /** In too little light bursts are lost with nothing in the beam. */
  private Optional<String> interruptions() {
    return warned(LIGHT).isPresent()
        ? Optional.empty()
        : of(
            EnumSet.of(LinkEvent.Kind.INTERRUPTION),
            ". Keep the beam clear, or bridge short blockages with a code such as"
                + " fec=rs-15-11+interleave-frames-60");
  }

  private Optional<String> motion() {
    return of(
        EnumSet.of(LinkEvent.Kind.CHANGE, LinkEvent.Kind.FADE),
        ". So the link is not as it was calibrated; keep the rig still, unless it is meant to"
            + " move");
  }

  private Optional<String> warned(String beginning) {
    return calibration.measured().warnings().stream()
        .filter(warning -> warning.startsWith(beginning))
        .findFirst();
  }

  private Optional<String> clipping() {
    return warned(CLIPPING);
  }

  private Optional<String> bandwidth() {
    Double rateHz = calibration.tapRateHz();
    if (rateHz == null || !(usableRateHz() < rateHz) || !hasLightEnough()) {
      return Optional.empty();
    }
    return Optional.of(
        "too little bandwidth: the link has %s, which is little for this symbol rate of %s; lower that to %s, or use a faster LED or receiver"
            .formatted(
                Quantities.show(toTwoDigits(calibration.bandwidthHz().orElseThrow()), "Hz"),
                Quantities.show(rateHz, "Bd"),
                Quantities.show(usableRateHz(), "Bd")));
  }

  private Optional<String> tone() {
    LearnedLink model = LearnedLink.of(calibration.channel());
    int bins = BINS_PER_CHIP_RATE * model.samplesPerChip();
    double[] spectrum =
        IntStream.range(0, bins / 2)
            .mapToDouble(bin -> model.noise().spectrum((double) bin / bins))
            .toArray();
    int peak =
        IntStream.range(0, spectrum.length)
            .boxed()
            .max(Comparator.comparingDouble(bin -> spectrum[bin]))
            .orElseThrow();
    // Noise that is merely filtered has its peak at or near zero frequency.
    if (spectrum[peak] < TONE_PEAK * spectrum[0]
        || 10 * Math.log10(model.noise().colouring()) < TONE_DB) {
      return Optional.empty();
    }
    Double rateHz = calibration.tapRateHz();
    double perChip = (double) peak / BINS_PER_CHIP_RATE;
    return Optional.of(
        "interference: there is a tone near %s; switch off its source, such as a lamp's or a laptop's power supply, or shield the receiver"
            .formatted(
                rateHz == null
                    ? Quantities.digits(perChip, 2) + " cycles a chip"
                    : Quantities.show(toTwoDigits(perChip * rateHz), "Hz")));
  }

  private Optional<String> light() {
    return warned(LIGHT)
        .or(
            () ->
                Optional.of(
                        "%s: the signal is %s dB above the noise; aim the photodiode, move it closer, raise the amplitude, or lower the symbol rate"
                            .formatted(LIGHT, Quantities.digits(chipSnrDb(), 3)))
                    .filter(unused -> !hasLightEnough()));
  }

  /** Whether a link with a flat response would work in this light. */
  private boolean hasLightEnough() {
    // On-off chips vary by a quarter of a full chip's energy, which is 6 dB less.
    double lossDb = blinkSnrDb() - 6 - equalisedSnrDb();
    return blinkSnrDb() >= (lossDb > SEVERE_LOSS_DB ? ENOUGH_DB : AMPLE_DB);
  }

  /** The energy of a full chip over the noise, as a rig file's {@code snr-db}. */
  private double chipSnrDb() {
    return -10 * Math.log10(calibration.channel().varianceAtLevel(0.5));
  }

  /** The same if the whole response arrived within one chip. */
  private double blinkSnrDb() {
    return chipSnrDb() + 20 * Math.log10(Math.abs(calibration.shape().passbandGain()));
  }

  private double equalisedSnrDb() {
    return new LinkSpectrum(LearnedLink.of(calibration.channel())).feedbackSnrDb();
  }
}
