package org.luxrig.internal.measure;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.NoSignalException;
import org.luxrig.internal.packets.Packetiser;
import org.luxrig.internal.track.TrackingReceiver;
import org.luxrig.link.LinkEvent;
import org.luxrig.link.Manifest;
import org.luxrig.link.Reception;
import org.luxrig.report.Table;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/**
 * The file that a capture carries, the receiver that completed it, and how many times over the
 * capture holds it.
 */
public record FileDecoding(byte[] file, String receiver, double repeats, List<LinkEvent> events) {
  /**
   * Decodes the mean of the repeats, and then each by itself, until every packet has passed.
   *
   * @param wanted one of the scheme's receivers, or null to try them in turn
   */
  public static FileDecoding of(
      CalibratedCapture recorded,
      Scheme scheme,
      @Nullable String wanted,
      boolean tracking,
      Job job) {
    Manifest manifest = recorded.waveform().manifest();
    Reception reception = recorded.receive(scheme, recorded.calibration().channel(), tracking, job);
    Diagnosis diagnosis = new Diagnosis(recorded.calibration(), reception.events());
    diagnosis.eventWarnings().forEach(job.progress()::warn);
    List<Reception.Stretch> averaged = reception.averaged();
    long held = frames(averaged);
    if (held < manifest.frames()) {
      String advice =
          reception.lost().isEmpty()
              ? recorded.lengthAdvice(reception)
              : "A burst was lost, since " + diagnosis.cause();
      throw new NoSignalException(
          "%s: holds only %s of the file's %s frames. %s"
              .formatted(
                  recorded.name(), Table.count(held), Table.count(manifest.frames()), advice));
    }
    scheme.warnings(reception.model()).forEach(job.progress()::warn);
    int frameBits = scheme.bitsPerFrame();
    byte[] bits = new byte[manifest.frames() * frameBits];
    Packetiser packets = new Packetiser(bits.length);
    double repeats = (double) frames(reception.stretches()) / held;
    Scheme adapted =
        scheme.asModel().<Scheme>map(model -> model.adaptedTo(reception.model())).orElse(scheme);
    for (String name : wanted == null ? inOrder(scheme, reception.model()) : List.of(wanted)) {
      Receiver receiver = new TrackingReceiver(adapted, name, reception.model(), false);
      for (List<Reception.Stretch> stretches :
          repeats > 1 ? List.of(averaged, reception.stretches()) : List.of(averaged)) {
        byte[][] decoded = new byte[stretches.size()][];
        job.workers()
            .forEach(decoded.length, i -> decoded[i] = receiver.decode(stretches.get(i).frames()));
        for (int i = 0; i < decoded.length; i++) {
          int first = stretches.get(i).indices().from() * frameBits;
          System.arraycopy(decoded[i], 0, bits, first, decoded[i].length);
          packets.accept(bits, new Span(first, first + decoded[i].length));
        }
        Optional<byte[]> file = packets.file(manifest.key());
        if (file.isPresent()) {
          return new FileDecoding(file.get(), name, repeats, reception.events());
        }
      }
    }
    throw new NoSignalException(
        "%s: %s of %s packets failed their checksums: %s. A recording of more repeats can fill them in"
            .formatted(
                recorded.name(),
                Math.max(1, packets.missingPackets()),
                packets.packets(),
                diagnosis.cause()));
  }

  private static long frames(List<Reception.Stretch> stretches) {
    return stretches.stream().mapToLong(stretch -> stretch.indices().length()).sum();
  }

  /** The receivers to try: the best first, and last those that were trained for one response. */
  private static List<String> inOrder(Scheme scheme, LinkModel link) {
    return Stream.concat(Stream.of(scheme.bestReceiver(link)), scheme.receivers().stream())
        .distinct()
        .sorted(Comparator.comparing(name -> scheme.expectedResponse(name).isPresent()))
        .toList();
  }
}
