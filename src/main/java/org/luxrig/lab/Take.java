package org.luxrig.lab;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.calibration.Calibration;
import org.luxrig.channel.Channel;
import org.luxrig.format.Quantities;
import org.luxrig.format.Series;
import org.luxrig.format.Storage;
import org.luxrig.link.Manifest;
import org.luxrig.link.Reception;
import org.luxrig.link.RecordedWaveform;
import org.luxrig.rig.Clocking;
import org.luxrig.scheme.Job;
import org.luxrig.scheme.Scheme;
import org.luxrig.signal.Span;

/**
 * A recorded capture, calibrated from its own probes.
 *
 * @param fingerprint names its samples, whatever file they are in
 */
record Take(
    CaptureSpec spec, RecordedWaveform waveform, Calibration calibration, String fingerprint) {
  /**
   * Reads a capture, and passes on the warnings.
   *
   * @param taps how many taps to fit, or 0 to choose that from the data
   */
  static Take open(CaptureSpec spec, int taps, Job job) {
    Series series = spec.recording().read("rx", "--series", job.progress());
    Double rateHz = series.sampleRateHz();
    if (rateHz == null) {
      throw new InputException(
          spec.name() + ": does not state its sample rate; give it with --rate");
    }
    RecordedWaveform waveform =
        RecordedWaveform.of(
            spec.name(),
            series.values(),
            new Clocking(rateHz, rateHz / spec.symbolRateHz()),
            !spec.linear(),
            job);
    Calibration calibration = waveform.calibration(taps);
    calibration.measured().warnings().forEach(job.progress()::warn);
    return new Take(
        spec,
        waveform,
        calibration,
        "capture " + HexFormat.of().toHexDigits(Arrays.hashCode(series.values())));
  }

  /** The frames, with the timing at which a channel from this capture's probes holds. */
  Reception receive(Scheme scheme, Channel channel, Job job) {
    Reception reception = waveform.receive(scheme, channel, calibration, job);
    if (reception.stretches().isEmpty() && reception.lost().isEmpty()) {
      throw new NoSignalException(
          spec.name() + ": holds no whole run of frames. " + howLong(reception));
    }
    return reception;
  }

  String howLong(Reception reception) {
    // A capture can lose a lead at its start and a run of frames at its end.
    long chips = reception.periodChips() + Math.min(reception.periodChips(), 6000);
    return "Record at least %s: the waveform lasts %s, and a capture may begin anywhere in it. Add any pause between repeats"
        .formatted(
            Quantities.show(chips / spec.symbolRateHz(), "s"),
            Quantities.show(reception.periodChips() / spec.symbolRateHz(), "s"));
  }

  /** The bits of all the waveform's frames: from their seed, or from the file that they carry. */
  byte[] sentBits(Scheme scheme, Job job) {
    Manifest manifest = waveform.manifest();
    Path sent = spec.sent();
    if (manifest.kind() != Manifest.Kind.FILE) {
      if (sent != null) {
        throw new InputException(
            spec.name() + ": carries random frames, not a file; leave out --sent");
      }
      return Encode.randomBits(manifest, scheme);
    }
    byte[] file;
    try {
      file = sent == null ? Decode.from(this, scheme, null, job).file() : Storage.read(sent);
    } catch (NoSignalException e) {
      throw new InputException(
          spec.name()
              + ": its file does not decode, so what was sent is not known; give that file with"
              + " --sent",
          e);
    }
    if (Parcel.checksum(file) != manifest.key()) {
      throw new InputException(
          sent
              + ": this is not the file that "
              + spec.name()
              + " carries; give the one that was encoded");
    }
    return new Parcel(manifest.frames() * scheme.bitsPerFrame()).pack(file);
  }

  static byte[] bitsOf(Span frames, byte[] all, Scheme scheme) {
    return Arrays.copyOfRange(
        all, frames.from() * scheme.bitsPerFrame(), frames.to() * scheme.bitsPerFrame());
  }
}
