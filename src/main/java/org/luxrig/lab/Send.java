package org.luxrig.lab;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.channel.Medium;
import org.luxrig.format.Storage;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.Diagnosis;
import org.luxrig.internal.measure.HeldWarnings;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.internal.packets.PacketLink;
import org.luxrig.internal.packets.SelectiveRepeatArq;
import org.luxrig.link.LinkEvent;
import org.luxrig.link.Station;
import org.luxrig.scheme.Job;

/**
 * Sends a file over a rig by selective repeat, and holds the figures of that transfer.
 *
 * @param packets how many were sent, repeats included
 * @param retransmissions how many of them failed their checksum or were lost
 * @param airSeconds how long their bursts lasted
 * @param sha256 of the file, which is the same at both ends
 * @param bursts how many were sent with each scheme, by its name
 * @param events what happened to the link
 */
public record Send(
    long bytes,
    long packets,
    long retransmissions,
    long lostBursts,
    double airSeconds,
    String sha256,
    Map<String, Long> bursts,
    List<LinkEvent> events) {
  /** The schemes that {@code send} chooses among when none is named, the fastest first. */
  public static final List<String> USUAL_SCHEMES =
      List.of(
          "ook:line=4b6b,k=96",
          "ook:line=4b6b,fec=cc-3/4,k=192",
          "ook:line=4b6b,fec=cc-1/2,k=192",
          "ook:line=4b6b,fec=cc-1/3,k=192",
          "ook:line=manchester,fec=cc-1/3,k=96");

  /** The figures of a transfer, without its schemes and its events. */
  public Send(
      long bytes,
      long packets,
      long retransmissions,
      long lostBursts,
      double airSeconds,
      String sha256) {
    this(bytes, packets, retransmissions, lostBursts, airSeconds, sha256, Map.of(), List.of());
  }

  /** Bits of the file for each second on the air. */
  public double goodput() {
    return bytes == 0 ? 0 : 8 * bytes / airSeconds;
  }

  /**
   * Carries a file of any size, and writes what arrived. Nothing is written unless all of it does.
   *
   * @throws NoSignalException if the link is too poor to carry it
   */
  public static Send run(Path file, Setup setup, String rig, Path out, Job job) {
    return run(file, setup, RigSpec.of(rig), out, job);
  }

  /** The same, with a choice of what to do about the LED's curve. */
  public static Send run(Path file, Setup setup, RigSpec rig, Path out, Job job) {
    return run(file, List.of(setup), rig, out, job);
  }

  /**
   * The same with several schemes, the fastest first. Each burst takes the one that suits the link.
   */
  public static Send run(Path file, List<Setup> setups, RigSpec rig, Path out, Job job) {
    setups.forEach(setup -> SchemeSetup.requireMedium(setup.scheme(), Medium.LIGHT));
    Storage.checkWritable(out);
    Storage.checkDistinct(out, file);
    return HeldWarnings.during(job, (own, warnings) -> send(file, setups, rig, out, own, warnings));
  }

  private static Send send(
      Path file, List<Setup> setups, RigSpec rig, Path out, Job job, HeldWarnings warnings) {
    MessageDigest sent = newDigest();
    MessageDigest arrived = newDigest();
    try (InputStream source = Storage.open(file);
        Station station = Station.open(rig.name(), job.progress())) {
      double size = Math.max(1, Files.size(file));
      CalibratedRig calibrated = CalibratedRig.calibrate(station, rig.curve(), 0, job);
      station.rig().setClock(0);
      SelectiveRepeatArq arq =
          new SelectiveRepeatArq(
              setups.stream().map(Setup::scheme).toList(),
              index -> {
                SchemeSetup suited = calibrated.chooseReceiver(setups.get(index).schemeSetup());
                return PacketLink.of(
                    suited.name(),
                    suited.scheme(),
                    suited.receiver(),
                    calibrated.link(suited),
                    job);
              },
              job);
      Supplier<Diagnosis> diagnosis =
          () -> new Diagnosis(calibrated.calibration(), arq.totals().events());
      AtomicLong bytes = new AtomicLong();
      byte[][] digest = new byte[1][];
      Storage.write(
          out,
          stream -> {
            OutputStream sink = new DigestOutputStream(stream, arrived);
            for (byte[] block = source.readNBytes(SelectiveRepeatArq.BLOCK_BYTES);
                block.length > 0;
                block = source.readNBytes(SelectiveRepeatArq.BLOCK_BYTES)) {
              long before = bytes.getAndAdd(block.length);
              sent.update(block);
              IntConsumer progress =
                  done -> {
                    if (done > 0) {
                      warnings.release();
                    }
                    job.progress().update("Sending", Math.min(1, (before + done) / size));
                  };
              try {
                sink.write(arq.send(block, progress));
              } catch (NoSignalException e) {
                throw new NoSignalException(
                    rig.name() + ": " + e.getMessage() + ": " + diagnosis.get().cause());
              }
            }
            digest[0] = arrived.digest();
            if (!MessageDigest.isEqual(sent.digest(), digest[0])) {
              throw new NoSignalException(
                  rig.name()
                      + ": a damaged packet passed its checksum, so the file's own checksum failed;"
                      + " send it again");
            }
          });
      SelectiveRepeatArq.Totals totals = arq.totals();
      diagnosis
          .get()
          .warnings((double) totals.failures() / Math.max(1, totals.packets()) / 2)
          .forEach(job.progress()::warn);
      return new Send(
          bytes.get(),
          totals.packets(),
          totals.failures(),
          totals.lostBursts(),
          totals.airSeconds(),
          HexFormat.of().formatHex(digest[0]),
          totals.bursts(),
          totals.events());
    } catch (IOException e) {
      throw new InputException(file + ": cannot be read (" + e.getMessage() + ")", e);
    }
  }

  private static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
