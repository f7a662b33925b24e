package org.luxrig.internal.sound;

import java.util.List;
import java.util.stream.Collectors;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;

/** Chooses the device for one direction and opens its line, or says why that cannot be done. */
final class LineOpener {
  /** With buffers this long, a busy computer can neglect a burst for most of its length. */
  private static final double BUFFER_SECONDS = 2;

  private final SoundSettings settings;
  private final boolean output;
  private final String direction;
  private final SoundSettings.Jack jack;
  private final SoundDevice device;

  LineOpener(SoundSettings settings, boolean output, List<SoundDevice> devices) {
    this.settings = settings;
    this.output = output;
    direction = output ? "output" : "input";
    jack = output ? settings.output() : settings.input();
    device = choose(devices);
  }

  private SoundDevice choose(List<SoundDevice> devices) {
    if (devices.isEmpty()) {
      throw failure(
          "this computer has no sound device. Plug one in. If it has one, start the sound server,"
              + " or on Linux join the group audio and log in again");
    }
    boolean byDefault = jack.device().isEmpty();
    List<SoundDevice> named = byDefault ? devices : SoundDevice.named(jack.device(), devices);
    if (named.isEmpty()) {
      throw failure(
          "no sound device is named \"%s\". Plug it in, or set %s.device to one of %s"
              .formatted(jack.device(), direction, names(devices)));
    }
    List<SoundDevice> able =
        named.stream().filter(output ? SoundDevice::plays : SoundDevice::records).toList();
    if (able.isEmpty()) {
      // ALSA shows no lines on a device that another program holds.
      throw failure(
          "no sound %s is free on %s: it is in use, or there is none. Close the program that uses it, or set %s.device; `luxrig devices` lists them"
              .formatted(direction, names(named), direction));
    }
    if (!byDefault && able.size() > 1 && !able.get(0).name().equals(jack.device())) {
      throw failure(
          "\"%s\" fits several sound devices. Set %s.device to one of %s"
              .formatted(jack.device(), direction, names(able)));
    }
    return able.get(0);
  }

  private static String names(List<SoundDevice> devices) {
    return devices.stream().map(one -> '"' + one.name() + '"').collect(Collectors.joining(", "));
  }

  String description() {
    return "%s \"%s\" (%s)".formatted(direction, device.name(), jack.channel());
  }

  /** Opens and starts a line of 16-bit samples: in stereo, or else in mono. */
  DataLine open() {
    for (int channels = 2; channels >= (jack.uses(0) ? 1 : 2); channels--) {
      AudioFormat format =
          new AudioFormat((float) settings.sampleRateHz(), 16, channels, true, false);
      DataLine.Info info =
          new DataLine.Info(output ? SourceDataLine.class : TargetDataLine.class, format);
      if (device.mixer().isLineSupported(info)) {
        return open(info, format);
      }
    }
    throw failure(
        "the sound %s takes no 16-bit samples at %s on that channel. Change sample-rate or %s.channel"
            .formatted(description(), rate(), direction));
  }

  private DataLine open(DataLine.Info info, AudioFormat format) {
    int bytes = settings.samples(BUFFER_SECONDS) * format.getFrameSize();
    try {
      DataLine line = (DataLine) device.mixer().getLine(info);
      if (line instanceof SourceDataLine source) {
        source.open(format, bytes);
      } else {
        ((TargetDataLine) line).open(format, bytes);
      }
      line.start();
      if (line instanceof SourceDataLine source) {
        // PulseAudio holds a new line back until its buffer is full. A flush ends that, but Java
        // skips the flush of a line to which nothing has been written.
        source.write(new byte[format.getFrameSize()], 0, format.getFrameSize());
      }
      return line;
    } catch (LineUnavailableException | IllegalArgumentException e) {
      // Java gives the same exception for a busy device and for a rate that the driver refuses.
      throw new RigException(
          "%s: the sound %s is in use, or refuses %s. Close the program that uses it, or change sample-rate"
              .formatted(settings.source(), description(), rate()),
          e);
    }
  }

  private String rate() {
    return Quantities.show(settings.sampleRateHz(), "S/s");
  }

  private RigException failure(String problem) {
    return new RigException(settings.source() + ": " + problem);
  }
}
