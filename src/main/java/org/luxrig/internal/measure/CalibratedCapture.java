package org.luxrig.internal.measure;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.Progress;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.format.Storage;
import org.luxrig.internal.packets.Packetiser;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.link.Manifest;
import org.luxrig.link.Reception;
import org.luxrig.link.RecordedWaveform;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.KnownFrames;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.RandomStreams;
import org.luxrig.signal.Span;

/**
 * A capture of one of luxrig's waveforms, with the calibration that its own probes give.
 *
 * @param fingerprint a hash of its samples, whatever file they are in
 */
public record CalibratedCapture(
    CaptureSpec spec, RecordedWaveform waveform, Calibration calibration, String fingerprint) {
  /**
   * Reads a capture, and passes on the warnings.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  public static CalibratedCapture open(CaptureSpec spec, int taps, Job job) {
    Series series = Recordings.capture(spec.recording(), job.progress());
    String name = spec.recording().file().toString();
    Double rateHz = series.sampleRateHz();
    if (rateHz == null) {
      throw new InputException(name + ": does not state its sample rate; give it with --rate");
    }
    Clocking clocking = new Clocking(rateHz, rateHz / spec.symbolRateHz());
    RecordedWaveform waveform =
        RecordedWaveform.of(name, series.values(), clocking, !spec.linear(), job);
    Calibration calibration = waveform.calibration(taps);
    Diagnosis.of(calibration).calibrationWarnings().forEach(job.progress()::warn);
    return new CalibratedCapture(
        spec,
        waveform,
        calibration,
        "capture " + HexFormat.of().toHexDigits(Arrays.hashCode(series.values())));
  }

  /** What to call the capture in messages. */
  public String name() {
    return spec.recording().file().toString();
  }

  /** The frames, with the timing at which a channel from this capture's probes holds. */
  public Reception receive(Scheme scheme, Channel channel, boolean tracking, Job job) {
    Reception reception = waveform.receive(scheme, channel, calibration, tracking, job);
    if (reception.stretches().isEmpty() && reception.lost().isEmpty()) {
      throw new NoSignalException(
          name() + ": holds no whole run of frames. " + lengthAdvice(reception));
    }
    return reception;
  }

  String lengthAdvice(Reception reception) {
    // A capture can lose a burst heading at its start and a run of frames at its end.
    long chips = reception.periodChips() + Math.min(reception.periodChips(), 6000);
    return "Record at least %s: the waveform lasts %s, and a capture may begin anywhere in it. Add any pause between repeats"
        .formatted(
            Quantities.show(chips / spec.symbolRateHz(), "s"),
            Quantities.show(reception.periodChips() / spec.symbolRateHz(), "s"));
  }

  /** The bits of all the waveform's frames: from their seed, or from the file that they carry. */
  public byte[] sentBits(Scheme scheme, Job job) {
    Manifest manifest = waveform.manifest();
    Path sent = spec.sent();
    if (manifest.kind() != Manifest.Kind.FILE) {
      if (sent != null) {
        throw new InputException(name() + ": carries random frames, not a file; leave out --sent");
      }
      return randomBits(manifest, scheme);
    }
    byte[] file;
    try {
      file =
          sent == null
              ? FileDecoding.of(
                      this, scheme, null, true, new Job(job.seed(), job.workers(), Progress.SILENT))
                  .file()
              : Storage.read(sent);
    } catch (NoSignalException e) {
      throw new InputException(
          name()
              + ": its file does not decode, so what was sent is not known; give that file with"
              + " --sent",
          e);
    }
    if (Packetiser.checksum(file) != manifest.key()) {
      throw new InputException(
          "%s: this is not the file that %s carries; give the one that was encoded"
              .formatted(sent, name()));
    }
    return new Packetiser(manifest.frames() * scheme.bitsPerFrame()).pack(file);
  }

  static byte[] bitsOf(Span frames, byte[] all, Scheme scheme) {
    return Arrays.copyOfRange(
        all, frames.from() * scheme.bitsPerFrame(), frames.to() * scheme.bitsPerFrame());
  }

  /** The bits of a waveform of random frames, from the seed in its manifest. */
  public static byte[] randomBits(Manifest manifest, Scheme scheme) {
    return RandomStreams.bits(
        RandomStreams.of(manifest.key(), "frames", 0),
        Math.multiplyExact(manifest.frames(), scheme.bitsPerFrame()));
  }

  /** The frames that arrived, each run of them with its share of all the bits that were sent. */
  public static List<KnownFrames> knownFrames(Reception reception, byte[] sent, Scheme scheme) {
    return reception.stretches().stream()
        .map(one -> new KnownFrames(bitsOf(one.indices(), sent, scheme), one.frames()))
        .toList();
  }
}
