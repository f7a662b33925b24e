package org.luxrig.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.luxrig.channel.LedCurve;
import org.luxrig.format.Quantities;
import org.luxrig.internal.model.LearnedLink;
import org.luxrig.internal.model.NoiseStates;
import org.luxrig.internal.model.SignalModel;

/** Says in plain words what a learned model has that a curve, taps and white noise do not. */
public final class LearnedModelDescription {
  private static final int LEVEL_STEPS = 40;

  /** Gains for small signals, as parts of the largest: where compression begins, and its depth. */
  private static final double KNEE = 0.7;

  private static final double COMPRESSED = 0.55;
  private static final double CLIPPED = 0.1;

  private static final int BINS_PER_CHIP_RATE = 2000;

  /** A tone stands this many times above the noise a twentieth of the chip rate to each side. */
  private static final double TONE = 3;

  private static final int TONE_BINS = BINS_PER_CHIP_RATE / 20;
  private static final double NOTABLE_TILT = 2;

  private final LearnedLink link;
  private final @Nullable Double chipRateHz;

  /** The noise's spectrum up to half the sample rate. */
  private final double[] spectrum;

  private LearnedModelDescription(LearnedLink link, @Nullable Double chipRateHz) {
    this.link = link;
    this.chipRateHz = chipRateHz;
    double bins = BINS_PER_CHIP_RATE * link.samplesPerChip();
    spectrum =
        IntStream.rangeClosed(0, (int) bins / 2)
            .mapToDouble(bin -> link.noise().spectrum(bin / bins))
            .toArray();
  }

  /** One sentence for each finding, without its full stop. */
  public static List<String> of(LearnedLink link, @Nullable Double chipRateHz) {
    LearnedModelDescription findings = new LearnedModelDescription(link, chipRateHz);
    List<String> all = new ArrayList<>(findings.nonLinearity());
    all.addAll(findings.tones());
    findings.tilt().ifPresent(all::add);
    findings.tails().ifPresent(all::add);
    if (link.noise().slowStates().hasImpulses()) {
      all.add(
          "now and then the offset wanders far, for some hundred samples, so errors come in"
              + " bursts");
    }
    if (all.isEmpty()) {
      all.add(
          link.samplesPerChip() > 1
              ? "the samples within a chip tell more than their mean, so receivers use all of them"
              : "the noise is slightly coloured, or its tails slightly heavy");
    }
    return all;
  }

  private List<String> nonLinearity() {
    if (link.signal().branches().isEmpty()) {
      return List.of();
    }
    List<String> found = bends(link.signal().withCurve(LedCurve.STRAIGHT), "the amplifier");
    if (found.isEmpty()) {
      // With little memory before it, an amplifier's curve cannot be told from the LED's.
      found.addAll(bends(link.signal(), "the LED or the amplifier"));
      found.add(
          "the link is not linear, in a way that depends on the chips before, as with an LED whose"
              + " speed follows its light, or a filter before a curve");
    }
    return found;
  }

  /** Where a model's response to a steady drive flattens, at either end of its range. */
  private static List<String> bends(SignalModel model, String part) {
    double[] held = model.heldResponse(LEVEL_STEPS);
    // Each gain is taken over a tenth of the range, which smooths the fit's ripple.
    int width = LEVEL_STEPS / 10;
    double[] gains = new double[held.length - width];
    Arrays.setAll(gains, i -> held[i + width] - held[i]);
    double most = StatUtils.max(gains);
    int peak = IntStream.range(0, gains.length).filter(i -> gains[i] == most).findFirst().orElse(0);
    List<String> found = new ArrayList<>();
    for (int direction : new int[] {1, -1}) {
      int end = direction > 0 ? gains.length - 1 : 0;
      if (gains[end] < COMPRESSED * most) {
        int knee = end;
        while (knee != peak && gains[knee] < KNEE * most) {
          knee -= direction;
        }
        double share = (held[knee + width / 2] - held[0]) / (held[LEVEL_STEPS] - held[0]);
        found.add(
            direction > 0
                ? "%s %s above %d%% of its range"
                    .formatted(
                        part,
                        gains[end] < CLIPPED * most && share > 0.8 ? "clips" : "compresses",
                        percent(share))
                : "the link responds weakly below %d%% of its range, as an LED that is slow when dim or an amplifier near its lower rail does"
                    .formatted(percent(share)));
      }
    }
    return found;
  }

  private static long percent(double part) {
    return 5 * Math.max(1, Math.min(19, Math.round(20 * part)));
  }

  private List<String> tones() {
    List<String> tones = new ArrayList<>();
    for (int bin = 1; bin < spectrum.length - 1; bin++) {
      int from = Math.max(0, bin - TONE_BINS);
      int to = Math.min(spectrum.length, bin + TONE_BINS + 1);
      double beside =
          Math.max(
              StatUtils.min(spectrum, from, bin - from), StatUtils.min(spectrum, bin, to - bin));
      if (spectrum[bin] == StatUtils.max(spectrum, from, to - from)
          && spectrum[bin] > TONE * beside) {
        tones.add(
            "a tone at %s, whose peak is %d dB above the noise beside it"
                .formatted(frequency(bin, 3), decibels(spectrum[bin] / beside)));
      }
    }
    return tones;
  }

  /** Compares the lowest frequencies with the upper half of the signal's band. */
  private Optional<String> tilt() {
    int band = BINS_PER_CHIP_RATE / 2;
    double low = StatUtils.percentile(spectrum, 0, band / 25, 50);
    double high = StatUtils.percentile(spectrum, band / 2, band / 2, 50);
    if (high > NOTABLE_TILT * low) {
      return Optional.of(
          "the noise is coloured: %d dB stronger at high frequencies than at low ones"
              .formatted(decibels(high / low)));
    }
    if (low < NOTABLE_TILT * high) {
      return Optional.empty();
    }
    int corner = band / 50;
    while (corner < band && spectrum[corner] > Math.sqrt(low * high)) {
      corner++;
    }
    return Optional.of(
        "the noise is coloured: up to %d dB stronger at low frequencies, below about %s"
            .formatted(decibels(low / high), frequency(corner, 2)));
  }

  private Optional<String> tails() {
    NoiseStates states = link.noise().states();
    if (!states.hasImpulses()) {
      return Optional.empty();
    }
    int loud = states.variances().length - 1;
    double chips = 1 / (1 - states.transitions()[loud][loud]) / link.samplesPerChip();
    return Optional.of(
        "the noise has heavy tails: for %s%% of the time it is %d dB louder, in bursts of about %s chip(s)"
            .formatted(
                Quantities.digits(100 * states.shares()[loud], 2),
                decibels(states.variances()[loud]),
                Quantities.digits(chips, 1)));
  }

  private String frequency(int bin, int digits) {
    double perChip = (double) bin / BINS_PER_CHIP_RATE;
    return chipRateHz == null
        ? Quantities.digits(perChip, digits) + " cycles a chip"
        : Quantities.show(
            Double.parseDouble(Quantities.digits(perChip * chipRateHz, digits)), "Hz");
  }

  private static long decibels(double ratio) {
    return Math.round(10 * Math.log10(ratio));
  }
}
