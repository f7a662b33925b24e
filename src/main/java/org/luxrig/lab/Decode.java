package org.luxrig.lab;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.Calibration;
import org.luxrig.format.Quantities;
import org.luxrig.link.Manifest;
import org.luxrig.link.Reception;
import org.luxrig.report.Table;
import org.luxrig.scheme.ChipStatistics;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Model;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/**
 * A file that was recovered from a capture, with no calibration but the capture's own.
 *
 * @param receiver the one that completed it
 * @param repeats how many times over the capture holds the frames
 */
public record Decode(byte[] file, String receiver, double repeats, Calibration calibration) {
  /**
   * Decodes the mean of the repeats, and then each by itself, until every packet has passed.
   *
   * @param receiver one of the scheme's receivers, or null to try them in turn
   * @throws NoSignalException if the file cannot be recovered whole
   */
  public static Decode run(CaptureSpec capture, Scheme scheme, @Nullable String receiver, Job job) {
    Take take = Take.open(capture, 0, job);
    if (take.waveform().manifest().kind() == Manifest.Kind.RANDOM_FRAMES) {
      throw new InputException(
          capture.name()
              + ": carries random frames, not a file; give it to 'luxrig measure' or 'luxrig"
              + " adapt'");
    }
    return from(take, scheme, receiver, job);
  }

  static Decode from(Take take, Scheme scheme, @Nullable String wanted, Job job) {
    Manifest manifest = take.waveform().manifest();
    Reception reception = take.receive(scheme, take.calibration().channel(), job);
    List<Reception.Stretch> averaged = reception.averaged();
    long held = frames(averaged);
    if (held < manifest.frames()) {
      throw new NoSignalException(
          "%s: holds only %s of the file's %s frames. %s"
              .formatted(
                  take.spec().name(),
                  Table.count(held),
                  Table.count(manifest.frames()),
                  reception.lost().isEmpty()
                      ? take.howLong(reception)
                      : "A burst was lost; keep the beam clear, and record again"));
    }
    scheme.warnings(reception.model()).forEach(job.progress()::warn);
    int each = scheme.bitsPerFrame();
    byte[] bits = new byte[manifest.frames() * each];
    Parcel parcel = new Parcel(bits.length);
    double repeats = (double) frames(reception.stretches()) / held;
    for (String name : wanted == null ? inOrder(scheme, reception.model()) : List.of(wanted)) {
      Receiver receiver =
          (scheme instanceof Model model ? model.adaptedTo(reception.model()) : scheme)
              .receiver(name, reception.model());
      for (List<Reception.Stretch> stretches :
          repeats > 1 ? List.of(averaged, reception.stretches()) : List.of(averaged)) {
        byte[][] decoded = new byte[stretches.size()][];
        job.workers()
            .forEach(decoded.length, i -> decoded[i] = receiver.decode(stretches.get(i).frames()));
        for (int i = 0; i < decoded.length; i++) {
          int first = stretches.get(i).indices().from() * each;
          System.arraycopy(decoded[i], 0, bits, first, decoded[i].length);
          parcel.offer(bits, new Span(first, first + decoded[i].length));
        }
        Optional<byte[]> file = parcel.file(manifest.key());
        if (file.isPresent()) {
          return new Decode(file.get(), name, repeats, take.calibration());
        }
      }
    }
    throw new NoSignalException(
        "%s: %s of %s packets failed their checksums, at an Eb/N0 of %s dB. Record more repeats or with more light, or encode with a stronger scheme"
            .formatted(
                take.spec().name(),
                Math.max(1, parcel.missingPackets()),
                parcel.packets(),
                Quantities.digits(
                    reception.model().channel().ebN0Db(ChipStatistics.of(scheme).energyPerBit()),
                    3)));
  }

  private static long frames(List<Reception.Stretch> stretches) {
    return stretches.stream().mapToLong(stretch -> stretch.indices().length()).sum();
  }

  /** The best comes first, and those that were trained in another room last. */
  private static List<String> inOrder(Scheme scheme, LinkModel link) {
    return Stream.concat(Stream.of(scheme.bestReceiver(link)), scheme.receivers().stream())
        .distinct()
        .sorted(Comparator.comparing(name -> scheme.expectedResponse(name).isPresent()))
        .toList();
  }
}
